"""Sizing the fund, calling or undoing a sizing, and setting the house's share aside."""

from collections.abc import Iterable
from datetime import date, time
from decimal import Decimal
from typing import NamedTuple

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount
from approvals.notifications import notify, users_with
from contracts.models import BusinessDay
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date, dubai_moment
from core.locks import changing_book
from core.money import places
from core.permissions import Permission
from core.refusals import Refusal
from defaults.fund.contributions import NOTICE_OF_A_SIZING, change_all
from defaults.fund.models import Share, Sizing, SizingCall, SizingUndoing
from defaults.fund.reading import (
    account_of,
    changes_for,
    contributes,
    is_in_default,
    paid_balances,
)
from defaults.fund.sizing import Terms, average, split, worst_losses
from defaults.waterfall import ZERO
from margin.adequacy.stress import LARGEST_FUND
from margin.collateral.checks import checked_reason
from margin.collateral.models import Due
from members.models import Member

MOST_DAYS = 250


class SetAside(NamedTuple):
    amount_usd: Decimal
    notes: list[str]


def terms_in_force() -> Terms:
    sizing = Sizing.objects.in_force()
    return Terms(*(getattr(sizing, name) for name in Terms._fields)) if sizing else Terms()


def size_fund(*, terms: Terms | None = None, stamp: Stamp) -> Sizing:
    """It moves nothing. The stress tests read settled days, so they run without the lock."""
    terms = _checked(terms or terms_in_force())
    settled = BusinessDay.objects.exclude(settled_at=None).order_by("-date")
    days = sorted(settled.values_list("date", flat=True)[: terms.most_days])
    if not days:
        raise Refusal("nothing_settled", "No day is settled yet, so there is no stress result.")
    losses = worst_losses(days)
    with changing_book():
        members = [member for member in _clearing_members() if contributes(member)]
        if not members:
            raise Refusal("no_member", "There is no clearing member to share the fund among.")
        averages = {each.code: average(losses.get(each.code, []), len(days)) for each in members}
        figures = split(averages, terms)._asdict()
        shares = figures.pop("shares")
        figures |= terms._asdict() | {"first_day": days[0], "last_day": days[-1], "days": len(days)}
        sizing = Sizing.objects.create(
            **figures, averages_usd=sum(averages.values()), **_entered(stamp)
        )
        Share.objects.bulk_create(
            Share(
                sizing=sizing,
                clearing_member=member,
                average_usd=averages[member.code],
                amount_usd=shares[member.code],
                losses=[list(map(str, loss)) for loss in losses.get(member.code, [])],
            )
            for member in members
        )
        audit_log.record(stamp, "default fund sized", sizing, after=figures)
    return sizing


def size_monthly(*, stamp: Stamp) -> Sizing | None:
    """Once a month, when a day of an earlier month is settled. Risk staff are asked to call it."""
    first = dubai_date(stamp.at).replace(day=1)
    if not _is_sizing_due(first):
        return None
    sizing = size_fund(stamp=stamp)
    text = f"The default fund is sized at {sizing.size_usd:,f} USD. Check the shares and call them."
    staff = users_with(Permission.MANAGE_RISK, None)
    notify(staff, text, path=sizing.get_absolute_url(), now=stamp.at)
    return sizing


def call_sizing(*, sizing: Sizing, stamp: Stamp) -> list[Due]:
    """Each member is called, or repaid, the difference between its share and what it holds."""
    with changing_book():
        _check_callable(sizing)
        planned = changes_for(sizing)
        changes = {each.member: each.amount_usd for each in planned}
        before = {each.member.code: each.before_usd for each in planned}
        after = {each.member.code: each.share_usd for each in planned}
        kept = {member.code: str(usd) for member, usd in changes.items() if usd}
        SizingCall.objects.create(sizing=sizing, changes=kept, **_entered(stamp))
        audit_log.record(stamp, "default fund called", sizing, before=before, after=after)
        reason = f"The default fund is sized at {sizing.size_usd:,f} USD."
        return change_all(changes, reason=reason, notice=NOTICE_OF_A_SIZING, stamp=stamp)


def undo_sizing(*, sizing: Sizing, reason: str, stamp: Stamp) -> list[Due]:
    """What is unpaid is cancelled, what was paid goes back, and the sizing before it counts."""
    reason = checked_reason(reason)
    with changing_book():
        if sizing != Sizing.objects.in_force():
            raise Refusal("not_in_force", f"{sizing} is not in force, so it cannot be undone.")
        SizingUndoing.objects.create(sizing=sizing, reason=reason, **_entered(stamp))
        called = SizingCall.objects.get(sizing=sizing).changes
        changes = {
            member: -Decimal(called[member.code])
            for member in _clearing_members()
            if member.code in called and not is_in_default(member)
        }
        changes = {member: usd for member, usd in changes.items() if contributes(member) or usd < 0}
        after = {"reason": reason} | {member.code: usd for member, usd in changes.items()}
        audit_log.record(stamp, "default fund sizing undone", sizing, after=after)
        return change_all(changes, reason=reason, notice=NOTICE_OF_A_SIZING, stamp=stamp)


def set_house_share(*, amount_usd: Decimal, reason: str, stamp: Stamp) -> SetAside:
    """The difference comes from the house's capital, or goes back to it."""
    _check_amount(amount_usd, "amount_usd")
    reason = checked_reason(reason)
    with changing_book():
        held, share = paid_balances().get(None, ZERO), account_of(None)
        if not (more := amount_usd - held):
            return SetAside(held, [])
        capital = ledger.house_account(LedgerAccount.CAPITAL)
        ledger.post_entry(
            key=f"house share {share.postings.count() + 1}",
            kind=JournalEntry.Kind.FUND,
            day=None,
            value_date=dubai_date(stamp.at),
            amounts={share: more, capital: -more},
            cause=reason,
        )
        before, after = {"paid_usd": held}, {"paid_usd": held + more, "reason": reason}
        audit_log.record(stamp, "house share set", "default fund", before=before, after=after)
        notes = []
        if more > 0 and (left := ledger.balance(capital)) < 0:
            notes.append(
                f"Warning: the house's capital is now {left:,f} USD. Pay that into the bank, "
                "or the fund counts money that is not there."
            )
        return SetAside(held + more, notes)


def _is_sizing_due(first_of_month: date) -> bool:
    days = BusinessDay.objects.filter(date__lt=first_of_month)
    since = dubai_moment(first_of_month, time.min)
    is_month_settled = days.exists() and not days.filter(settled_at=None).exists()
    return is_month_settled and not Sizing.objects.filter(entered_at__gte=since).exists()


def _check_callable(sizing: Sizing) -> None:
    if SizingCall.objects.filter(sizing=sizing).exists():
        raise Refusal("already_called", f"{sizing} has been called already.")
    if (newest := Sizing.objects.last()) != sizing:
        raise Refusal("sizing_replaced", f"{newest} has taken its place.")
    sized = set(sizing.shares.values_list("clearing_member__code", flat=True))
    if changed := sized ^ {each.code for each in _clearing_members() if contributes(each)}:
        message = f"{', '.join(sorted(changed))} joined or left since then. Size the fund again."
        raise Refusal("members_changed", message)


def _checked(terms: Terms) -> Terms:
    _check_amount(terms.minimum_usd, "minimum_usd")
    if not 0 <= terms.house_percent <= 100 or places(terms.house_percent) > 2:
        message = "Give a percentage from 0 to 100, to two places at most."
        raise Refusal("bad_percent", message, field="house_percent")
    if not 1 <= terms.most_days <= MOST_DAYS:
        raise Refusal("bad_days", f"Give 1 to {MOST_DAYS} days.", field="most_days")
    return terms._replace(minimum_usd=terms.minimum_usd.quantize(ZERO))


def _check_amount(amount_usd: Decimal, field: str) -> None:
    if not 0 <= amount_usd < LARGEST_FUND or places(amount_usd) > 2:
        message = "Give an amount of zero or more, with up to 15 digits before the cents."
        raise Refusal("bad_amount", message, field=field)


def _clearing_members() -> Iterable[Member]:
    return Member.objects.filter(type=Member.Type.CLEARING).order_by("code")


def _entered(stamp: Stamp) -> dict[str, object]:
    return {"entered_at": stamp.at, "entered_by": stamp.actor}
