"""Declining to exercise an option, and withdrawing that."""

from dataclasses import dataclass
from datetime import date, datetime

from accounts.models import Account
from approvals.notifications import notify
from contracts.calendars import Calendars
from contracts.days import current_day, settled_through
from contracts.models import Instrument
from core import audit_log
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from margin.collateral.checks import checked_reason
from matching.market_time import market_time
from members.models import Member, User
from settlement.exercise.models import Decline
from settlement.exercise.outlook import prospect_of
from settlement.exercise.telling import those_who_see_all_of
from settlement.exercise.window import deadline_on, expiry_day, in_words, unexpired_series

MOST_REASON_CHARACTERS = 500


@dataclass(frozen=True)
class Declined:
    """`lots` are those that stand declined: None for all that are held at expiry, or 0."""

    account: Account
    series: Instrument
    lots: int | None
    deadline: datetime
    is_changed: bool
    notes: list[str]

    @property
    def words(self) -> str:
        return f"{self.account} declines to exercise {lots_in_words(self.lots)} of {self.series}"


def lots_in_words(lots: int | None) -> str:
    if lots is None:
        return "all its lots"
    return f"{lots:,} lot{'' if lots == 1 else 's'}" if lots else "no lots"


def find_holding(user: User, *, member: str, account: str, instrument: str) -> dict:
    """The `account` and `series` of these names. A member's user need not name its member."""
    member = member or (user.member.code if user.member else "")
    if not member:
        raise Refusal("unknown_member", "Name the trading member.", field="member")
    if user.member and member != user.member.code:
        raise Forbidden("Only its own trading member, or staff, can speak for an account.")
    accounts = Account.objects.visible_to(user, Permission.DECLINE_EXERCISE)
    found = accounts.filter(member__code=member, code=account).select_related("member").first()
    if found is None:
        raise Refusal("unknown_account", f"{member} has no account {account}.", field="account")
    series = Instrument.objects.filter(name=instrument, underlying__isnull=False).first()
    if series is None:
        message = f"{instrument} is not a series of options."
        raise Refusal("unknown_instrument", message, field="instrument")
    return {"account": found, "series": series}


def expires_on(series: Instrument) -> date:
    return expiry_day(series, Calendars.current())


def decline_exercise(
    *,
    account: Account,
    series: Instrument,
    lots: int | None,
    user: User,
    now: datetime,
    reason: str = "",
    received_at: datetime | None = None,
) -> Declined:
    """Replace the holding's decline: with so many lots, with None for all, or with 0 for none.

    Staff need a reason. They can give the time at which the holder's word reached them, and so
    record one that came in time for as long as the day is not settled.
    """
    user.require(Permission.DECLINE_EXERCISE)
    if not Account.objects.visible_to(user, Permission.DECLINE_EXERCISE).filter(pk=account.pk):
        raise Forbidden
    if user.member_id is None:
        reason = checked_reason(reason)
    elif received_at:
        message = "Only staff give the time at which a decline was received."
        raise Refusal("not_staff", message, field="received_at")
    with changing_book():
        _check_has_not_expired(series)
        last = Decline.objects.filter(account=account, instrument=series).order_by("id").last()
        before, deadline = last.lots if last else 0, deadline_on(expires_on(series))
        if lots == before:
            return Declined(account, series, lots, deadline, is_changed=False, notes=[])
        received_at = _checked_time(received_at, market_time(now), deadline, last)
        if lots != 0 and user.member_id:
            _check_is_not_in_default(account)
        if lots != 0:
            _check_holds(account, series, lots, now)
        Decline.objects.create(
            day=current_day() or now.date(),
            account=account,
            instrument=series,
            lots=lots,
            received_at=received_at,
            reason=reason.strip(),
            entered_at=now,
            entered_by=user.code,
        )
        done = Declined(account, series, lots, deadline, True, _cautions(account, series, now))
        audit_log.record(
            user.stamp(now),
            "exercise declined" if lots != 0 else "decline withdrawn",
            f"{account} {series}",
            before={"declined": lots_in_words(before)},
            after={"declined": lots_in_words(lots), "reason": reason.strip()},
        )
        _tell(done, user, now)
    return done


def _check_has_not_expired(series: Instrument) -> None:
    if series.last_traded_on and not unexpired_series(settled_through()).filter(pk=series.pk):
        message = f"{series} has expired, and its exercises and assignments are final."
        raise Refusal("expired_instrument", message, field="instrument")


def _check_is_not_in_default(account: Account) -> None:
    """What a defaulter's options pay goes towards its debt, so it cannot give that away."""
    in_default = Member.objects.filter(cleared=account.member_id, status=Member.Status.IN_DEFAULT)
    if defaulter := in_default.first():
        message = f"{defaulter} is in default, so only the house declines for these positions."
        raise Refusal("member_in_default", message)


def _checked_time(
    given: datetime | None, moment: datetime, deadline: datetime, last: Decline | None
) -> datetime:
    if given and given > moment:
        raise Refusal("bad_time", "That time has not come yet.", field="received_at")
    if (given or moment) > deadline:
        raise Refusal("too_late", f"The time for declining ended at {in_words(deadline)}.")
    if given and last and given < last.received_at:
        message = f"The holder has spoken since, at {in_words(last.received_at)}, and that stands."
        raise Refusal("overtaken", message, field="received_at")
    return given or moment


def _check_holds(account: Account, series: Instrument, lots: int | None, now: datetime) -> None:
    prospect = prospect_of(account, series, now)
    if prospect is None or prospect.held < 0:
        message = f"{account} is not long of {series}, so it has nothing to exercise."
        raise Refusal("not_long", message, field="instrument")
    if lots is not None and not 0 < lots <= prospect.held:
        message = f"{account} holds {lots_in_words(prospect.held)}. Give from 1 to that many."
        raise Refusal("bad_lots", message, field="lots")


def _cautions(account: Account, series: Instrument, now: datetime) -> list[str]:
    prospect = prospect_of(account, series, now)
    if prospect is None or not prospect.forgone:
        return []
    return [
        f"With {series.underlying} at its latest price of {prospect.future_price:,f}, "
        f"that gives up {series.product.currency} {prospect.forgone:,f}."
    ]


def _tell(done: Declined, user: User, now: datetime) -> None:
    """So that a slip is seen while it can still be withdrawn."""
    member = done.account.member
    told = {each for m in (member, member.cleared_by) if m for each in those_who_see_all_of(m)}
    who = user.code if user.member_id else "the clearing house's staff"
    text = " ".join([f"{done.words}, as entered by {who}.", *done.notes])
    notify(told - {user}, text, path="/exercises/declines/", now=now)
