"""The guarantees and fixed deposits that are held, each with its expiry."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F

from accounts.models import CollateralDeposit
from accounts.models.collateral import PAPER, CollateralDepositQuerySet
from core.money import trimmed
from core.refusals import Refusal
from margin.collateral.valuation import ZERO
from margin.collateral.wires import wire_key

WARNED_AHEAD = timedelta(days=30)


class Paper(NamedTuple):
    deposit: CollateralDeposit
    amount: Decimal  # what is left of it
    expires: date | None  # the last day on which it counts

    def __str__(self) -> str:
        row = self.deposit
        named = f"{self.name} {row.reference}".strip()
        return f"{named} of {row.clearing_member} {row.category}, for {self.amount:,f} USD,"

    @property
    def name(self) -> str:
        return self.deposit.get_asset_display().removesuffix(", in USD")

    def has_expired(self, day: date) -> bool:
        return self.expires is not None and self.expires < day

    def is_near(self, day: date) -> bool:
        """Whether it is time to warn of its expiry, as it is once that has passed."""
        return self.expires is not None and self.expires <= day + WARNED_AHEAD


def papers_held(**only: object) -> list[Paper]:
    """The first to expire comes first. `only` filters by member, category or asset."""
    return papers_among(CollateralDeposit.objects.filter(**only))


def papers_among(movements: CollateralDepositQuerySet) -> list[Paper]:
    rows = movements.filter(asset__in=PAPER).with_expiry().select_related("clearing_member")
    left: dict[int, Decimal] = {}
    unnamed: dict[tuple[int, str, str], Decimal] = defaultdict(lambda: ZERO)
    for row in rows.order_by("id"):
        if (named := row.paper_id or row.undoes_id) and named in left:
            left[named] += row.amount
        elif row.amount > 0 and not named:
            left[row.pk] = row.amount
        else:
            unnamed[row.clearing_member_id, row.category, row.asset] -= row.amount
    papers = []
    # A withdrawal that named none took from the oldest of those that were lodged with no expiry.
    for row in rows.filter(pk__in=left).order_by(F("expires").asc(nulls_first=True), "id"):
        holding = (row.clearing_member_id, row.category, row.asset)
        taken = max(ZERO, min(left[row.pk], unnamed[holding]))
        unnamed[holding] -= taken
        if (amount := left[row.pk] - taken) > 0:
            papers.append(Paper(row, trimmed(amount, least_places=2), vars(row)["expiry"]))
    return sorted(papers, key=lambda each: (each.expires or date.max, each.deposit.pk))


def expiry_of(deposit: CollateralDeposit) -> date | None:
    change = deposit.expiry_changes.order_by("id").last()
    return change.expires if change else deposit.expires


def paper_withdrawn(row: CollateralDeposit) -> CollateralDeposit | None:
    """The one that a withdrawal names by reference or expiry. None where it makes no difference."""
    held = papers_held(clearing_member=row.clearing_member, category=row.category, asset=row.asset)
    key = wire_key(row.reference)
    named = [each for each in held if key and wire_key(each.deposit.reference) == key] or held
    if row.expires:
        named = [each for each in named if each.expires == row.expires]
    large_enough = [each for each in named if each.amount >= -row.amount]
    if len(named) == 1 and large_enough:
        return named[0].deposit
    if not row.expires and not any(each.expires for each in named):
        return None
    if len({each.expires for each in large_enough}) == 1:
        return large_enough[0].deposit
    choices = "; ".join(
        f"{each.deposit.reference or 'no reference'}, {each.amount:,f}, "
        + (f"expires {each.expires}" if each.expires else "no expiry")
        for each in held
    )
    message = (
        "Withdraw one at a time, for no more than is left of it, and name it by its reference "
        f"or its expiry. Held: {choices or 'none'}."
    )
    raise Refusal("which_paper", message, field="reference")
