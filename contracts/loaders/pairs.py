"""Spot rates that come as pairs like USD/JPY, or as a column for each currency."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

from contracts.market_data import RATE_PLACES
from core.files.forms import Across, Renamed
from core.files.reader import Row, Table
from core.files.spec import Column, Type
from core.money import USD
from core.refusals import Refusal

_PAIR = re.compile(r"([A-Z]{3}) ?[-/._]? ?([A-Z]{3})")
_CURRENCIES = ("eur", "gbp", "jpy", "aed", "inr", "aud", "cad", "chf")
# One of these is worth far less than a dollar, so a rate above 1 is the wrong way up.
_SMALL = ("JPY", "AED", "INR")
_GIVES = ("currency", "usd_rate")


def _rates(base: str, quote: str, *aliases: str) -> Column:
    return Column(f"{base}/{quote}", Type.NUMBER, aliases=(base + quote, *aliases))


SPOT_FORMS = (
    Renamed(
        _GIVES, (Column("pair", Type.CODE, aliases=("currency pair",)), Column("rate", Type.NUMBER))
    ),
    Across(
        _GIVES,
        (
            # A column of dollars that is not all ones shows that the file has another base.
            *(_rates(currency, "usd", currency) for currency in (*_CURRENCIES, "usd")),
            *(_rates("usd", currency) for currency in _CURRENCIES),
        ),
    ),
)


def spot_rows(table: Table) -> Iterator[Row]:
    turned: set[str] = set()
    for row in table.rows():
        try:
            plain = as_spot(row)
        except Refusal as refusal:
            table.problems.add(row.line, refusal.field, refusal.message)
            continue
        if plain["usd_rate"] != row["usd_rate"]:
            turned.add(row["currency"])
        yield plain
    if turned:
        pairs = ", ".join(sorted(turned))
        table.notes.append(f"{pairs} was turned into USD for one unit, to {RATE_PLACES} places.")


def as_spot(row: Row) -> Row:
    """With one currency, and the USD for one unit of it."""
    if not (pair := _PAIR.fullmatch(row["currency"])):
        return row
    (base, quote), rate = pair.groups(), row["usd_rate"]
    if USD not in (base, quote):
        raise Refusal("bad_currency", f"{pair[0]} is not a pair with USD", field="currency")
    currency = base if quote == USD else quote
    if currency != base and rate > 0:
        rate = (1 / rate).quantize(Decimal(1).scaleb(-RATE_PLACES), ROUND_HALF_UP)
    if currency in _SMALL and rate > 1:
        message = (
            f"as {base}/{quote}, {row['usd_rate']:f} is the wrong way up: call it {quote}/{base}"
        )
        raise Refusal("bad_rate", message, field="usd_rate")
    return replace(row, values=row.values | {"currency": currency, "usd_rate": rate})
