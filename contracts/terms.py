"""A product's terms on a given day, folded from its dated changes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from contracts.calendars import Calendars, add_months
from contracts.expiry_rules import ExpiryRule, MonthCycle
from contracts.models import Product, TermsChange
from contracts.options.strikes import StrikeRule

FEES = ("trade", "clearing", "sca")
FEE_PLACES = 6

PHRASE_TERMS = (
    "months",
    "last_trading_day",
    "final_price",
    "delivery",
    "settlement_method",
    "strikes",
)
AMOUNT_TERMS = (
    "initial_margin",
    "dynamic_band",
    "static_band",
    "trade_fee",
    "clearing_fee",
    "sca_fee",
    "flat_spread_band",
    "static_band_percent",
)
COUNT_TERMS = ("max_lots", "max_lots_bank", "max_spread_lots", "strikes_each_side")


class PriceProcedure(StrEnum):
    AMENDED = "amended"
    ORIGINAL = "original"


class Delivery(StrEnum):
    CASH = "cash"
    PHYSICAL = "physical"


@dataclass(frozen=True)
class FinalPriceRule:
    """Entered; an RBI rate, or a number over one; or another's price, perhaps times such a rate."""

    numerator: int | None = None
    source_symbol: str | None = None
    rbi_currency: str | None = None

    @classmethod
    def parse(cls, phrase: str) -> "FinalPriceRule":
        phrase = " ".join(phrase.upper().split())
        if phrase == "ENTERED":
            return cls()
        if found := re.fullmatch(r"([1-9][0-9]{0,6}) ?/ ?RBI (USD|EUR|GBP|JPY)", phrase):
            return cls(numerator=int(found[1]), rbi_currency=found[2])
        if found := re.fullmatch(r"RBI (USD|EUR|GBP|JPY)", phrase):
            return cls(rbi_currency=found[1])
        if found := re.fullmatch(r"THAT OF (\w+)", phrase):
            return cls(source_symbol=found[1])
        if found := re.fullmatch(r"(\w+) FINAL X RBI (USD|EUR|GBP|JPY)", phrase):
            return cls(source_symbol=found[1], rbi_currency=found[2])
        raise ValueError(
            "write 'entered', or a formula like '10000 / RBI USD', 'that of DWTI' or "
            "'DWTI final x RBI USD', or a rate alone, like 'RBI USD'"
        )


@dataclass(frozen=True)
class Terms:
    """Margin is per lot in the trading currency, bands in quote units, fees per lot in USD."""

    months: str
    last_trading_day: str
    initial_margin: Decimal
    max_lots: int
    max_lots_bank: int
    trade_fee: Decimal
    clearing_fee: Decimal
    sca_fee: Decimal
    final_price: str = "entered"
    delivery: str = Delivery.CASH
    settlement_method: str = PriceProcedure.AMENDED
    dynamic_band: Decimal = Decimal(0)  # zero means no band
    static_band: Decimal = Decimal(0)
    flat_spread_band: Decimal = Decimal(0)  # around zero, where a spread buys the far month
    max_spread_lots: int = 0  # zero means no limit beyond the other two
    static_band_percent: Decimal = Decimal(0)  # of the reference price
    strikes: str = ""  # of an option
    strikes_each_side: int = 0

    @classmethod
    def fold(cls, changes: Iterable[TermsChange], day: date) -> "Terms":
        values: dict[str, Any] = {}
        for change in changes:
            if change.effective_from <= day:
                values |= change.values
        values |= {name: Decimal(values[name]) for name in AMOUNT_TERMS if name in values}
        return cls(**values)

    @property
    def cycle(self) -> MonthCycle:
        return MonthCycle.parse(self.months)

    @property
    def strike_rule(self) -> StrikeRule:
        return StrikeRule.parse(self.strikes)

    @property
    def final_price_rule(self) -> FinalPriceRule:
        return FinalPriceRule.parse(self.final_price)

    def static_band_ticks(self, product: Product, reference_ticks: int | None) -> int:
        """The narrower of the fixed band and the percent one, or zero for none."""
        widths = [self.static_band] if self.static_band else []
        if self.static_band_percent and reference_ticks is not None:
            widths.append(abs(product.price(reference_ticks)) * self.static_band_percent / 100)
        return product.band_ticks(min(widths)) if widths else 0

    def fee(self, name: str) -> Decimal:
        return getattr(self, f"{name}_fee")


def terms_on(product: Product, day: date) -> Terms:
    """Makes no query where the product came with `prefetch_related("changes")`."""
    prefetched = getattr(product, "_prefetched_objects_cache", {}).get("changes")
    if prefetched is None:
        return Terms.fold(product.changes.all(), day)
    # A run asks hundreds of times. These are kept with the rows, and so go when those do.
    folded = vars(prefetched).setdefault("folded_terms", {})
    in_force = sum(change.effective_from <= day for change in prefetched)
    if in_force not in folded:
        folded[in_force] = Terms.fold(prefetched, day)
    return folded[in_force]


def is_in_cycle(part: MonthCycle, product: Product, month: date) -> bool:
    """Where a change of terms has come by that month, the new cycle alone decides."""
    terms = terms_on(product, month)
    early = ExpiryRule.parse(terms.last_trading_day).months_before_delivery
    delivery, parts = add_months(month, early).month, terms.cycle.parts
    return any(delivery in each.delivery_months for each in ([part] if part in parts else parts))


def expiry_by_rule(product: Product, month: date, calendars: Calendars) -> date | None:
    """The last trading day that the rule puts in this month, if it puts one there."""
    terms = terms_on(product, month)
    rule = ExpiryRule.parse(terms.last_trading_day)
    delivery = add_months(month, rule.months_before_delivery).month
    if not any(delivery in part.delivery_months for part in terms.cycle.parts):
        return None
    return rule.last_trading_day(calendars, month)
