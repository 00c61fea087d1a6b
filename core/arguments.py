"""Argument types for commands."""

from argparse import ArgumentTypeError
from datetime import date

YEARS = range(1900, 2200)


def iso_date(text: str) -> date:
    return _parsed(text, f"'{text}' is not a date like 2016-07-19")


def iso_month(text: str) -> date:
    return _parsed(f"{text}-01", f"'{text}' is not a month like 2016-07")


def _parsed(text: str, complaint: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(complaint) from None
    if day.year not in YEARS:
        raise ArgumentTypeError(f"{complaint}, in the years {YEARS[0]} to {YEARS[-1]}")
    return day
