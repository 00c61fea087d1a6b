"""The catalogue's products, read straight from its file."""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from importlib.resources import files
from typing import Any

from contracts.models import Product
from matching.engine.commands import DefineProduct


@dataclass(frozen=True)
class ReplayProduct:
    quotes: Product  # Never saved. It turns prices into ticks and back.
    definition: DefineProduct


def catalogue_products() -> dict[str, ReplayProduct]:
    text = files("contracts").joinpath("catalogue.toml").read_text(encoding="utf-8")
    catalogue = tomllib.loads(text, parse_float=Decimal)
    return {
        symbol: _product(symbol, catalogue["common"] | catalogue["families"][own["family"]] | own)
        for symbol, own in catalogue["products"].items()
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
    )
    return ReplayProduct(quotes, definition)
