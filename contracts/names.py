"""Instrument names: SYMBOL-YYYYMMDD for an outright, and a second date for a spread's far leg."""

import re
from datetime import date

from core.refusals import Refusal

_NAME = re.compile(r"([A-Z0-9]+)-((?:19|2[01])[0-9]{6})(?:-((?:19|2[01])[0-9]{6}))?")


def outright_name(symbol: str, expiry: date) -> str:
    return f"{symbol}-{expiry:%Y%m%d}"


def spread_name(near_name: str, far_name: str) -> str:
    return f"{near_name}-{far_name.rpartition('-')[2]}"


def parse_name(name: str) -> tuple[str, list[date]]:
    """The symbol, and the date of each leg."""
    if found := _NAME.fullmatch(name):
        try:
            return found[1], [date.fromisoformat(part) for part in found.groups()[1:] if part]
        except ValueError:
            pass
    message = f"'{name}' is not an instrument name like DG-20130326"
    raise Refusal("unknown_instrument", message, field="instrument")
