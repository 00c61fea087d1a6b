"""Declaring a default, and withdrawing one that was a mistake."""

from collections.abc import Iterator

from approvals.models import PENDING
from approvals.services import overtake
from contracts.days import settled_through
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from defaults.cases.acting import Done, by, in_state, open_day, survivors, tell
from defaults.cases.auctions import cancel
from defaults.cases.book import Book, accounts_of, margins_of
from defaults.cases.models import Case, Outcome, Stake, State, Turn
from defaults.cases.request_kinds import offers_of
from margin.collateral.checks import checked_reason
from members.models import Member
from members.services import find_member
from members.statuses import set_status, status_before
from settlement.exercise.models import Decline
from settlement.exercise.window import unexpired_series

_ROWS_AT_ONCE = 5_000


def declare(*, member: str, reason: str, stamp: Stamp) -> Done:
    """Its status stops all that it clears, cancels their orders and freezes its pay-outs."""
    reason = checked_reason(reason)
    with changing_book():
        defaulter = find_member(member, field="member", type=Member.Type.CLEARING)
        check_has_no_open_case(defaulter)
        closed = Case.objects.filter(member=defaulter).in_state(State.CLOSED).order_by("id").last()
        # A new case would let one default take from the survivors twice.
        if closed and defaulter.status == Member.Status.RESIGNED:
            message = f"{defaulter} left after {closed}. Reopen that instead."
            raise Refusal("has_defaulted", message, field="member")
        case = Case.objects.create(member=defaulter, day=open_day(), reason=reason, **by(stamp))
        Turn.objects.create(case=case, state=State.OPEN, reason=reason, **by(stamp))
        margins = margins_of(accounts_of(defaulter).values_list("pk", flat=True), stamp.at)
        stakes = (Stake(case=case, account_id=pk, margin_usd=usd) for pk, usd in margins.items())
        Stake.objects.bulk_create(stakes, _ROWS_AT_ONCE)
        after = {"member": defaulter.code, "reason": reason}
        audit_log.record(stamp, "default declared", case, after=after)
        set_status(member=defaulter, status=Member.Status.IN_DEFAULT, reason=reason, stamp=stamp)
        text = f"{defaulter} is declared in default."
        tell([None, *survivors()], text, case.get_absolute_url(), stamp)
        return Done(case, [*_doubts(Book(defaulter, stamp.at)), *_about_declines(defaulter)])


def withdraw(*, case: Case, reason: str, stamp: Stamp) -> Done:
    reason = checked_reason(reason)
    with in_state(case, State.OPEN):
        if done := list(irreversible(case)):
            message = f"{case} can no longer be withdrawn. Take it to its close."
            raise Refusal("irreversible", message, done)
        for auction in case.auctions.undecided():
            cancel(auction=auction, reason="The default is withdrawn.", stamp=stamp)
        end_offers(case, "The default is withdrawn.", stamp)
        Turn.objects.create(case=case, state=State.WITHDRAWN, reason=reason, **by(stamp))
        audit_log.record(stamp, "default withdrawn", case, after={"reason": reason})
        member = case.member
        set_status(member=member, status=status_before(member), reason=reason, stamp=stamp)
        text = f"The declaration that {member} is in default is withdrawn."
        tell([None, *survivors()], text, case.get_absolute_url(), stamp)
        return Done(case, ["The orders that were cancelled stay cancelled."])


def irreversible(case: Case) -> Iterator[str]:
    for words, rows in (
        ("Positions were ported.", case.ports.all()),
        ("Positions were closed in the market.", case.close_outs.all()),
        ("An auction was awarded.", Outcome.objects.filter(auction__case=case).exclude(bid=None)),
        ("Collateral was sold.", case.receipts.filter(undone=None).exclude(asset="")),
        ("The waterfall was applied.", case.rounds.all()),
        ("It was closed once.", case.turns.filter(state=State.CLOSED)),
    ):
        if rows.exists():
            yield words


def check_has_no_open_case(member: Member) -> None:
    if case := Case.objects.filter(member=member).in_state(State.OPEN).first():
        message = f"{member} is in default already. See {case}."
        raise Refusal("already_in_default", message, field="member")


def end_offers(case: Case, why: str, stamp: Stamp) -> None:
    for request in offers_of(case).filter(status__in=PENDING).order_by("id"):
        overtake(request=request, why=why, now=stamp.at)


def _doubts(book: Book) -> Iterator[str]:
    """The likeliest slip is the wrong member."""
    if not any(due.due_at < book.now and not due.is_outgoing for due in book.dues):
        yield f"Warning: {book.member} has no payment overdue."


def _about_declines(defaulter: Member) -> Iterator[str]:
    declines = Decline.objects.standing().filter(
        account__member__cleared_by=defaulter, instrument__in=unexpired_series(settled_through())
    )
    if count := declines.count():
        yield (
            f"Warning: its accounts have declined to exercise {count:,} position(s) in options, "
            "which gives up what those would pay. Clearing operations can withdraw each decline "
            "under Option expiry."
        )
