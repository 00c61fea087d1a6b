"""The size of the fund and each member's share, from the stress results of settled days."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from core.money import from_cents, nearest
from core.refusals import Refusal
from defaults.fund.models import WorstLoss
from defaults.waterfall import ZERO, pro_rata
from margin.adequacy.pay_ins import PayIns
from margin.adequacy.shocks import scenarios
from margin.adequacy.stress import StressTest


class Terms(NamedTuple):
    minimum_usd: Decimal = Decimal("10000000.00")
    house_percent: Decimal = Decimal("35.00")
    most_days: int = 60


class Split(NamedTuple):
    two_largest_usd: Decimal
    size_usd: Decimal
    house_usd: Decimal
    shares: dict[str, Decimal]


def worst_losses(days: Sequence[date]) -> dict[str, list[WorstLoss]]:
    """By member's code: its worst loss beyond margin, on each day that it has one."""
    tried, pay_ins = list(scenarios().values()), PayIns(through=max(days))
    if not tried:
        raise Refusal("no_scenario", "There is no stress scenario to size the fund with.")
    found: dict[str, list[WorstLoss]] = {}
    for day in days:
        test = StressTest(day, pay_ins)
        worst: dict[str, WorstLoss] = {}
        for scenario in tried:
            for loser in test.under(scenario).members:
                code, usd = loser.member.code, loser.beyond_margin_usd
                if usd > (worst[code].amount_usd if code in worst else 0):
                    worst[code] = WorstLoss(day, scenario.name, usd)
        for code, loss in worst.items():
            found.setdefault(code, []).append(loss)
    return found


def average(losses: Sequence[WorstLoss], days: int) -> Decimal:
    return from_cents(nearest(Fraction(sum(each.amount_usd for each in losses)) * 100 / days))


def split(averages: Mapping[str, Decimal], terms: Terms) -> Split:
    """Members share by their averages or, if all are zero, equally."""
    two_largest = sum(sorted(averages.values())[-2:], ZERO)
    size = max(two_largest, terms.minimum_usd)
    house = from_cents(nearest(Fraction(size) * Fraction(terms.house_percent)))
    weights = averages if two_largest else dict.fromkeys(averages, Decimal(1))
    return Split(two_largest, size, house, pro_rata(size - house, weights))
