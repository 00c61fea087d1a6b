"""`load spot` and `load rbi`."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from contracts.loaders.figures import store_figures
from contracts.loaders.pairs import SPOT_FORMS, spot_rows
from contracts.market_data import RATE_PLACES, entering_market_data
from core.audit_log import Stamp
from core.files.forms import Renamed
from core.files.reader import Row, Table
from core.files.spec import Column, Type
from core.loading import Loader, Outcome
from core.refusals import Refusal

# The RBI's layout has a column for each currency, holding rupees for so many units.
_UNITS_BY_COLUMN = {"usd": 1, "gbp": 1, "eur": 1, "jpy": 100}
# FBIL's has a row for each pair.
_PAIR = re.compile(r"INR ?/ ?(1|10|100|1000|10000)? ?([A-Z]{3})")
# The market's spelling. Some quote the yen for one and some for 100, so it must say which.
_MARKET_PAIR = re.compile(r"(1|100)? ?((?!INR)(?:(?<=[01 ])JPY|(?!JPY)[A-Z]{3}))(?: ?[-/]? ?INR)?")
# As the page of RBI rates exports them, each for one unit.
_EXPORTED = Renamed(
    ("pair", "rate"), (Column("currency", Type.CODE), Column("inr_rate", Type.NUMBER)), words="1"
)


def _store_spot(table: Table, stamp: Stamp, correction: str = "") -> Outcome:
    return store_figures(
        table,
        stamp,
        lambda entry, row: entry.spot(
            as_of=row["as_of"], currency=row["currency"], usd_rate=row["usd_rate"]
        ),
        key=("as_of", "currency"),
        even_settled=bool(correction),
        rows=spot_rows(table),
    )


def _store_rbi(table: Table, stamp: Stamp, correction: str = "") -> Outcome:
    if not ({"pair", "rate"} <= table.present or table.present & _UNITS_BY_COLUMN.keys()):
        raise Refusal(
            "missing_columns",
            "An RBI file needs a Date column with either columns for USD, GBP, EURO or YEN, "
            "or the columns Currency Pairs and Rate.",
        )
    outcome = Outcome()
    seen: dict[tuple[date, str], tuple[Decimal, int]] = {}
    with entering_market_data(stamp, from_file=True, even_settled=bool(correction)) as entry:
        for row in table.rows():
            entry.revisions.line = row.line
            try:
                for column, currency, rate in rates_in(row):
                    first_rate, line = seen.setdefault((row["date"], currency), (rate, row.line))
                    if rate != first_rate:
                        message = f"line {line} gives another {currency} rate for the same date"
                        raise Refusal("two_rates", message, field=column)
                    effect = entry.rbi_rate(
                        day=row["date"], currency=currency, inr_rate=rate, field=column
                    )
                    outcome.counts[effect] += 1
            except Refusal as refusal:
                table.problems.add(row.line, refusal.field, refusal.message)
    outcome.notes += entry.warnings
    return outcome


def rates_in(row: Row) -> Iterator[tuple[str, str, Decimal]]:
    """The column, the currency and the rupees for one unit, for each rate in the row."""
    for column, units in _UNITS_BY_COLUMN.items():
        if row[column] is not None:
            yield column, column.upper(), row[column] / units
    if row["pair"] is None and row["rate"] is None:
        return
    spelt = " ".join((row["pair"] or "").split())
    pair = _PAIR.fullmatch(spelt) or _MARKET_PAIR.fullmatch(spelt)
    if not pair:
        message = f"'{row['pair'] or ''}' is not a pair like 'INR / 1 USD'"
        raise Refusal("bad_pair", message, field="currency pairs")
    if row["rate"] is None:
        raise Refusal("bad_rate", "the rate is empty", field="rate")
    units = int(pair[1] or _UNITS_BY_COLUMN.get(pair[2].lower(), 1))
    yield "rate", pair[2], row["rate"] / units


def _rupees_for(currency: str, *names: str) -> Column:
    units = _UNITS_BY_COLUMN[currency]
    pair = f"INR / {units} {currency}"
    return Column(
        currency,
        Type.NUMBER,
        optional=True,
        blank=True,
        aliases=(*names, pair, *(f"{name} ({pair})" for name in (currency, *names))),
        currency="INR",
        places=RATE_PLACES - Decimal(units).adjusted(),
    )


SPOT = Loader(
    [
        Column("as_of", Type.TIMESTAMP),
        Column("currency", Type.CODE, forms=SPOT_FORMS),
        Column("usd_rate", Type.NUMBER, currency="USD", places=RATE_PLACES),
    ],
    _store_spot,
    correct=_store_spot,
)
RBI = Loader(
    [
        Column("date", Type.DATE),
        _rupees_for("usd", "us dollar"),
        _rupees_for("gbp", "pound sterling"),
        _rupees_for("eur", "euro"),
        _rupees_for("jpy", "yen", "japanese yen"),
        Column(
            "pair",
            Type.CODE,
            optional=True,
            aliases=("currency pairs", "currency pair"),
            forms=(_EXPORTED,),
        ),
        Column("rate", Type.NUMBER, optional=True, currency="INR", places=RATE_PLACES),
    ],
    _store_rbi,
    correct=_store_rbi,
)
