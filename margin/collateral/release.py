"""Whether money may leave the house for a clearing member."""

from dataclasses import replace
from datetime import date, datetime, time

from accounts.models import Asset, CollateralDeposit
from accounts.models.collateral import DepositSource
from contracts.calendars import ONE_DAY
from contracts.days import settled_through
from core.clock import DUBAI, dubai_date, dubai_moment
from core.refusals import Refusal
from margin.collateral.hooks import OBSTACLES_TO_WITHDRAWING
from margin.collateral.models import Due
from margin.collateral.standing import Standing, read_standing
from margin.hooks import GAPS_IN_FIGURES
from members.models import Member

# To the dollar, so its rate does not go stale.
_PEGGED = {Asset.AED}


def obstacles(member: Member, category: str, now: datetime) -> list[str]:
    """Why nothing may be paid or handed back now. What is overdue in one category bars them all."""
    return [*_in_default(member), *_overdue(member, now)]


def frozen_by_default(due: Due, now: datetime) -> list[str]:
    """Being overdue bars neither a set-off nor the record of a payment that the bank has made."""
    return [f"{each} Its pay-outs are frozen." for each in _in_default(due.clearing_member)]


def no_longer_covered(withdrawal: CollateralDeposit, now: datetime) -> list[str]:
    """It was approved on the strength of collateral that has since been taken back."""
    member, category = withdrawal.clearing_member, withdrawal.category
    taken_back = CollateralDeposit.objects.filter(
        clearing_member=member,
        category=category,
        pk__gt=withdrawal.pk,
        amount__lt=0,
        source__in=(DepositSource.UNDONE, DepositSource.REVERSAL),
    )
    if taken_back.exists() and (short := read_standing(member, category, now=now).shortfall):
        return [
            f"Collateral of {member} {category} was taken back after the withdrawal was approved, "
            f"and it is short by {short:,f} USD."
        ]
    return []


def check_withdrawal(
    member: Member, category: str, now: datetime, *, left: Standing | None = None
) -> None:
    """Call it under the book's lock, when a withdrawal is lodged and again when it is approved.

    `left` is the pool as the withdrawal would leave it.
    """
    if found := _in_default(member):
        raise Refusal("member_in_default", f"{found[0]} Nothing can be withdrawn.")
    if found := [why for ask in OBSTACLES_TO_WITHDRAWING for why in ask(member, category, now)]:
        raise Refusal("member_in_default", found[0])
    if found := _overdue(member, now):
        message = f"{member} can withdraw nothing until it has paid what is overdue."
        raise Refusal("member_overdue", message, found)
    found = [gap for ask in GAPS_IN_FIGURES for gap in ask(member, category, now)]
    if found := found + (_stale_cover(left) if left else []):
        message = (
            f"The figures of {member} {category} are incomplete or stale, "
            "so nothing can be withdrawn until staff have put that right."
        )
        raise Refusal("figures_incomplete", message, found)


def _stale_cover(left: Standing) -> list[str]:
    """Assets that were last priced before the last settled day, if the pool cannot do without."""
    since = dubai_moment(settled_through() or date.min + ONE_DAY, time.min)
    stale = [
        (each, each.price.as_of)
        for each in left.cover.holdings
        if each.asset not in _PEGGED and each.value and each.price and each.price.as_of
        if each.price.as_of < since
    ]
    sound = tuple(each for each in left.cover.holdings if each not in dict(stale))
    if left.shortfall or not replace(left, cover=replace(left.cover, holdings=sound)).shortfall:
        return []
    return [
        f"What is left would rest on {each.asset.label}, last priced on {dubai_date(as_of)}."
        for each, as_of in stale
    ]


def _in_default(member: Member) -> list[str]:
    is_so = Member.objects.filter(pk=member.pk, status=Member.Status.IN_DEFAULT).exists()
    return [f"{member} is in default."] if is_so else []


def _overdue(member: Member, now: datetime) -> list[str]:
    late = Due.objects.outstanding().incoming().filter(clearing_member=member, due_at__lt=now)
    return [
        f"{member} is overdue on {due}: {due.outstanding_usd:,f} USD was due at "
        f"{due.due_at.astimezone(DUBAI):%H:%M on %Y-%m-%d}."
        for due in late.order_by("due_at", "pk")
    ]
