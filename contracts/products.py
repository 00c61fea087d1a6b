"""Adding products and changing their terms."""

import re
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q

from contracts.days import settled_through
from contracts.expiry_rules import ExpiryRule, MonthCycle
from contracts.models import (
    BasePrice,
    ClosingQuote,
    EnteredPrice,
    Product,
    TermsChange,
)
from contracts.option_products import (
    check_option_terms,
    check_options_can_follow,
    with_futures_terms,
)
from contracts.options.strikes import MOST_EACH_SIDE, StrikeRule
from contracts.prices_in_force import priced
from contracts.terms import (
    AMOUNT_TERMS,
    COUNT_TERMS,
    FEE_PLACES,
    PHRASE_TERMS,
    Delivery,
    FinalPriceRule,
    PriceProcedure,
    Terms,
    terms_on,
)
from core import audit_log
from core.audit_log import Stamp
from core.loading import Effect, one_of
from core.money import places, trimmed
from core.refusals import Refusal

# By the column that gives each, the fields of `Product`, which do not vary by date.
IDENTITY = {
    "name": "name",
    "class": "asset_class",
    "currency": "currency",
    "size": "size",
    "quote": "quote",
    "tick": "tick",
    "tick_value": "tick_value",
    "launched_on": "launched_on",
    "first_expiry_from": "first_expiry_from",
    "assumed": "assumed",
}
_FIXED_ONCE_PRICED = ("class", "currency", "tick", "tick_value")
_SHARED_WITH_OPTIONS = ("asset_class", "currency", "tick", "tick_value", "step")
_TICKS = ("tick", "tick_value", "final_tick")
_REQUIRED = (
    "name",
    *_FIXED_ONCE_PRICED,
    *(term.name for term in fields(Terms) if term.default is MISSING),
)
_RULES: dict[str, Callable[[str], object]] = {
    "months": MonthCycle.parse,
    "last_trading_day": ExpiryRule.parse,
    "final_price": FinalPriceRule.parse,
    "strikes": StrikeRule.parse,
}
_CHOICES: dict[str, list[str]] = {
    "class": Product.AssetClass.values,
    "delivery": list(Delivery),
    "settlement_method": list(PriceProcedure),
}
_TICK_PLACES = 8
_MOST_STEP = 1000
_LARGEST_AMOUNT = 10**9


def define_product(
    *, symbol: str, effective_from: date | None, values: Mapping[str, Any], stamp: Stamp
) -> Effect:
    """Add a product or change the given values. With no date, they are its terms from the start.

    Call it inside `changing_book()`.
    """
    values = {name: _checked(name, value, symbol) for name, value in values.items()}
    product = Product.objects.filter(symbol=symbol).first()
    future = check_option_terms(symbol, product, values, effective_from)
    if future and product is None:
        values = with_futures_terms(future, values, effective_from)
    identity = {field: values[column] for column, field in IDENTITY.items() if column in values}
    terms = {n: values[n] for n in (*PHRASE_TERMS, *AMOUNT_TERMS, *COUNT_TERMS) if n in values}
    if product is None:
        _check_new(symbol, values)
        identity |= _stored_ticks(values) | {"underlying": future}
        product = Product.objects.create(
            symbol=symbol, **{"launched_on": effective_from} | identity
        )
        _append_terms(product, TermsChange.FROM_THE_START, terms, stamp)
        audit_log.record(stamp, "product added", product, after=values)
        return Effect.ADDED

    published = published_identity(product)
    published["final_tick"] = product.price(1)
    for column in (*_FIXED_ONCE_PRICED, "final_tick"):
        if values.get(column, published[column]) == published[column]:
            continue
        if _has_prices(product):
            message = f"{symbol} has prices or trades, so its {column} is fixed: add a new product"
            raise Refusal("product_in_use", message, field=column)
        check_options_can_follow(product, column)
    if values.keys() & set(_TICKS):
        identity |= _stored_ticks(published | {"final_tick": product.final_tick} | values)
    effective_from = effective_from or TermsChange.FROM_THE_START
    current = terms_on(product, effective_from)
    changed = {n: v for n, v in terms.items() if not _same(getattr(current, n), v)}
    if changed:
        _check_not_settled(product, effective_from)
        _append_terms(product, effective_from, changed, stamp)
        before = {name: getattr(current, name) for name in changed}
        after = changed | {"effective_from": effective_from}
        audit_log.record(stamp, "terms changed", product, before=before, after=after)
    shared = {name: identity[name] for name in _SHARED_WITH_OPTIONS if name in identity}
    for option in product.option_products.all():
        audit_log.update(stamp, option, **shared)
    return Effect.of_update(audit_log.update(stamp, product, **identity) or bool(changed))


def published_identity(product: Product) -> dict[str, Any]:
    """By the columns of `IDENTITY`."""
    identity = {column: getattr(product, field) for column, field in IDENTITY.items()}
    return identity | {"tick": product.trading_tick, "tick_value": product.trading_tick_value}


def _stored_ticks(values: Mapping[str, Any]) -> dict[str, Any]:
    """Prices are stored in final ticks, so that a final price is a whole number of them too."""
    tick, value = Decimal(values["tick"]), Decimal(values["tick_value"])
    finest = Decimal(values.get("final_tick") or tick)
    step, left_over = divmod(tick, finest)
    if left_over or step > _MOST_STEP or places(trimmed(value / step)) > _TICK_PLACES:
        message = (
            f"'{finest:f}': must go into the tick, {tick:f}, up to {_MOST_STEP:,} whole times, "
            f"and be worth an amount of at most {_TICK_PLACES} places"
        )
        raise Refusal("bad_term", message, field="final_tick")
    return {"tick": finest, "tick_value": value / step, "step": int(step)}


def _checked(name: str, value: Any, symbol: str) -> Any:
    def refuse(cause: str) -> Refusal:
        return Refusal("bad_term", f"'{value}': {cause}", field=name)

    if name in _CHOICES:
        return one_of(value, _CHOICES[name], field=name)
    if name in _RULES:
        try:
            rule = _RULES[name](value)
        except ValueError as error:
            raise refuse(str(error)) from None
        source = getattr(rule, "source_symbol", None)
        if source and not Product.objects.exclude(symbol=symbol).filter(symbol=source).exists():
            raise refuse(f"there is no other product {source}")
    elif name == "currency" and not re.fullmatch("[A-Z]{3}", value):
        raise refuse("a currency is three letters")
    elif name == "static_band_percent":
        if not 0 <= value <= 100 or places(value) > 2:
            raise refuse("must be from 0 to 100, to 2 places")
    elif name in _TICKS:
        if not 0 < value < _LARGEST_AMOUNT or places(value) > _TICK_PLACES:
            raise refuse(f"must be above zero and below a billion, to {_TICK_PLACES} places")
    elif name in AMOUNT_TERMS:
        if not 0 <= value < _LARGEST_AMOUNT or places(value) > FEE_PLACES:
            raise refuse(f"must be zero or more and below a billion, to {FEE_PLACES} places")
    elif name == "strikes_each_side":
        if not 0 <= value <= MOST_EACH_SIDE:
            raise refuse(f"must be from 0 to {MOST_EACH_SIDE}")
    elif name in COUNT_TERMS and value < (least := 0 if name == "max_spread_lots" else 1):
        raise refuse(f"must be at least {least}")
    return value


def _check_new(symbol: str, values: Mapping[str, Any]) -> None:
    if not re.fullmatch("[A-Z][A-Z0-9]{0,11}", symbol):
        message = f"'{symbol}' is not a symbol: use up to 12 letters and digits"
        raise Refusal("bad_symbol", message, field="symbol")
    if lacking := [name for name in _REQUIRED if name not in values]:
        message = f"{symbol} is a new product, so it needs: {', '.join(lacking)}"
        raise Refusal("incomplete_product", message, field=lacking[0])


def _check_not_settled(product: Product, effective_from: date) -> None:
    last = settled_through()
    if last and effective_from <= last and priced().filter(instrument__product=product).exists():
        message = f"days up to {last} are settled: give an effective_from after that"
        raise Refusal("day_settled", message, field="effective_from")


def _has_prices(product: Product) -> bool:
    mine = Q(instrument__product=product)
    return (
        product.instruments.filter(last_traded_on__isnull=False).exists()
        or priced().filter(mine).exists()
        or EnteredPrice.objects.filter(mine).exists()
        or ClosingQuote.objects.filter(mine).exists()
        or BasePrice.objects.filter(mine).exists()
    )


def _same(current: object, new: object) -> bool:
    if isinstance(current, str) and isinstance(new, str):
        return current.lower().split() == new.lower().split()
    return current == new


def _append_terms(product: Product, day: date, values: Mapping[str, Any], stamp: Stamp) -> None:
    TermsChange.objects.create(
        product=product,
        effective_from=day,
        values={n: f"{v:f}" if isinstance(v, Decimal) else v for n, v in values.items()},
        entered_at=stamp.at,
        entered_by=stamp.actor,
    )
