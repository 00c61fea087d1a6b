"""The USD price of each asset."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.db.models import (
    DateTimeField,
    OuterRef,
    QuerySet,
    Subquery,
)

from accounts.models import Asset
from contracts.models import BusinessDay
from contracts.prices_in_force import priced
from contracts.rates import spot_rates_at
from core.compiled import Slot, compiled
from core.money import trimmed
from margin.collateral.valuation import Price

_IN_USD = (Asset.USD, Asset.DEPOSIT, Asset.GUARANTEE)
_BY_SPOT_CODE = {
    "AED": Asset.AED,
    "EUR": Asset.EUR,
    "GBP": Asset.GBP,
    "JPY": Asset.JPY,
    "XAU": Asset.GOLD,
    "XAG": Asset.SILVER,
}
# Each metal's future, and the USD in one unit of its quote. Silver is quoted in cents.
_BY_FUTURE = {"DG": (Asset.GOLD, Decimal(1)), "DS": (Asset.SILVER, Decimal("0.01"))}

# A currency's or a metal's code, its USD rate, and the time that this is as of.
Spot = tuple[str, Decimal, datetime]


def latest_prices(now: datetime) -> dict[Asset, Price]:
    return asset_prices(spot_rates(now), now)


def asset_prices(spots: Iterable[Spot], now: datetime) -> dict[Asset, Price]:
    """An asset that has none is left out. A metal takes the newer of its spot and its future."""
    prices = dict.fromkeys(_IN_USD, Price(Decimal(1), "Face value"))
    for asset, price in [*_spot_prices(spots), *_futures_prices(now)]:
        known = prices.get(asset)
        if known is None or (known.as_of and price.as_of and price.as_of > known.as_of):
            prices[asset] = price
    return prices


def spot_rates(now: datetime) -> list[Spot]:
    latest = (rate for rate in spot_rates_at(now) if rate.currency in _BY_SPOT_CODE)
    return [(rate.currency, rate.usd_rate, rate.as_of) for rate in latest]


def _spot_prices(spots: Iterable[Spot]) -> list[tuple[Asset, Price]]:
    return [
        (_BY_SPOT_CODE[code], Price(trimmed(usd_rate, least_places=2), f"{code} spot", as_of))
        for code, usd_rate, as_of in spots
    ]


def _futures_prices(now: datetime) -> list[tuple[Asset, Price]]:
    prices = []
    for settled in _latest_futures(now=now):
        product = settled.instrument.product
        asset, usd_per_unit = _BY_FUTURE[product.symbol]
        usd = trimmed(product.price(settled.ticks_in_force) * usd_per_unit, least_places=2)
        corrected = "" if settled.ticks_in_force == settled.price_ticks else ", as corrected"
        prices.append((asset, Price(usd, f"{settled.name} settlement{corrected}", settled.as_of)))
    return prices


@compiled(now=DateTimeField())
def _latest_futures(now: Slot) -> QuerySet:
    """The nearest month that has a price, on the last day when any had."""
    symbol = "instrument__product__symbol"
    close = BusinessDay.objects.filter(date=OuterRef("day")).values("closed_at")
    return (
        priced()
        .filter(instrument__product__symbol__in=_BY_FUTURE)
        .annotate(as_of=Subquery(close))
        .filter(as_of__lte=now)
        .order_by(symbol, "-day", "instrument__last_trading_day")
        .distinct(symbol)
        .select_related("instrument__product")
    )
