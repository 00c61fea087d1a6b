"""How often one day's move on one lot was more than the margin rate."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from contracts.calendars import Calendars, add_months
from contracts.models import Product
from contracts.terms import expiry_by_rule, terms_on
from core.money import trimmed
from margin.adequacy.histories import Source, curves_of, nearest_in_both
from margin.models import PriceHistory

TARGET_PERCENT = 99
# Two prices further apart than a long holiday are not one day's move.
MOST_DAYS_APART = 7
# Another exchange's front month can trade a day longer than ours.
_DAYS_A_ROLL_CAN_TAKE = 2


@dataclass(frozen=True)
class Move:
    """`gain` is a long lot's, in the trading currency, and `rate` what was held against it."""

    day: date
    previous_day: date
    contract: str
    previous_price: Decimal
    price: Decimal
    gain: Decimal
    rate: Decimal

    @property
    def excess(self) -> Decimal:
        return abs(self.gain) - self.rate

    @property
    def side(self) -> str:
        return "long" if self.gain < 0 else "short"


@dataclass(frozen=True)
class Breach(Move):
    may_be_roll: bool


@dataclass(frozen=True)
class Backtest:
    """`left_out` counts days that follow a gap, or share no contract with the day before."""

    product: Product
    source: Source
    moves: list[Move]
    left_out: int

    @cached_property
    def breaches(self) -> list[Breach]:
        """The worst first. A series that names no contract may have rolled, but still counts."""
        calendars = Calendars.current()
        found = [
            Breach(**vars(move), may_be_roll=self._may_be_roll(move, calendars))
            for move in self._beyond_rate
        ]
        return sorted(found, key=lambda breach: -breach.excess)

    @property
    def days(self) -> int:
        return len(self.moves)

    @property
    def first_day(self) -> date | None:
        return self.moves[0].day if self.moves else None

    @property
    def last_day(self) -> date | None:
        return self.moves[-1].day if self.moves else None

    @property
    def breach_count(self) -> int:
        return len(self._beyond_rate)

    @property
    def worst_day(self) -> date | None:
        worst = max(self._beyond_rate, key=lambda move: move.excess, default=None)
        return worst.day if worst else None

    @property
    def coverage(self) -> Decimal | None:
        """In percent, rounded down so that a miss never reads as the target."""
        if not self.moves:
            return None
        return Decimal((self.days - self.breach_count) * 10_000 // self.days).scaleb(-2)

    @property
    def meets_target(self) -> bool | None:
        return None if self.coverage is None else self.coverage >= TARGET_PERCENT

    @property
    def rate_needed(self) -> Decimal | None:
        """The least that would have met the target."""
        sizes = sorted((abs(move.gain) for move in self.moves), reverse=True)
        return sizes[self.days * (100 - TARGET_PERCENT) // 100] if sizes else None

    @cached_property
    def _beyond_rate(self) -> list[Move]:
        return [move for move in self.moves if move.excess > 0]

    def _may_be_roll(self, move: Move, calendars: Calendars) -> bool:
        if move.contract:
            return False
        earliest = calendars.before(move.day, count=_DAYS_A_ROLL_CAN_TAKE)
        months = {add_months(day, 0) for day in (earliest, move.day)}
        expiries = (expiry_by_rule(self.product, month, calendars) for month in months)
        return any(expiry and earliest <= expiry < move.day for expiry in expiries)


def backtest(
    product: Product,
    source: Source | None = None,
    *,
    first_day: date | None = None,
    last_day: date | None = None,
    rate: Decimal | None = None,
) -> Backtest:
    """Against `rate` or else the one in force the night before. The product needs its `changes`.

    With no `source`, an uploaded history is taken if there is one.
    """
    if source is None:
        has_upload = PriceHistory.objects.filter(product=product).exists()
        source = Source.UPLOADED if has_upload else Source.SETTLED
    changed_on = sorted({change.effective_from for change in product.changes.all()})
    rates = [terms_on(product, day).initial_margin if rate is None else rate for day in changed_on]
    rates = [trimmed(each, least_places=2) for each in rates]
    tick, tick_value = product.price(1), product.amount(1)
    moves, left_out = [], 0
    for (previous_day, before), (day, after) in pairwise(curves_of(product, source).items()):
        if not (first_day or day) <= day <= (last_day or day):
            continue
        contract = nearest_in_both(before, after)
        if contract is None or (day - previous_day).days > MOST_DAYS_APART:
            left_out += 1
            continue
        old, new = before[contract], after[contract]
        held = rates[bisect_right(changed_on, previous_day) - 1]
        gain = (new - old) * tick_value
        moves.append(Move(day, previous_day, contract, old * tick, new * tick, gain, held))
    return Backtest(product, source, moves, left_out)


def all_backtests() -> list[Backtest]:
    """Every product on its settled prices, and on its uploaded history if it has one."""
    uploaded = set(PriceHistory.objects.values_list("product", flat=True))
    return [
        backtest(product, source)
        for product in Product.objects.filter(underlying=None).prefetch_related("changes")
        for source in Source
        if source is Source.SETTLED or product.pk in uploaded
    ]
