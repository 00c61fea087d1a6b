"""Stress scenarios: which prices, rates and volatilities move, and how far."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from fractions import Fraction

from contracts.models import Product, SpotRate
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_moment
from core.locks import changing_book
from core.money import USD, from_cents, nearest, trimmed
from core.refusals import Refusal
from margin.adequacy.histories import Source, curves_of, nearest_in_both
from margin.models import StressScenario

LONGEST_NAME = 80
_MOST_VOLATILITY_SHOCK = 10_000
_SHOCK = re.compile(r"([-+]?[0-9]{1,9}(?:\.[0-9]{1,8})?) ?(%?)")
# What there is before risk staff add their own: each class of product, down and up so many percent.
_STANDARD = (
    ("Energy", Product.AssetClass.ENERGY, 30),
    ("Metals", Product.AssetClass.METAL, 15),
    ("Currencies", Product.AssetClass.CURRENCY, 8),
    ("Equities", Product.AssetClass.EQUITY, 15),
)
# Volatility rises by the first percent of itself with each of those, and moves alone by the others.
_WITH_PRICES, _VOLATILITY_ALONE = 50, {"down": -50, "up": 100}


@dataclass(frozen=True)
class Shock:
    """A change in quote units, or in percent of the price's size: a fall lowers a negative one."""

    size: Decimal
    is_percent: bool

    @classmethod
    def parse(cls, text: str, *, field: str = "") -> "Shock":
        if found := _SHOCK.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-")):
            return cls(Decimal(found[1]), bool(found[2]))
        raise Refusal("bad_shock", "Write a change like -10% or +2.50.", field=field)

    def __str__(self) -> str:
        return f"{self.size:+f}{'%' * self.is_percent}"


@dataclass(frozen=True)
class Scenario:
    """`volatilities` are by the symbol of the future, in points or in percent of themselves."""

    name: str
    prices: dict[str, Shock]
    rates: dict[str, Shock]
    volatilities: dict[str, Shock] = field(default_factory=dict)

    @property
    def sides(self) -> dict[str, dict[str, Shock]]:
        return {"prices": self.prices, "rates": self.rates, "volatilities": self.volatilities}


def futures() -> list[Product]:
    """An option moves with its future."""
    return list(Product.objects.filter(underlying=None))


def optioned_futures() -> list[Product]:
    return list(Product.objects.filter(option_products__isnull=False).distinct())


def foreign_currencies() -> list[str]:
    return sorted(set(Product.objects.values_list("currency", flat=True)) - {USD})


def scenarios() -> dict[str, Scenario]:
    """By name, in its order."""
    found = {scenario.name: scenario for scenario in _standard_scenarios()}
    for row in StressScenario.objects.order_by("id"):
        sides = (
            {subject: Shock.parse(text) for subject, text in sorted(shocks.items())}
            for shocks in (row.prices, row.rates, row.volatilities)
        )
        found[row.name] = Scenario(row.name, *sides)
    return {name: each for name, each in sorted(found.items()) if any(each.sides.values())}


def save_scenario(
    *,
    name: str,
    prices: Mapping[str, str],
    rates: Mapping[str, str],
    stamp: Stamp,
    volatilities: Mapping[str, str] | None = None,
) -> Scenario:
    """Add one, or replace the one of this name. A refusal names `prices.DG` or `rates.EUR`."""
    if not name.isprintable() or not 0 < len(name) <= LONGEST_NAME:
        raise Refusal("bad_name", f"Give a name of 1 to {LONGEST_NAME} letters.", field="name")
    symbols = [each.symbol for each in futures()]
    scenario = Scenario(
        name,
        _parsed(prices, "prices", symbols),
        _parsed(rates, "rates", foreign_currencies()),
        _parsed(volatilities or {}, "volatilities", [each.symbol for each in optioned_futures()]),
    )
    for symbol, shock in scenario.volatilities.items():
        if shock.size <= -100 or shock.size > _MOST_VOLATILITY_SHOCK:
            message = f"Give points or a percentage above -100, up to {_MOST_VOLATILITY_SHOCK:,}."
            raise Refusal("bad_shock", message, field=f"volatilities.{symbol}")
    for currency, shock in scenario.rates.items():
        if not shock.is_percent or shock.size <= -100:
            message = "A rate changes by a percentage, which must be above -100%."
            raise Refusal("bad_shock", message, field=f"rates.{currency}")
    if not scenario.prices and not scenario.volatilities:
        message = "Move at least one price or volatility. A rate only converts what they lose."
        raise Refusal("no_shock", message)
    _store(scenario, "stress scenario saved", stamp)
    return scenario


def save_historical_scenario(
    *, name: str, first_day: date, last_day: date, stamp: Stamp
) -> Scenario:
    """What each price and rate did between two closes. One with no history then stays put."""
    if first_day >= last_day:
        raise Refusal("bad_period", "The second day must be after the first.", field="last_day")
    moved = {p.symbol: _price_shock(p, first_day, last_day) for p in futures()}
    prices = {symbol: str(shock) for symbol, shock in moved.items() if shock}
    if not prices:
        message = (
            f"No product has a price of one contract on both {first_day} and {last_day}. "
            "Upload a history on its backtest page."
        )
        raise Refusal("no_history", message, field="first_day")
    rates = {}
    for currency in foreign_currencies():
        old, new = (_last_spot(currency, day) for day in (first_day, last_day))
        if old and new:
            rates[currency] = str(_in_percent(Fraction(old), Fraction(new)))
    return save_scenario(name=name, prices=prices, rates=rates, stamp=stamp)


def remove_scenario(*, name: str, stamp: Stamp) -> None:
    _store(Scenario(name, {}, {}), "stress scenario removed", stamp)


def _store(scenario: Scenario, action: str, stamp: Stamp) -> None:
    def written(of: Scenario) -> dict[str, dict[str, str]]:
        sides = {side: its for side, its in of.sides.items() if its or side != "volatilities"}
        return {side: {k: str(v) for k, v in shocks.items()} for side, shocks in sides.items()}

    with changing_book():
        before = written(scenarios().get(scenario.name, Scenario(scenario.name, {}, {})))
        if (after := written(scenario)) != before:
            entered = {"entered_at": stamp.at, "entered_by": stamp.actor}
            StressScenario.objects.create(name=scenario.name, **after, **entered)
            audit_log.record(stamp, action, scenario.name, before=before, after=after)


def _parsed(texts: Mapping[str, str], side: str, known: list[str]) -> dict[str, Shock]:
    if unknown := sorted(set(texts) - set(known)):
        message = f"{unknown[0]!r} is not one of: {', '.join(known)}."
        raise Refusal("unknown_subject", message, field=side)
    return {key: Shock.parse(text, field=f"{side}.{key}") for key, text in sorted(texts.items())}


def _standard_scenarios() -> list[Scenario]:
    products, currencies = futures(), foreign_currencies()
    optioned, found = optioned_futures(), []
    rise = Shock(Decimal(_WITH_PRICES), is_percent=True)
    for label, asset_class, percent in _STANDARD:
        for way, sign in (("down", -1), ("up", 1)):
            shock = Shock(Decimal(sign * percent), is_percent=True)
            moves_rates = asset_class == Product.AssetClass.CURRENCY
            # A future on the dollar itself rises as the other currency falls.
            inverse = Shock(-shock.size, is_percent=True)
            prices = {
                p.symbol: inverse if moves_rates and p.size.startswith(f"{USD} ") else shock
                for p in products
                if p.asset_class == asset_class
            }
            rates = dict.fromkeys(currencies if moves_rates else [], shock)
            volatilities = {each.symbol: rise for each in optioned if each.symbol in prices}
            found.append(Scenario(f"{label} {way} {percent}%", prices, rates, volatilities))
    for way, percent in _VOLATILITY_ALONE.items():
        alone = {each.symbol: Shock(Decimal(percent), is_percent=True) for each in optioned}
        found.append(Scenario(f"Volatility {way} {abs(percent)}%", {}, {}, alone))
    return found


def _price_shock(product: Product, first_day: date, last_day: date) -> Shock | None:
    for source in Source:
        curves = curves_of(product, source)
        before, after = curves.get(first_day, {}), curves.get(last_day, {})
        if (contract := nearest_in_both(before, after)) is not None:
            old, new = before[contract], after[contract]
            # Through zero a percentage means nothing.
            if min(old, new) <= 0:
                return Shock(product.price(new - old), is_percent=False)
            return _in_percent(Fraction(old), Fraction(new))
    return None


def _in_percent(old: Fraction, new: Fraction) -> Shock:
    return Shock(trimmed(from_cents(nearest((new / old - 1) * 10_000))), is_percent=True)


def _last_spot(currency: str, day: date) -> Decimal | None:
    within = dubai_moment(day, time.min), dubai_moment(day, time.max)
    rates = SpotRate.objects.in_force().filter(currency=currency, as_of__range=within)
    return rates.order_by("as_of", "id").values_list("usd_rate", flat=True).last()
