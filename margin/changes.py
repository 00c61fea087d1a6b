"""Risk staff's changes to margin parameters. A settled day keeps those it was settled with."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from approvals.notifications import notify, users_with
from contracts.calendars import ONE_DAY
from contracts.days import check_unsettled, settled_through
from contracts.models import Product
from contracts.products import define_product
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.money import places, trimmed
from core.permissions import Permission
from core.refusals import Refusal
from margin.models import CreditChange, ParameterChange
from margin.parameters import OPTION_PARAMETERS, PARAMETERS, Credit, ProductParameters, credits_on

# The largest value of each, and its most decimal places.
_BOUNDS = {
    "rate": (999_999_999, 6),
    "spread_benefit": (100, 2),
    "extra_margin": (999_999_999, 2),
    "delivery_multiple": (100, 2),
    "volatility_scan": (100, 2),
    "short_option_minimum": (999_999_999, 2),
    "percent": (100, 2),
}
_MOST_LOTS = 10_000
# The second of each is the product that shipped with the credit.
_SHIPPED_CREDITS = (Credit("DINR", "DINRM", Decimal(100), 1, 10),)


def parameters_of(product: Product, day: date) -> ProductParameters:
    return ProductParameters.fold(product, ParameterChange.objects.filter(product=product), day)


def parameters_for(product: Product) -> tuple[str, ...]:
    """The names of those that bear on a future."""
    return PARAMETERS + OPTION_PARAMETERS * product.option_products.exists()


def check_is_future(product: Product, field: str) -> None:
    if product.is_option:
        message = f"{product} is margined with its future, so choose {product.underlying}."
        raise Refusal("is_an_option", message, field=field)


def change_parameters(
    *, product: Product, effective_from: date, values: Mapping[str, Decimal], stamp: Stamp
) -> bool:
    """Set those of `parameters_for` it that are given, and say whether any differed."""
    check_is_future(product, "product")
    for name, value in values.items():
        _check(name, value)
        if name not in parameters_for(product):
            raise Refusal("no_options", f"There are no options on {product}.", field=name)
    with changing_book():
        check_unsettled(effective_from, settled_through(), field="effective_from")
        current = parameters_of(Product.objects.get(pk=product.pk), effective_from)
        changed = {n: trimmed(v) for n, v in values.items() if getattr(current, n) != v}
        own = {name: f"{value:f}" for name, value in changed.items() if name != "rate"}
        if "rate" in changed:
            rate = {"initial_margin": changed["rate"]}
            symbol = product.symbol
            define_product(symbol=symbol, effective_from=effective_from, values=rate, stamp=stamp)
        if own:
            ParameterChange.objects.create(
                product=product, effective_from=effective_from, values=own, **_entered(stamp)
            )
            before = {name: getattr(current, name) for name in own}
            after = {**own, "effective_from": effective_from}
            audit_log.record(stamp, "margin changed", product, before=before, after=after)
        return bool(changed)


def set_credit(
    *,
    first: Product,
    second: Product,
    percent: Decimal,
    effective_from: date,
    stamp: Stamp,
    first_lots: int | None = None,
    second_lots: int | None = None,
) -> bool:
    """Zero ends a credit. Lots that are not given stay as they were. Says whether it differed."""
    _check("percent", percent)
    check_is_future(first, "first")
    check_is_future(second, "second")
    for field, count in (("first_lots", first_lots), ("second_lots", second_lots)):
        if count is not None and not 1 <= count <= _MOST_LOTS:
            raise Refusal("bad_parameter", f"Give from 1 to {_MOST_LOTS:,} lots.", field=field)
    if first == second:
        message = "A credit is between two products. Within one, set the spread benefit."
        raise Refusal("same_product", message, field="second")
    if second.symbol < first.symbol:
        first, first_lots, second, second_lots = second, second_lots, first, first_lots
    with changing_book():
        check_unsettled(effective_from, settled_through(), field="effective_from")
        # A credit that was ended keeps its ratio for when it is set again.
        its = CreditChange.objects.filter(first=first, second=second)
        last = its.filter(effective_from__lte=effective_from).last() or CreditChange()
        percents = {(c.first, c.second): c.percent for c in credits_on(effective_from)}
        before: dict[str, Any] = {
            "percent": percents.get((first.symbol, second.symbol), Decimal(0))
        }
        values: dict[str, Any] = {"percent": percent}
        old = {"first_lots": last.first_lots, "second_lots": last.second_lots}
        new = {
            "first_lots": first_lots or last.first_lots,
            "second_lots": second_lots or last.second_lots,
        }
        if {*old.values(), *new.values()} != {1}:
            before, values = before | old, values | new
        if before == values:
            return False
        values["effective_from"] = effective_from
        CreditChange.objects.create(first=first, second=second, **values, **_entered(stamp))
        subject = f"{first} and {second}"
        audit_log.record(stamp, "credit changed", subject, before=before, after=values)
        return True


def set_shipped_credits(symbols: Sequence[str], stamp: Stamp) -> None:
    """Only for a product that the catalogue made, and from the first day that is not settled."""
    last = settled_through()
    for credit in _SHIPPED_CREDITS:
        if credit.second in symbols:
            set_credit(
                first=Product.objects.get(symbol=credit.first),
                second=Product.objects.get(symbol=credit.second),
                percent=credit.percent,
                first_lots=credit.first_lots,
                second_lots=credit.second_lots,
                effective_from=last + ONE_DAY if last else date.min,
                stamp=stamp,
            )


def tell_risk_of_product(symbol: str, initial_margin: Decimal, stamp: Stamp) -> None:
    """A product cannot exist without a first figure, so whoever adds it gives one."""
    text = f"{stamp.actor} added {symbol} with an initial margin of {initial_margin:,f}. Check it."
    risk = users_with(Permission.MANAGE_RISK, None)
    notify(risk, text, path=f"/margin/parameters/{symbol}/", now=stamp.at)


def _check(name: str, value: Decimal) -> None:
    largest, most_places = _BOUNDS[name]
    if not 0 <= value <= largest or places(value) > most_places:
        message = f"Give a figure from 0 to {largest:,}, to at most {most_places} decimal places."
        raise Refusal("bad_parameter", message, field=name)


def _entered(stamp: Stamp) -> dict[str, object]:
    return {"entered_at": stamp.at, "entered_by": stamp.actor}
