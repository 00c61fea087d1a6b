"""An order's terms, from FIX's values and back."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from core.refusals import Refusal
from matching.engine import words
from matching.fix import series
from matching.fix.messages import Message
from matching.fix.tags import Tag
from matching.models import Order

SIDES = {words.BUY: "1", words.SELL: "2"}
UNSUPPORTED = "unsupported"

_STOP, _STOP_LIMIT, _MARKET = "3", "4", "1"
_DAY, _GOOD_TILL, _AT_THE_CLOSE = "0", "6", "7"
_ORDER_TYPES = {
    _MARKET: words.MARKET,
    "2": words.LIMIT,
    _STOP: words.STOP,
    _STOP_LIMIT: words.STOP,
    "K": words.MARKET_TO_LIMIT,
}
_VALIDITIES = {
    _DAY: words.DAY,
    "1": words.GOOD_TILL_CANCEL,
    "3": words.FILL_AND_KILL,
    "4": words.FILL_OR_KILL,
    _GOOD_TILL: words.GOOD_TILL_DATE,
    _AT_THE_CLOSE: words.DAY,
}
# To ignore one of these would be to work some other order than the one that was sent.
_NOT_OFFERED = (
    Tag.ExecInst,
    Tag.NoAllocs,
    Tag.MinQty,
    Tag.EffectiveTime,
    Tag.MaxShow,
    Tag.PegOffsetValue,
    Tag.DiscretionInst,
)
_NUMBER = re.compile(r"-?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})")


class Missing(Exception):
    """A field that the dictionary leaves optional, and that this message needs."""

    def __init__(self, tag: Tag) -> None:
        super().__init__(f"{_named(tag)} is needed.")


def require(request: Message, *tags: Tag) -> None:
    for tag in tags:
        if not request.get(tag):
            raise Missing(tag)


def read(request: Message) -> dict[str, Any]:
    """The terms of an `orders.Ticket`, but for its account and instrument."""
    for tag in _NOT_OFFERED:
        if request.get(tag):
            raise Refusal(UNSUPPORTED, f"{_named(tag)} is not offered.")
    fix_type, in_force = request.get(Tag.OrdType), request.get(Tag.TimeInForce) or _DAY
    order_type = _choice(Tag.OrdType, fix_type, _ORDER_TYPES)
    validity = _choice(Tag.TimeInForce, in_force, _VALIDITIES)
    if in_force == _AT_THE_CLOSE:
        if fix_type != _MARKET:
            raise Refusal(UNSUPPORTED, "Only a market order can be for the close.")
        order_type = words.MARKET_ON_CLOSE
    if in_force == _GOOD_TILL and request.get(Tag.ExpireTime):
        validity = words.GOOD_TILL_TIME
    if fix_type == _STOP_LIMIT and not request.get(Tag.Price):
        raise Refusal("price_required", "A stop limit order needs a price.")
    if fix_type == _STOP and request.get(Tag.Price):
        raise Refusal("price_not_allowed", "A stop order with a price has OrdType 4.")
    return {
        "side": side(request),
        "lots": lots(request, Tag.OrderQty),
        "price": number(request, Tag.Price),
        "order_type": order_type,
        "validity": validity,
        "trigger": number(request, Tag.StopPx),
        "display_lots": lots(request, Tag.MaxFloor),
        "expires_on": _day(request, Tag.ExpireDate),
        "expires_at": moment(request, Tag.ExpireTime),
    }


def of_order(order: Order) -> dict[Tag, Any]:
    """Those that no replace can change."""
    if order.order_type == words.MARKET_ON_CLOSE:
        fix_type, in_force = _MARKET, _AT_THE_CLOSE
    else:
        is_stop_limit = order.order_type == words.STOP and order.price_ticks is not None
        fix_type = _STOP_LIMIT if is_stop_limit else _code(order.order_type, _ORDER_TYPES)
        in_force = _GOOD_TILL if order.expires_at else _code(order.validity, _VALIDITIES)
    return {
        Tag.Account: order.account.code,
        Tag.Symbol: order.instrument.name,
        Tag.Side: SIDES[order.side],
        Tag.OrdType: fix_type,
        Tag.TimeInForce: in_force,
        Tag.MaxFloor: order.display_lots,
        Tag.ExpireDate: order.expires_on,
        Tag.ExpireTime: order.expires_at,
    }


def check_same(request: Message, order: Order) -> None:
    """A cancel or a replace may leave out any of the fixed terms, but not contradict one."""
    series.check_agrees(request, name := order.instrument.name)
    parsed: dict[Tag, object] = {
        Tag.MaxFloor: lots(request, Tag.MaxFloor),
        Tag.ExpireDate: _day(request, Tag.ExpireDate),
        Tag.ExpireTime: moment(request, Tag.ExpireTime),
    }
    if series.is_short_for(request.get(Tag.Symbol), name):
        parsed[Tag.Symbol] = name
    for tag, own in of_order(order).items():
        if request.get(tag) and parsed.get(tag, request.get(tag)) != own:
            raise Refusal("terms_differ", f"{_named(tag)} is not the order's, and cannot change.")


def side(request: Message) -> int | None:
    given = request.get(Tag.Side)
    return _choice(Tag.Side, given, {code: way for way, code in SIDES.items()}) if given else None


def number(request: Message, tag: Tag) -> Decimal | None:
    if not (text := request.get(tag)):
        return None
    if not _NUMBER.fullmatch(text):
        raise Refusal("invalid_number", f"{_named(tag)} is not a number.")
    return Decimal(text)


def lots(request: Message, tag: Tag) -> int | None:
    if (found := number(request, tag)) is None:
        return None
    if found != int(found) or found < 1:
        raise Refusal("invalid_quantity", f"{_named(tag)} must be a whole number of lots.")
    return int(found)


def moment(request: Message, tag: Tag) -> datetime | None:
    if not (text := request.get(tag)):
        return None
    try:
        return datetime.fromisoformat(text.replace("-", "T")).replace(tzinfo=UTC)
    except ValueError:
        raise Refusal("invalid_time", f"{_named(tag)} is not a time.") from None


def _day(request: Message, tag: Tag) -> date | None:
    try:
        return date.fromisoformat(text) if (text := request.get(tag)) else None
    except ValueError:
        raise Refusal("invalid_expiry", f"{_named(tag)} is not a date.") from None


def _choice(tag: Tag, given: str, choices: dict[str, Any]) -> Any:
    if given not in choices:
        raise Refusal(UNSUPPORTED, f"{_named(tag)} must be one of {', '.join(choices)}.")
    return choices[given]


def _code(word: str, choices: dict[str, Any]) -> str:
    return next(code for code, each in choices.items() if each == word)


def _named(tag: Tag) -> str:
    return f"{tag.name} ({tag:d})"
