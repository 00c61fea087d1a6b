"""An option chain: one month's calls and puts by strike, with what the model makes of them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import isnan

from contracts.days import settled_through
from contracts.models import Instrument
from contracts.options import model, volatilities
from contracts.prices_in_force import ticks_in_force
from margin.live.marks import read_marks
from matching.desk.board import Quote, quotes
from matching.desk.listed import listed
from members.models import User


@dataclass(frozen=True)
class Month:
    symbol: str  # Of the option.
    future: Instrument

    @property
    def name(self) -> str:
        """What the names of its series start with."""
        return f"{self.symbol}-{self.future.name.rpartition('-')[2]}"

    def answers_to(self, name: str) -> bool:
        return name in (self.name, self.symbol, self.future.name) or name.startswith(
            f"{self.name}-"
        )


@dataclass(frozen=True)
class Line:
    """Volatilities are in percent. The delta is at the implied one, else at the one in force."""

    quote: Quote
    implied_volatility: Decimal | None = None  # By the middle of the bid and the offer.
    volatility: Decimal | None = None  # In force for margin.
    model_price: Decimal | None = None
    delta: Decimal | None = None


@dataclass(frozen=True)
class Strike:
    strike: Decimal
    call: Line | None
    put: Line | None
    is_at_the_money: bool


@dataclass(frozen=True)
class Chain:
    month: Month
    days_left: int
    future_price: Decimal | None
    future_basis: str
    strikes: list[Strike]


def months_on(day: date | None) -> list[Month]:
    """Nearest first."""
    series = listed(day).filter(underlying__isnull=False).order_by()
    pairs = list(series.values_list("product__symbol", "underlying").distinct())
    futures = listed(day).in_bulk([pk for _, pk in pairs]) if pairs else {}
    months = [Month(symbol, futures[pk]) for symbol, pk in pairs if pk in futures]
    return sorted(months, key=lambda month: (month.symbol, month.future.last_trading_day))


def month_named(months: Sequence[Month], name: str) -> Month | None:
    """By its own name, its future's or a series'. An option's symbol gives the nearest."""
    return next((each for each in months if each.answers_to(name)), None)


def chain_of(user: User, month: Month, day: date) -> Chain:
    series = list(listed(day).filter(product__symbol=month.symbol, underlying=month.future))
    future, *quoted = quotes(user, [month.future, *series], day)
    price, basis = _future_price(future, day)
    days = (month.future.last_trading_day - day).days
    lines = [Line(each) for each in quoted] if price is None else _valued(quoted, price, day, days)
    by_strike: dict[Decimal, dict[bool, Line]] = defaultdict(dict)
    for each, line in zip(series, lines, strict=True):
        by_strike[each.strike or Decimal(0)][each.is_call] = line
    ladder = sorted(by_strike)
    nearest = None if price is None else min(ladder, key=lambda at: abs(at - price), default=None)
    strikes = [
        Strike(at, by_strike[at].get(True), by_strike[at].get(False), at == nearest)
        for at in ladder
    ]
    return Chain(month, days, price, basis, strikes)


def _future_price(future: Quote, day: date) -> tuple[Decimal | None, str]:
    """Options are quoted off the future's own quote, which is fresher than its last trade."""
    if (middle := _middle(future)) is not None:
        return middle, "middle"
    pk, product = future.instrument.pk, future.instrument.product
    if mark := read_marks(day, [pk], ticks_in_force(settled_through())).get(pk):
        return product.price(mark.price_ticks), mark.basis
    return future.previous, "" if future.previous is None else "base_price"


def _valued(quoted: list[Quote], future: Decimal, day: date, days: int) -> list[Line]:
    if not (series := [each.instrument for each in quoted]):
        return []
    product, in_force = series[0].product, volatilities.in_force(day, series)
    assumed = [in_force.get(each.pk) for each in series]
    terms = float(future), [float(each.strike or 0) for each in series], [s.is_call for s in series]
    rates = [float(each.rate) / 100 if each else 0 for each in assumed]
    standing = [float(each.volatility) / 100 if each else 0 for each in assumed]
    middles = [float(_middle(each) or 0) for each in quoted]
    implied = model.implied_volatility(middles, *terms, days, rates).tolist()
    used = [given if isnan(own) else own for own, given in zip(implied, standing, strict=True)]
    deltas = model.greeks(*terms, used, days, rates).delta.tolist()
    worth = model.value(*terms, standing, days, rates) / float(product.price(1))
    ticks = model.model_ticks(worth, product.step).tolist()
    return [
        Line(
            quote,
            None if isnan(implied[n]) else _to_two_places(100 * implied[n]),
            given and round(given.volatility, 2),
            product.price(ticks[n]) if given else None,
            _to_two_places(deltas[n]) if used[n] else None,
        )
        for n, (quote, given) in enumerate(zip(quoted, assumed, strict=True))
    ]


def _middle(quote: Quote) -> Decimal | None:
    return (quote.bid.price + quote.offer.price) / 2 if quote.bid and quote.offer else None


def _to_two_places(figure: float) -> Decimal:
    return Decimal(round(100 * figure)).scaleb(-2)
