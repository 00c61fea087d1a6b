"""Gives a new home its products and trading hours."""

import tomllib
from datetime import date
from decimal import Decimal
from pathlib import Path

from contracts.models import Product, TradingHours
from contracts.products import define_product
from core import clock
from core.audit_log import Stamp
from core.locks import changing_book

CATALOGUE = "catalogue"


def install_catalogue() -> None:
    if Product.objects.exists():
        return
    with changing_book():
        # Another process may have been first to the lock.
        if not Product.objects.exists():
            _install(Stamp(CATALOGUE, clock.now()))


def _install(stamp: Stamp) -> None:
    text = Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8")
    catalogue = tomllib.loads(text, parse_float=Decimal)
    TradingHours.objects.create(
        effective_from=date.min, entered_at=stamp.at, entered_by=stamp.actor, **catalogue["hours"]
    )
    for symbol, own in catalogue["products"].items():
        values = catalogue["common"] | catalogue["families"][own.pop("family")] | own
        define_product(symbol=symbol, effective_from=None, values=values, stamp=stamp)
    for change in catalogue["changes"]:
        symbol, effective_from = change.pop("symbol"), change.pop("effective_from")
        define_product(symbol=symbol, effective_from=effective_from, values=change, stamp=stamp)
