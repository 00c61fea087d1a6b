"""A made-up market: each day's trades, quotes, prices and rates, as rows for `load`."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from random import Random

from contracts.days import scheduled_hours
from contracts.listings import Listings
from contracts.models import Instrument
from contracts.terms import FinalPriceRule, terms_on
from margin.live.rate_updates import updates_due
from novate.demo import options
from novate.demo.cast import ACCOUNTS, GIVER, TAKER

Row = tuple[object, ...]

# A price in ticks, and trades a day in the nearest month. They bring out each pricing method.
_PRODUCTS = {
    "DG": (24_000, 160),
    "DS": (6_000, 12),
    "DEUR": (11_000, 20),
    "DINR": (11_765, 90),
    "DINREUR": (10_695, 25),
    "DINRGBP": (9_050, 15),
    "DWTI": (7_000, 50),
    "DWTIM": (7_000, 8),
    "DICO": (5_950, 30),
}
_USD_RATES = {"USD": Decimal(1), "EUR": Decimal("1.1"), "GBP": Decimal("1.3")}
_INR_PER_USD = Decimal(85)
_FOUR_PLACES = Decimal("0.0001")


def left_open_at_expiry(day: date) -> dict[str, list[Row]]:
    """A sterling month that is listed by name to expire on the day, so that it goes to delivery."""
    name, at = f"DGBP-{day:%Y%m%d}", scheduled_hours(day)[0]
    return {
        "instruments": [(name,)],
        "trades": [(f"DEMO-{day:%y%m%d}-GBP", at, name, 3, "129.85", GIVER, "S1", TAKER, "H1", "")],
        "prices": [(day, name, "130.00", "Demo final price")],
    }


class Market:
    def __init__(self) -> None:
        self._random = Random(2013)
        self._levels = {symbol: ticks for symbol, (ticks, _) in _PRODUCTS.items()}

    def move(self) -> None:
        for symbol, ticks in self._levels.items():
            self._levels[symbol] += self._random.randint(-ticks // 250, ticks // 250)

    def trades(self, day: date, *, until: datetime | None = None) -> Iterator[Row]:
        opens, closes = scheduled_hours(day)
        ends = min(max(until or closes, opens + timedelta(hours=1)), closes)
        seconds = int((ends - opens).total_seconds())
        fills = []
        for instrument, month, ticks in self._instruments(day):
            symbol = instrument.product.symbol
            count = _PRODUCTS[symbol][1] // (1 + 9 * month)
            for _ in range(count):
                # Trading bunches towards the close.
                at = ends - timedelta(seconds=int(seconds * self._random.random() ** 2.5))
                price = instrument.product.price(ticks + self._random.randint(-8, 8))
                buyer, seller = self._random.sample(ACCOUNTS, 2)
                lots = self._random.randint(1, 20)
                kind = "block" if self._random.random() < 0.02 else "regular"
                fills.append((at, instrument.name, lots, price, *buyer[:2], *seller[:2], kind))
        fills += options.fills(self._rupee(day), day, opens, ends)
        for number, fill in enumerate(sorted(fills), start=1):
            yield f"DEMO-{day:%y%m%d}-{number:04}", *fill

    def quotes(self, day: date) -> Iterator[Row]:
        for instrument, _, ticks in self._instruments(day):
            bid, ask = instrument.product.price(ticks - 2), instrument.product.price(ticks + 3)
            bid_lots, ask_lots = self._random.randint(1, 30), self._random.randint(1, 30)
            yield day, instrument.name, bid, bid_lots, ask, ask_lots

    def volatilities(self, day: date) -> Iterator[Row]:
        return options.volatilities(self._rupee(day), day)

    def final_prices(self, day: date) -> Iterator[Row]:
        for instrument, _, ticks in self._instruments(day):
            is_entered = terms_on(instrument.product, day).final_price_rule == FinalPriceRule()
            if is_entered and instrument.last_trading_day == day:
                yield day, instrument.name, instrument.product.price(ticks), "Demo final price"

    def spot(self, day: date) -> Iterator[Row]:
        for currency in ("EUR", "GBP"):
            yield scheduled_hours(day)[1], currency, self._near(_USD_RATES[currency])

    def spot_before_the_close(self, day: date) -> Iterator[Row]:
        for due in updates_due(day)[:-1]:
            for currency in ("EUR", "GBP"):
                yield due, currency, self._near(_USD_RATES[currency])

    def rbi(self, day: date) -> Iterator[Row]:
        yield day, *(self._near(_INR_PER_USD * rate) for rate in _USD_RATES.values())

    def second_month(self, symbol: str, day: date) -> tuple[Instrument, int]:
        """With its price in ticks."""
        months = (each for each in self._instruments(day) if each[0].product.symbol == symbol)
        return next((instrument, ticks) for instrument, month, ticks in months if month)

    def _rupee(self, day: date) -> list[options.Month]:
        months = self._instruments(day, [options.FUTURE])
        return [(instrument, ticks) for instrument, _, ticks in months]

    def _near(self, rate: Decimal) -> Decimal:
        return (rate * (10_000 + self._random.randint(-30, 30)) / 10_000).quantize(_FOUR_PLACES)

    def _instruments(
        self, day: date, symbols: Iterable[str] = _PRODUCTS
    ) -> Iterator[tuple[Instrument, int, int]]:
        """Each product's first two months: the instrument, its place and its price in ticks."""
        listings = Listings()
        for symbol in symbols:
            product, ticks = listings.product(symbol), self._levels[symbol]
            listings.list_product(product, day)
            for month, instrument in enumerate(listings.outrights(product, day)[:2]):
                yield instrument, month, ticks + 12 * month
