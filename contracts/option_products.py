"""An option is on one lot of a future, ends with it, and has its currency and tick."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from contracts.days import current_day
from contracts.models import Product
from contracts.terms import FEES, Delivery, PriceProcedure, terms_on
from core.refusals import Refusal

LONGEST_SYMBOL = 8
USUAL_STRIKES_EACH_SIDE = 20
ONLY_FOR_OPTIONS = ("strikes", "strikes_each_side")
# Its margin comes from its future's, and its prices from the model.
NOT_FOR_OPTIONS = {
    "initial_margin": Decimal(0),
    "final_price": "entered",
    "delivery": Delivery.CASH.value,
    "settlement_method": PriceProcedure.AMENDED.value,
    "flat_spread_band": Decimal(0),
    "max_spread_lots": 0,
}
NOT_GIVEN_FOR_OPTIONS = (*NOT_FOR_OPTIONS, "last_trading_day", "static_band_percent")
_TAKEN_UNLESS_GIVEN = (
    "months",
    "dynamic_band",
    "static_band",
    "max_lots",
    "max_lots_bank",
    *(f"{fee}_fee" for fee in FEES),
)


def check_option_terms(
    symbol: str, product: Product | None, values: Mapping[str, Any], day: date | None
) -> Product | None:
    """Returns the future that the product is an option on, if it is one."""
    future = product.underlying if product else _future_named(symbol, values)
    if values.get("underlying", future and future.symbol) != (future and future.symbol):
        kind = f"an option on {future}" if future else "a future"
        message = f"{symbol} is {kind}, and stays so: add a new product"
        raise Refusal("product_in_use", message, field="underlying")
    if future is None:
        if given := next((name for name in ONLY_FOR_OPTIONS if values.get(name)), None):
            message = f"only an option has {given}: name its future under underlying"
            raise Refusal("bad_term", message, field=given)
        return None
    for name, fixed in _fixed(product or future, day).items():
        if values.get(name, fixed) != fixed:
            cause = "takes no" if name in NOT_FOR_OPTIONS else f"has {future}'s"
            raise Refusal("bad_term", f"an option {cause} {name}: leave it empty", field=name)
    return future


def with_futures_terms(
    future: Product, values: Mapping[str, Any], day: date | None
) -> dict[str, Any]:
    """All the values of a new option."""
    terms = terms_on(future, day or current_day() or date.max)
    usual = {name: getattr(terms, name) for name in _TAKEN_UNLESS_GIVEN} | {
        "size": f"1 lot of {future}",
        "quote": future.quote,
        "strikes_each_side": USUAL_STRIKES_EACH_SIDE,
    }
    return usual | dict(values) | _fixed(future, day)


def check_options_can_follow(future: Product, column: str) -> None:
    """A strike is stored in its future's ticks."""
    if option := future.option_products.filter(instruments__isnull=False).first():
        message = f"{option} lists strikes on {future}, so its {column} is fixed: add a new product"
        raise Refusal("product_in_use", message, field=column)


def _future_named(symbol: str, values: Mapping[str, Any]) -> Product | None:
    if not (named := values.get("underlying")):
        return None
    if not (future := Product.objects.filter(symbol=named, underlying=None).first()):
        raise Refusal("unknown_product", f"there is no future {named}", field="underlying")
    if len(symbol) > LONGEST_SYMBOL:
        message = f"an option's symbol has at most {LONGEST_SYMBOL} characters, to fit a strike"
        raise Refusal("bad_symbol", message, field="symbol")
    if "strikes" not in values:
        message = f"{symbol} is a new option, so it needs: strikes"
        raise Refusal("incomplete_product", message, field="strikes")
    return future


def _fixed(like: Product, day: date | None) -> dict[str, Any]:
    return NOT_FOR_OPTIONS | {
        "class": like.asset_class,
        "currency": like.currency,
        "tick": like.trading_tick,
        "tick_value": like.trading_tick_value,
        "final_tick": like.price(1),
        "last_trading_day": terms_on(like, day or current_day() or date.max).last_trading_day,
    }
