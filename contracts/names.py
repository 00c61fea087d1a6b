"""Instrument names: SYMBOL-YYYYMMDD, then a spread's second date, or a strike and C or P."""

import re
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from core.refusals import Refusal

_NAME = re.compile(r"([A-Z0-9]+)-((?:19|2[01])[0-9]{6})(?:-((?:19|2[01])[0-9]{6}))?")
SERIES = r"([A-Z0-9]+-[0-9]{8})-([0-9]{1,12}(?:\.[0-9]{1,8})?)-([CP])"
_SERIES = re.compile(SERIES)
LONGEST_NAME = 30


class SeriesTerms(NamedTuple):
    strike: Decimal
    right: str


def outright_name(symbol: str, expiry: date) -> str:
    return f"{symbol}-{expiry:%Y%m%d}"


def spread_name(near_name: str, far_name: str) -> str:
    return f"{near_name}-{far_name.rpartition('-')[2]}"


def series_name(symbol: str, future_name: str, strike: Decimal, right: str) -> str:
    return f"{symbol}-{future_name.rpartition('-')[2]}-{strike:f}-{right}"


def parse_series(name: str) -> SeriesTerms | None:
    """None for a name that is no option's."""
    found = _SERIES.fullmatch(name)
    return SeriesTerms(Decimal(found[2]), found[3]) if found else None


def parse_name(name: str) -> tuple[str, list[date]]:
    """The symbol, and the date of each leg."""
    series = _SERIES.fullmatch(name)
    if found := _NAME.fullmatch(series[1] if series else name):
        try:
            return found[1], [date.fromisoformat(part) for part in found.groups()[1:] if part]
        except ValueError:
            pass
    message = f"'{name}' is not an instrument name like DG-20130326"
    raise Refusal("unknown_instrument", message, field="instrument")
