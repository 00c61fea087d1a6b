"""Risk staff's changes to margin parameters. A settled day keeps those it was settled with."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from approvals.notifications import notify, users_with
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
from margin.parameters import ProductParameters, credits_on

# The largest value of each, and its most decimal places.
_BOUNDS = {
    "rate": (999_999_999, 6),
    "spread_benefit": (100, 2),
    "extra_margin": (999_999_999, 2),
    "delivery_multiple": (100, 2),
    "percent": (100, 2),
}


def parameters_of(product: Product, day: date) -> ProductParameters:
    return ProductParameters.fold(product, ParameterChange.objects.filter(product=product), day)


def change_parameters(
    *, product: Product, effective_from: date, values: Mapping[str, Decimal], stamp: Stamp
) -> bool:
    """Set those of `PARAMETERS` that are given, and say whether any differed."""
    for name, value in values.items():
        _check(name, value)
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
    *, first: Product, second: Product, percent: Decimal, effective_from: date, stamp: Stamp
) -> bool:
    """Zero ends a credit. Says whether the figure differed."""
    _check("percent", percent)
    if first == second:
        message = "A credit is between two products. Within one, set the spread benefit."
        raise Refusal("same_product", message, field="second")
    first, second = sorted((first, second), key=lambda product: product.symbol)
    with changing_book():
        check_unsettled(effective_from, settled_through(), field="effective_from")
        percents = {(c.first, c.second): c.percent for c in credits_on(effective_from)}
        before = percents.get((first.symbol, second.symbol), Decimal(0))
        if before == percent:
            return False
        values = {"percent": percent, "effective_from": effective_from}
        CreditChange.objects.create(first=first, second=second, **values, **_entered(stamp))
        subject = f"{first} and {second}"
        audit_log.record(stamp, "credit changed", subject, before={"percent": before}, after=values)
        return True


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
