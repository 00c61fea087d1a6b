"""The guarantees and fixed deposits that are held, each with its expiry."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from accounts.models import CollateralDeposit
from accounts.models.collateral import PAPER
from core.money import trimmed
from core.refusals import Refusal
from margin.collateral.valuation import ZERO
from margin.collateral.wires import wire_key


class Paper(NamedTuple):
    deposit: CollateralDeposit
    amount: Decimal  # what is left of it
    expires: date | None  # the last day on which it counts


def papers_held(**only: object) -> list[Paper]:
    """The first to expire comes first. `only` filters by member, category or asset."""
    rows = CollateralDeposit.objects.filter(asset__in=PAPER).filter(**only)
    taken = dict(rows.exclude(paper=None).values_list("paper").annotate(Sum("amount")))
    lodged = rows.filter(paper=None, undoes=None, amount__gt=0).with_expiry()
    papers = []
    for row in lodged.select_related("clearing_member").order_by("expiry", "id"):
        if (left := row.amount + taken.get(row.pk, ZERO)) > 0:
            papers.append(Paper(row, trimmed(left, least_places=2), vars(row)["expiry"]))
    return papers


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
