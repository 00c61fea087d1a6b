"""Gives a new home its products and trading hours, and an older one the products it lacks."""

import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from contracts.days import current_day
from contracts.hooks import AFTER_PRODUCTS_SHIPPED
from contracts.listings import Listings
from contracts.models import Product, TradingHours
from contracts.products import define_product
from core import clock
from core.audit_log import Stamp
from core.locks import changing_book

CATALOGUE = "catalogue"
_SHIPPED_LATER = ("flat_spread_band", "max_spread_lots")


def install_catalogue() -> None:
    """A product that staff made under a shipped symbol stays as they made it."""
    if not _lacking():
        return
    with changing_book():
        # Another process may have been first to the lock.
        if symbols := _lacking():
            _install(symbols, Stamp(CATALOGUE, clock.now()))


def catalogue_terms() -> dict[str, dict[str, Any]]:
    """Each product's first terms: its own, over its family's, over the common ones."""
    catalogue = _read()
    futures = {
        symbol: catalogue["common"] | catalogue["families"][own.pop("family")] | own
        for symbol, own in catalogue["products"].items()
    }
    return futures | catalogue["options"]


def shipped_terms_not_set(product: Product) -> dict[str, str]:
    """An older home does not get stricter terms by itself, so its staff are told of them."""
    ever_set = {name for change in product.changes.all() for name in change.values}
    return {n: v for n, v in _later_terms().get(product.symbol, {}).items() if n not in ever_set}


@cache
def _later_terms() -> dict[str, dict[str, str]]:
    return {
        symbol: {name: str(terms[name]) for name in _SHIPPED_LATER if name in terms}
        for symbol, terms in catalogue_terms().items()
    }


def _read() -> dict[str, Any]:
    text = Path(__file__).with_name("catalogue.toml").read_text(encoding="utf-8")
    return tomllib.loads(text, parse_float=Decimal)


def _lacking() -> list[str]:
    present = set(Product.objects.values_list("symbol", flat=True))
    return [symbol for symbol in _later_terms() if symbol not in present]


def _install(symbols: list[str], stamp: Stamp) -> None:
    catalogue, terms = _read(), catalogue_terms()
    if not Product.objects.exists():
        entered = {"entered_at": stamp.at, "entered_by": stamp.actor}
        TradingHours.objects.create(effective_from=date.min, **entered, **catalogue["hours"])
    for symbol in symbols:
        define_product(symbol=symbol, effective_from=None, values=terms[symbol], stamp=stamp)
    for change in catalogue["changes"]:
        symbol, effective_from = change.pop("symbol"), change.pop("effective_from")
        if symbol in symbols:
            define_product(symbol=symbol, effective_from=effective_from, values=change, stamp=stamp)
    for follow in AFTER_PRODUCTS_SHIPPED:
        follow(symbols, stamp)
    if today := current_day():
        listings = Listings()
        for symbol in symbols:
            listings.list_product(listings.products[symbol], today)
