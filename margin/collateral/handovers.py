"""A settled day's margin that a change of clearer or category has since put in another pool."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, Sum

from accounts.categories import category_of_day
from accounts.models import CategoryChange
from contracts.days import current_day, settled_through
from core.money import from_cents
from margin.collateral.unpaid import unpaid_calls
from margin.collateral.valuation import ZERO, Pool
from margin.models import AccountMargin
from members.clearers import clearer_id_on
from members.models import ClearerChange


class Handover(NamedTuple):
    old: Pool
    new: Pool
    usd: Decimal


def handovers(day: date, later: date) -> list[Handover]:
    between = {"effective_from__gt": day, "effective_from__lte": later}
    members = list(ClearerChange.objects.filter(**between).values_list("member", flat=True))
    accounts = list(CategoryChange.objects.filter(**between).values_list("account", flat=True))
    if not (members or accounts):
        return []
    moved = Q(account__member__in=members) | Q(account__in=accounts)
    sums = AccountMargin.objects.filter(moved, day=day).values_list(
        *(clearer_id_on(day, "account__member"), category_of_day(day)),
        *(clearer_id_on(later, "account__member"), category_of_day(later)),
    )
    return [
        Handover(row[:2], row[2:4], from_cents(int(row[4])))
        for row in sums.annotate(cents=Sum("usd_cents"))
        if row[:2] != row[2:4]
    ]


def margin_gained(day: date, later: date) -> dict[Pool, Decimal]:
    """Negative for a pool that has given up more than it has taken on."""
    gained: dict[Pool, Decimal] = defaultdict(lambda: ZERO)
    for old, new, usd in handovers(day, later):
        gained[old] -= usd
        gained[new] += usd
    return dict(gained)


def held_back(pool: Pool) -> Decimal:
    """What a pool gave up as this day opened, while the pool that took it on still owes a call."""
    settled, today = settled_through(), current_day()
    given = (
        [each for each in handovers(settled, today) if each.old == pool]
        if settled and today
        else []
    )
    called = unpaid_calls() if given else {}
    return sum((min(each.usd, called.get(each.new, ZERO)) for each in given), ZERO)
