"""The demo's options on the rupee: each day's volatilities and trades, as rows for `load`."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from random import Random

from contracts.models import Instrument, Product
from contracts.names import series_name
from contracts.terms import terms_on
from matching.simulator.options import Series, smile
from novate.demo.cast import ACCOUNTS

OPTION, FUTURE = "DINRO", "DINR"
_TRADES_A_DAY = (28, 8)  # In the nearest month, and in the next.
_STRIKES_TRADED = 4  # On each side of the money.

Month = tuple[Instrument, int]  # A future, and its price in ticks.


def volatilities(months: Sequence[Month], day: date) -> Iterator[tuple[object, ...]]:
    """A month's own serves the strikes that are listed later in the day."""
    for future, ticks in months:
        yield day, future.name, smile(ticks, ticks)
        yield from ((day, each.name, each.volatility) for each in _chain(future, ticks, day))


def fills(months: Sequence[Month], day: date, opens: datetime, ends: datetime) -> Iterator[tuple]:
    random = Random(f"options {day}")
    for (future, ticks), count in zip(months, _TRADES_A_DAY, strict=True):
        near_the_money = _chain(future, ticks, day, each_side=_STRIKES_TRADED)
        for series in random.choices(near_the_money, k=count):
            at = opens + timedelta(seconds=random.randrange(int((ends - opens).total_seconds())))
            price = future.product.price(max(series.fair_ticks(ticks) + random.randint(-1, 1), 1))
            buyer, seller = random.sample(ACCOUNTS, 2)
            yield at, series.name, random.randint(1, 12), price, *buyer[:2], *seller[:2], "regular"


def _chain(future: Instrument, ticks: int, day: date, each_side: int = 0) -> list[Series]:
    """With no `each_side`, the strikes that are listed and those that this price calls for."""
    option = Product.objects.get(symbol=OPTION)
    terms = terms_on(option, day)
    around = terms.strike_rule.around(option, ticks, each_side=each_side or terms.strikes_each_side)
    listed = [] if each_side else future.series.values_list("strike_ticks", flat=True)
    return [
        Series(
            series_name(OPTION, future.name, option.price(strike), right),
            future.name,
            strike,
            right == Instrument.Right.CALL,
            smile(strike, ticks),
            (future.last_trading_day - day).days,
        )
        for strike in sorted({*around, *filter(None, listed)})
        for right in Instrument.Right.values
    ]
