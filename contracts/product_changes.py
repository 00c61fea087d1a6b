"""The one way to add and change products, from a file, a form or the API."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max

from contracts.days import current_day, settled_through
from contracts.hooks import AFTER_PRODUCT_ADDED
from contracts.instruments import follow_rules
from contracts.models import Product, TermsChange
from contracts.products import define_product
from contracts.terms import terms_on
from core.audit_log import Stamp
from core.loading import Effect
from core.locks import changing_book
from core.refusals import Forbidden, Refusal


@contextmanager
def changing_products(stamp: Stamp, *, may_set_margin: bool = True) -> Iterator["ProductChanges"]:
    """One transaction. At its end instruments follow the new rules, and `notes` says how."""
    with changing_book():
        changes = ProductChanges(stamp, may_set_margin=may_set_margin)
        known = TermsChange.objects.aggregate(last=Max("id", default=0))["last"]
        yield changes
        if changes.changed_anything:
            changes.notes += _dated_back(known) + follow_rules(stamp=stamp)


class ProductChanges:
    """Values are named as the columns of `load products` are. An empty one changes nothing."""

    def __init__(self, stamp: Stamp, *, may_set_margin: bool = True) -> None:
        self._stamp, self._may_set_margin = stamp, may_set_margin
        self.changed_anything = False
        self.notes: list[str] = []

    def define(
        self, *, symbol: str, effective_from: date | None, values: Mapping[str, Any]
    ) -> Effect:
        given = {name: value for name, value in values.items() if value not in (None, "")}
        if "initial_margin" in given and not self._may_set_margin:
            _check_margin_stays(symbol, effective_from, given["initial_margin"])
        effect = define_product(
            symbol=symbol, effective_from=effective_from, values=given, stamp=self._stamp
        )
        if effect is Effect.ADDED and not self._may_set_margin and "underlying" not in given:
            for tell in AFTER_PRODUCT_ADDED:
                tell(symbol, given["initial_margin"], self._stamp)
        self.changed_anything |= effect is not Effect.UNCHANGED
        return effect

    def add(self, *, symbol: str, asset_class: str = "", **values: Any) -> Effect:
        if Product.objects.filter(symbol=symbol).exists():
            raise Refusal("product_exists", f"{symbol} is a product already", field="symbol")
        values["class"] = asset_class
        return self.define(symbol=symbol, effective_from=None, values=values)


def _dated_back(known_id: int) -> list[str]:
    """A product that has never had a price can take such terms. Its settled days keep their own."""
    if (last := settled_through()) is None:
        return []
    older = TermsChange.objects.filter(pk__lte=known_id).values("product")
    added = TermsChange.objects.filter(pk__gt=known_id, effective_from__lte=last, product__in=older)
    symbols = ", ".join(sorted(set(added.values_list("product__symbol", flat=True))))
    note = f"Days up to {last} are settled. The new terms of {symbols} count from {current_day()}."
    return [note] if symbols else []


def _check_margin_stays(symbol: str, day: date | None, margin: Decimal) -> None:
    product = Product.objects.filter(symbol=symbol).first()
    if product and terms_on(product, day or TermsChange.FROM_THE_START).initial_margin != margin:
        refusal = Forbidden("Only risk staff change initial margin, under margin parameters.")
        refusal.field = "initial_margin"
        raise refusal
