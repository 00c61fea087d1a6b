from datetime import date
from decimal import Decimal

import pytest

from core.files import Column, Type
from tests.core.files.reading import CODE, DAY, LOTS, NAME, PRICE, notes, read, refusal

AMOUNT = Column("amount", Type.NUMBER, currency="USD")
COLUMNS = [CODE, DAY, LOTS, PRICE, AMOUNT]


def under(units):
    return f"code,day,lots,price,amount\n{units}\nA,2024-01-31,2,45.10,7\n"


@pytest.mark.parametrize(
    "units",
    [",,-,$,$", ",,lots,USD/bbl,", "-,yyyy-mm-dd,(lots),[USD per oz],in USD", "(text),,,,US$"],
)
def test_a_row_of_units_is_passed_over_with_a_note(tmp_path, units):
    rows = read(tmp_path, under(units), COLUMNS)
    assert rows == [("A", date(2024, 1, 31), 2, Decimal("45.10"), 7)]
    (note,) = notes(tmp_path, under(units), COLUMNS)
    assert note.startswith("Line 2 of file.csv was passed over: it gives units")


@pytest.mark.parametrize("unit", ["cents", "USD/kg", "($ per lot)"])
def test_an_unusual_unit_over_a_price_brings_a_warning(tmp_path, unit):
    (note,) = notes(tmp_path, under(f",,lots,{unit},"), COLUMNS)
    assert note.startswith("Warning: line 2 of file.csv was passed over: it gives units")


@pytest.mark.parametrize(
    ("units", "fault"),
    [
        (",,,,cents", "line 2: it gives units, and amount is not read in 'cents'"),
        (",,,,USD '000", "line 2: it gives units, and amount is not read in"),
        (",,thousands,,", "line 2: it gives units, and lots is not read in 'thousands'"),
        (",,oz,,", "line 2: it gives units, and lots is not read in 'oz'"),
        (",,USD,,", "line 2: it gives units, and lots is not read in 'USD'"),
        (",,,,kg", "line 2: it gives units, and amount is not read in 'kg'"),
        (",yyyy-dd-mm,,,", "line 2: it gives units, and day is not read in 'yyyy-dd-mm'"),
        (",yy/mm/dd,,,", "line 2: it gives units, and day is not read in 'yy/mm/dd'"),
        (",,,%,", "line 2: it gives units, and price is not read in '%'"),
        (",,,,€", "line 3, column amount: '7 EUR' is in EUR, but this column is in USD"),
    ],
)
def test_units_that_would_change_the_figures_refuse_the_file(tmp_path, units, fault):
    (found,) = refusal(tmp_path, under(units), COLUMNS).details
    assert found.startswith(fault)


@pytest.mark.parametrize("row", ["USD,,,,", "B,,lots,$,", ",,lots,45,", ",2024-01-31,-,-,-"])
def test_a_row_with_any_data_is_a_bad_row(tmp_path, row):
    assert refusal(tmp_path, under(row), COLUMNS).details[0].startswith("line 2")


def test_a_row_that_could_be_data_is_data(tmp_path):
    assert read(tmp_path, "code,name\n-,(text)\n", [CODE, NAME]) == [("-", "(text)")]


def test_a_total_is_still_checked_and_does_not_count_the_units(tmp_path):
    assert len(read(tmp_path, under(",,,,$") + "Total,,2,,7\n(1 row)\n", COLUMNS)) == 1
    assert "add up to 7" in refusal(tmp_path, under(",,,,$") + "Total,,2,,8\n", COLUMNS).details[0]
