from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from core.files import Column, Type
from core.files.reader import open_table

DATA = Path(__file__).parents[4] / "shared" / "data"
COLUMNS = [
    Column("date", Type.DATE),
    Column("usd", Type.NUMBER, optional=True),
    Column("eur", Type.NUMBER, optional=True, aliases=("euro",)),
    Column("pair", Type.TEXT, optional=True, aliases=("currency pairs",)),
    Column("rate", Type.NUMBER, optional=True),
]


@pytest.mark.skipif(not DATA.is_dir(), reason="The public rate files are not here")
@pytest.mark.parametrize(
    ("name", "count", "day", "column", "rate"),
    [
        ("rbi_usd_2001_2015.xls", 3634, date(2015, 12, 9), "usd", "66.75"),
        ("rbi_4ccy_2013_2018.csv", 1125, date(2013, 11, 6), "eur", "83.6375"),
        ("fbil_2018_2026.csv", 7464, date(2026, 3, 30), "rate", "94.6543"),
    ],
)
def test_published_rate_files_read_untouched(name, count, day, column, rate):
    with open_table(DATA / name, COLUMNS) as table:
        rows = list(table.rows())
    assert len(rows) == count
    assert next(row[column] for row in rows if row["date"] == day) == Decimal(rate)
