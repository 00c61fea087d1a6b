"""The USD price of each asset."""

from datetime import datetime
from decimal import Decimal

from django.db.models import OuterRef, Subquery

from accounts.models import Asset
from contracts.models import BusinessDay, SettlementPrice, SpotRate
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


def latest_prices(now: datetime) -> dict[Asset, Price]:
    """An asset that has none is left out. A metal takes the newer of its spot and its future."""
    prices = dict.fromkeys(_IN_USD, Price(Decimal(1), "Face value"))
    for asset, price in [*_spot_prices(now), *_futures_prices(now)]:
        known = prices.get(asset)
        if known is None or (known.as_of and price.as_of and price.as_of > known.as_of):
            prices[asset] = price
    return prices


def _spot_prices(now: datetime) -> list[tuple[Asset, Price]]:
    rates = SpotRate.objects.in_force().filter(currency__in=_BY_SPOT_CODE, as_of__lte=now)
    latest = rates.order_by("currency", "-as_of", "-id").distinct("currency")
    return [
        (
            _BY_SPOT_CODE[rate.currency],
            Price(trimmed(rate.usd_rate, least_places=2), f"{rate.currency} spot", rate.as_of),
        )
        for rate in latest
    ]


def _futures_prices(now: datetime) -> list[tuple[Asset, Price]]:
    """The nearest month that has a price, on the last day when any had."""
    symbol = "instrument__product__symbol"
    close = BusinessDay.objects.filter(date=OuterRef("day")).values("closed_at")
    latest = (
        SettlementPrice.objects.filter(
            instrument__product__symbol__in=_BY_FUTURE, price_ticks__isnull=False
        )
        .annotate(as_of=Subquery(close))
        .filter(as_of__lte=now)
        .order_by(symbol, "-day", "instrument__last_trading_day")
        .distinct(symbol)
        .select_related("instrument__product")
    )
    prices = []
    for settled in latest:
        product = settled.instrument.product
        asset, usd_per_unit = _BY_FUTURE[product.symbol]
        usd = trimmed(product.price(settled.price_ticks or 0) * usd_per_unit, least_places=2)
        prices.append((asset, Price(usd, f"{settled.name} settlement", settled.as_of)))
    return prices
