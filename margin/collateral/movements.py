"""A deposit or a withdrawal: what it would change, and whether it may be made."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from accounts.models import Asset, CollateralDeposit
from accounts.models.collateral import DepositSource
from approvals.models import Request
from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.handovers import held_back
from margin.collateral.holdings import book_day, read_terms
from margin.collateral.standing import Standing, read_standing
from margin.collateral.valuation import Cover
from members.models import Member


@dataclass(frozen=True)
class Movement:
    member: Member
    category: str
    asset: Asset
    amount: Decimal  # negative for a withdrawal
    reference: str


def checked_effect(movement: Movement, now: datetime) -> tuple[Standing, Standing]:
    """The pool before and after, or else a refusal."""
    before = read_standing(movement.member, movement.category, now=now)
    after = replace(before, cover=_cover_after(before.cover, movement, now))
    if movement.amount > 0:
        _check_is_new(movement)
        return before, after
    held = before.cover.amount_of(movement.asset)
    if held + movement.amount < 0:
        message = f"{before} holds only {held:,f} of that asset ({movement.asset.label})."
        raise Refusal("not_held", message, field="amount")
    if after.shortfall:
        message = (
            f"That would leave {after} short by {after.shortfall:,f} USD: {after.counted:,f} "
            f"would count against a requirement of {after.requirement.total:,f}."
        )
        raise Refusal("shortfall", message, field="amount")
    if kept := held_back((movement.member.pk, movement.category)):
        needed = replace(after.requirement, initial_margin=after.requirement.initial_margin + kept)
        if replace(after, requirement=needed).shortfall:
            message = (
                f"{before} still has to cover {kept:,f} USD for accounts that left it today, "
                "until the margin that was called for them is paid."
            )
            raise Refusal("not_handed_over", message, field="amount")
    return before, after


def book(
    movement: Movement, source: DepositSource, stamp: Stamp, *, request: Request | None = None
) -> None:
    """Call it under the book's lock, after the checks."""
    values = {
        "day": book_day(stamp.at),
        "category": movement.category,
        "asset": movement.asset,
        "amount": movement.amount,
        "source": source,
        "reference": movement.reference,
    }
    row = CollateralDeposit.objects.create(
        clearing_member=movement.member, request=request, **values
    )
    action = "collateral deposited" if movement.amount > 0 else "collateral withdrawn"
    audit_log.record(stamp, action, row, after=values)


def _cover_after(cover: Cover, movement: Movement, now: datetime) -> Cover:
    asset, terms = movement.asset, read_terms(now)
    moved = terms.holding(asset, cover.amount_of(asset) + movement.amount)
    others = (holding for holding in cover.holdings if holding.asset != asset)
    return Cover((*others, moved), terms.cap_percent)


def _check_is_new(deposit: Movement) -> None:
    """The member and staff can each lodge the same transfer, or staff record it against a call."""
    same = CollateralDeposit.objects.standing().filter(
        clearing_member=deposit.member,
        category=deposit.category,
        asset=deposit.asset,
        reference__iexact=deposit.reference,
    )
    credits = same.filter(amount=deposit.amount).count()
    if credits > same.filter(amount=-deposit.amount, source=DepositSource.REVERSAL).count():
        message = "A deposit of this amount has been credited under this reference already."
        raise Refusal("already_credited", message, field="reference")
