"""A row of units under the header. It is not data, but says something of every row."""

import re
from collections.abc import Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from core.files.currencies import CURRENCIES
from core.files.header import Header
from core.files.problems import BadCell, quoted
from core.files.spec import Column, Type

_DASH = re.compile("[-\u2010-\u2015]+")
_BRACKETED = re.compile(r"\((.*)\)|\[(.*)\]")
_COUNT = re.compile(r"lots?|contracts?|units?|qty|pcs|#|no\.|number|integer|text|code")
_SPELLING = re.compile(r"(?:[ymdhs]{2,4}[-/.: t]?)+|date|time|local|dubai|gst|utc|gmt")
_FRACTION = re.compile(r"(?:us )?cents|pence|paise|ticks|points|pts|bps?")
_SCALE = re.compile(r".{0,4}?(?:'000s?|(?<![\d,.])000'?s|thousands|millions|lakhs?|crores?)")
_METRIC = re.compile(r"kg|g|mt|tonnes?")
_GOODS = re.compile(rf"(?:troy )?(?:oz|ounces?)|bbl|barrels?|{_METRIC.pattern}")
_MEASURE = rf"{_GOODS.pattern}|lot|contract|unit|share"
_RARELY_QUOTED = re.compile(rf"(?i)(?:/|per) ?(?:{_METRIC.pattern}|lot|contract)\W*$")
# A date is read with its year last, or else as yyyy-mm-dd.
_UNREAD_ORDER = re.compile(r"yyyy\W?dd.*|yy(?!y).*")
_LOTS = ("quantity", "lots")
_PRICES = ("price", "bid", "ask")
_PERCENT = ("%", "percent", "pct")
_NAMED = (Type.CODE, Type.TEXT, Type.FLAG)
_BARE_NUMBER = r"^[-+]?\d(.*\d)?$"


def gives_units(fields: Sequence[str], header: Header) -> bool:
    """Every cell that is read must be a unit, and so the row can hold no figure or date."""
    cells = _cells(fields, header)
    if not any(cells.values()) or any(re.search("[1-9]", field) for field in fields):
        return False
    if all(
        cell and c.type in _NAMED and not c.numeral for c, cell in cells.items() if c.needs_value
    ):
        return False  # It could be data.
    return all(_is_unit(cell, column) for column, cell in cells.items() if cell)


def currencies_in(fields: Sequence[str], header: Header) -> dict[Column, str]:
    """Those that the row gives to columns of money. It is refused if figures would be misread."""
    found = {}
    for column, cell in _cells(fields, header).items():
        if _would_be_misread(cell, column):
            raise BadCell(
                f"it gives units, and {column.name} is not read in {quoted(cell)}: "
                "convert the column, and delete this row"
            )
        # Under a title like EUR, the euro is what the rate is for.
        currency = _currency(cell)
        if currency and column.currency and currency not in column.name.upper():
            found[column] = currency
    return found


def is_doubtful(fields: Sequence[str], header: Header) -> bool:
    """Whether it is the usual unit depends on each row's product."""
    prices = (cell for column, cell in _cells(fields, header).items() if column.name in _PRICES)
    return any(_FRACTION.fullmatch(_bare(field)) for field in fields) or any(
        map(_RARELY_QUOTED.search, prices)
    )


def with_currencies(
    cells: dict[Column, pa.Array], currencies: Mapping[Column, str]
) -> dict[Column, pa.Array]:
    """As if each number had the sign, which is then checked like any other."""
    return cells | {
        column: pc.replace_substring_regex(cells[column], _BARE_NUMBER, rf"\0 {currency}")
        for column, currency in currencies.items()
    }


def _cells(fields: Sequence[str], header: Header) -> dict[Column, str]:
    read = (each for each in header.positions.items() if each[0] not in header.watched)
    return {column: fields[at] if at < len(fields) else "" for column, at in read}


def _would_be_misread(cell: str, column: Column) -> bool:
    unit = _bare(cell)
    if column.type in (Type.DATE, Type.TIMESTAMP):
        return bool(_UNREAD_ORDER.fullmatch(unit))
    if column.type not in (Type.INTEGER, Type.NUMBER):
        return False
    return bool(
        _SCALE.fullmatch(unit)
        or (unit in _PERCENT and not column.is_percent and "percent" not in column.name)
        or (_FRACTION.fullmatch(unit) and column.name not in _PRICES)
        or (column.name.endswith(_LOTS) and (_GOODS.fullmatch(unit) or _currency(cell)))
        or (column.name == "amount" and _METRIC.fullmatch(unit))
    )


def _is_unit(cell: str, column: Column) -> bool:
    unit = _bare(cell)
    if _DASH.fullmatch(unit):
        return True
    if column.type in (Type.DATE, Type.TIMESTAMP) or column.name == "time":
        return bool(_SPELLING.fullmatch(unit))
    if column.type in _NAMED:
        return bool(_BRACKETED.fullmatch(cell) and _COUNT.fullmatch(unit))
    patterns = (_COUNT, _FRACTION, _SCALE, re.compile(_MEASURE))
    return bool(_currency(cell) or unit in _PERCENT or any(p.fullmatch(unit) for p in patterns))


def _bare(cell: str) -> str:
    """Without brackets, and without what a price is for, as in `(USD/oz)`."""
    found = _BRACKETED.fullmatch(cell)
    unit = ("".join(found.groups("")) if found else cell).strip().lower().removeprefix("in ")
    return re.sub(rf" ?(?:/|per) ?(?:{_MEASURE})$", "", unit)


def _currency(cell: str) -> str | None:
    return CURRENCIES.get(_bare(cell).upper())
