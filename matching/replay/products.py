"""The catalogue's products, read straight from its file."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from contracts.catalogue import catalogue_terms
from contracts.models import Product
from matching.engine.commands import DefineProduct


@dataclass(frozen=True)
class ReplayProduct:
    quotes: Product  # Never saved. It turns prices into ticks and back.
    definition: DefineProduct
    underlying: str = ""  # The symbol of an option's future.


def catalogue_products() -> dict[str, ReplayProduct]:
    """An option has its future's terms where it gives none."""
    terms = catalogue_terms()
    return {
        symbol: _product(symbol, terms.get(values.get("underlying", ""), {}) | values)
        for symbol, values in terms.items()
    }


def _product(symbol: str, values: dict[str, Any]) -> ReplayProduct:
    quotes = Product(symbol=symbol, tick=Decimal(values["tick"]))
    definition = DefineProduct(
        time_us=0,
        product=symbol,
        tick_value=str(values["tick_value"]),
        currency=values["currency"],
        static_band_ticks=quotes.ticks(values.get("static_band", 0)),
        dynamic_band_ticks=quotes.ticks(values.get("dynamic_band", 0)),
        max_lots=values["max_lots"],
        max_lots_bank=values["max_lots_bank"],
        static_band_bps=int(values.get("static_band_percent", 0) * 100),
    )
    return ReplayProduct(quotes, definition, values.get("underlying", ""))
