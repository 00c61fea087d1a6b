"""How figures and times are written for people."""

from datetime import datetime
from decimal import Decimal

from django.utils.html import format_html

from core.clock import DUBAI

MINUS, NOTHING = "\N{MINUS SIGN}", "\N{EN DASH}"


def figure(value: int | Decimal | str | None) -> str:
    """With thousands separators and every decimal place that it has. Text passes through."""
    if value is None:
        return NOTHING
    if isinstance(value, str):
        return value
    digits = f"{Decimal(value).copy_abs():,f}"
    if value < 0:
        return format_html('<span class="negative">{}{}</span>', MINUS, digits)
    return digits


def moment(value: datetime) -> str:
    return f"{value.astimezone(DUBAI):%Y-%m-%d %H:%M:%S}"
