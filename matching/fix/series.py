"""A series of options in FIX's instrument fields: on its reports, and as a request may name it."""

import re
from collections.abc import Iterator
from decimal import Decimal

from contracts.days import current_day
from contracts.names import parse_series
from core.refusals import Refusal
from matching.desk.listed import listed
from matching.fix.messages import Message
from matching.fix.tags import Tag

DIFFERS = "instrument_differs"

_OPTION, _OPTION_ON_A_FUTURE = "OPT", "OOF"
_PUT_OR_CALL = {"P": "0", "C": "1"}
_STRIKE = re.compile(r"[0-9]{1,20}\.?[0-9]{0,20}|\.[0-9]{1,20}")


def fields_of(name: str) -> dict[Tag, object]:
    """Nothing for a future or a spread."""
    if (terms := parse_series(name)) is None:
        return {}
    expiry = name.split("-")[1]
    return {
        Tag.CFICode: f"O{terms.right}EFPS",  # European, on a future, which it delivers.
        Tag.SecurityType: _OPTION,
        Tag.MaturityMonthYear: expiry[:6],
        Tag.MaturityDate: expiry,
        Tag.PutOrCall: _PUT_OR_CALL[terms.right],
        Tag.StrikePrice: terms.strike,
    }


def name_in(request: Message) -> str:
    """Symbol is an instrument's name, or an option's symbol or month beside the other fields."""
    symbol = request.get(Tag.Symbol)
    if parse_series(symbol) or not _describes_an_option(request):
        check_agrees(request, symbol)
        return symbol
    alive = listed(current_day()).filter(underlying__isnull=False, name__startswith=f"{symbol}-")
    if not (names := list(alive.values_list("name", flat=True))):
        raise Refusal(DIFFERS, f"The request describes an option, and {symbol} has no series.")
    _require_all(request)
    found = [name for name in names if not any(_differing(request, name))]
    if len(found) != 1:
        count = "More than one" if found else "No"
        message = f"{count} series of {symbol} is listed with that maturity, strike and right."
        raise Refusal("unknown_instrument", message)
    return found[0]


def check_agrees(request: Message, name: str) -> None:
    """That no field which the request gives is at odds with this instrument."""
    if not parse_series(name):
        if _describes_an_option(request):
            raise Refusal(DIFFERS, f"The request describes an option, and {name} is not one.")
    elif tag := next(_differing(request, name), None):
        raise Refusal(DIFFERS, f"{tag.name} ({tag:d}) is not that of {name}.")


def is_short_for(symbol: str, name: str) -> bool:
    return bool(parse_series(name)) and symbol in (name.split("-")[0], name.rsplit("-", 2)[0])


def _describes_an_option(request: Message) -> bool:
    """Some engines send a strike of zero, and a PutOrCall, with every order."""
    return (
        request.get(Tag.SecurityType) in (_OPTION, _OPTION_ON_A_FUTURE)
        or request.get(Tag.CFICode).startswith("O")
        or bool(request.get(Tag.StrikePrice).strip("0."))
    )


def _require_all(request: Message) -> None:
    has_month = "-" in request.get(Tag.Symbol)
    for tag, is_given in (
        (Tag.MaturityMonthYear, has_month or request.get(Tag.MaturityDate)),
        (Tag.PutOrCall, request.get(Tag.CFICode)[:2] in ("OC", "OP")),
        (Tag.StrikePrice, False),
    ):
        if not is_given and not request.get(tag):
            raise Refusal("unknown_instrument", f"{tag.name} ({tag:d}) is needed to name a series.")


def _differing(request: Message, name: str) -> Iterator[Tag]:
    own = fields_of(name)
    for tag, value in own.items():
        if not (given := request.get(tag)):
            continue
        if tag == Tag.StrikePrice:
            agrees = bool(_STRIKE.fullmatch(given)) and Decimal(given) == value
        elif tag == Tag.CFICode:
            # X says nothing. Its last letters are left alone, as venues fill them differently.
            agrees = all(a in (b, "X") for a, b in zip(given[:3], str(value), strict=False))
        elif tag == Tag.MaturityMonthYear:
            agrees = given in (value, own[Tag.MaturityDate])
        else:
            agrees = given == value or (tag, given) == (Tag.SecurityType, _OPTION_ON_A_FUTURE)
        if not agrees:
            yield tag
