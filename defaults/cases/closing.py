"""Calling the fund's refill, closing the case, and opening it again."""

from collections.abc import Iterator
from typing import Any

from accounts.models import Asset
from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from defaults.cases import bearing, posting
from defaults.cases.acting import Done, by, in_state, survivors, tell
from defaults.cases.book import Book, read_book
from defaults.cases.declaring import check_has_no_open_case, end_offers
from defaults.cases.losses import is_wanted, reckon
from defaults.cases.models import Case, Refill, State, Turn
from defaults.fund import contributions
from defaults.fund.reading import paid_balances
from defaults.waterfall import ZERO
from margin.collateral.checks import checked_reason
from margin.collateral.dues import open_due
from margin.collateral.models import DueKind
from margin.collateral.movements import move_collateral
from members.models import Member
from members.statuses import set_status


def call_refill(*, case: Case, stamp: Stamp) -> Done:
    with in_state(case, State.OPEN):
        if not (amounts := bearing.refill_wanted(case)):
            message = "Nothing was drawn from a survivor that it has not been called for."
            raise Refusal("nothing_to_refill", message)
        drawn = {f"to call from {member}": f"{usd:,f}" for member, usd in amounts.items()}
        audit_log.record(
            stamp, "refill called", case, before=drawn, after=dict.fromkeys(drawn, "0.00")
        )
        contributions.call_refill(amounts=amounts, reason=f"Refill after {case}.", stamp=stamp)
        Refill.objects.bulk_create(
            Refill(case=case, member=member, amount_usd=usd, **by(stamp))
            for member, usd in amounts.items()
        )
        return Done(case)


def obstacles_to_closing(case: Case, book: Book) -> Iterator[str]:
    yield from book.not_final()
    if book.deliveries:
        yield f"{book.deliveries:,} of its deliveries are not done."
    for auction in case.auctions.undecided():
        yield f"{auction} is neither awarded nor cancelled."
    if is_wanted(book, reckon(case, book)):
        yield "The waterfall has yet to be applied to what is outstanding."
    if bearing.refill_wanted(case):
        yield "The refill of the fund has yet to be called."


def close_case(*, case: Case, stamp: Stamp) -> Done:
    """What is left of the defaulter's money goes back to it, and its membership ends."""
    with in_state(case, State.OPEN):
        book, member = read_book(case, stamp.at), case.member
        if causes := list(obstacles_to_closing(case, book)):
            raise Refusal("not_finished", f"{case} cannot be closed yet.", causes)
        end_offers(case, "The default is closed.", stamp)
        Turn.objects.create(case=case, state=State.CLOSED, **by(stamp))
        surplus = {f"{category} surplus": f"{usd:,f}" for category, usd in book.cash.items() if usd}
        after = dict.fromkeys(surplus, "0.00") | {"not_recovered": f"{bearing.claim_of(case):,f}"}
        audit_log.record(stamp, "default closed", case, before=surplus, after=after)
        _return_surplus(case, book, stamp)
        set_status(
            member=member,
            status=Member.Status.RESIGNED,
            reason=f"{case} is closed.",
            stamp=stamp,
            is_expelled=True,
        )
        tell([None, *survivors()], f"{case} is closed.", case.get_absolute_url(), stamp)
        notes = [
            f"{member} {category} still holds {each.amount:,f} {each.asset}, which it can withdraw."
            for category in book.covers
            for each in book.unsold(category)
        ]
        return Done(case, notes)


def reopen(*, case: Case, reason: str, stamp: Stamp) -> Done:
    """For a loss or a gain that comes later, as from a corrected price."""
    reason = checked_reason(reason)
    with in_state(case, State.CLOSED):
        check_has_no_open_case(case.member)
        Turn.objects.create(case=case, state=State.OPEN, reason=reason, **by(stamp))
        audit_log.record(stamp, "default reopened", case, after={"reason": reason})
        set_status(member=case.member, status=Member.Status.IN_DEFAULT, reason=reason, stamp=stamp)
        tell([None, *survivors()], f"{case} is open again.", case.get_absolute_url(), stamp)
        return Done(case)


def _return_surplus(case: Case, book: Book, stamp: Stamp) -> None:
    member, account, reason = case.member, posting.account_of(case), f"Left over from {case}."
    for category, usd in book.cash.items():
        if usd:
            pool: dict[str, Any] = {"member": member, "category": category}
            move_collateral(
                asset=Asset.USD, amount=usd, to=account, reason=reason, stamp=stamp, **pool
            )
            open_due(
                kind=DueKind.DEFAULT_OUT,
                amount_usd=usd,
                due_at=posting.next_payment_time(stamp.at),
                settles_in=account,
                reason=reason,
                link=case.get_absolute_url(),
                stamp=stamp,
                **pool,
            )
    asked = sum(due.outstanding_usd for due in book.dues if due.kind == DueKind.FUND_REPAYMENT)
    if (left := paid_balances().get(member, ZERO) - asked) > 0:
        contributions.release(amounts={member: left}, reason=reason, stamp=stamp)
