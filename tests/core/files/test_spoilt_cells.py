"""Cells as spreadsheets and other systems respell them."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.files import Column, Type
from core.files.numbers import read_number
from tests.core.files.reading import (
    CODE,
    DAY,
    LOTS,
    MOMENT,
    NAME,
    PRICE,
    faults,
    notes,
    read,
    values,
)

DOLLARS = Column("amount", Type.NUMBER, currency="USD")
MEMBER = Column("member", Type.CODE, numeral=True)


@pytest.mark.parametrize("cell", ['="007"', '"=""007"""', "'007", "'007'"])
def test_a_wrapped_code(tmp_path, cell):
    assert read(tmp_path, f"code,member\n{cell},{cell}\n", [CODE, MEMBER]) == [("007", "007")]


def test_any_cell_may_be_wrapped(tmp_path):
    content = "price,day,name\n=\"1.50\",=\"2024-01-31\",'=Bank\n'-2,'2024-01-31,'t Hooft\n"
    assert read(tmp_path, content, [PRICE, DAY, NAME]) == [
        (Decimal("1.5"), date(2024, 1, 31), "=Bank"),
        (-2, date(2024, 1, 31), "'t Hooft"),
    ]


def test_a_code_written_as_a_number_is_its_digits(tmp_path):
    cells = "42.0", "42,00", "1,000", "1\xa0234\xa0567", "1.23456789012E+11", "A.0"
    assert values(tmp_path, CODE, *cells) == ["42", "42", "1000", "1234567", "123456789012", "A.0"]


@pytest.mark.parametrize("cell", ["1.2E+15", "1,23457E+11", "1E+11", "1234567890123457.0"])
def test_a_code_that_has_lost_digits_is_refused(tmp_path, cell):
    (fault,) = faults(tmp_path, CODE, cell)
    assert "was rounded by a spreadsheet" in fault


def test_codes_that_only_look_like_numbers_stay(tmp_path):
    assert values(tmp_path, CODE, "12.0", "12.1", "12E34") == ["12.0", "12.1", "12E34"]
    assert values(tmp_path, CODE, "'42.0", "'1E+11") == ["42.0", "1E+11"]
    assert "split into thousands" in notes(tmp_path, "code\n123.456.789\n", [CODE])[0]


def test_currency_signs_and_codes(tmp_path):
    cells = "$1,234.50", "US$ 1234.5", "usd1234.5", "1234.50 USD", "1234.5$"
    assert values(tmp_path, DOLLARS, *cells) == [Decimal("1234.5")] * 5
    assert values(tmp_path, DOLLARS, "-$5", "$-5", "($5)", "$ (5)", "(5 USD)") == [-5] * 5
    assert values(tmp_path, DOLLARS, "1.234 $", "2,5 $") == [1234, Decimal("2.5")]
    assert len(faults(tmp_path, DOLLARS, "A$5", "€5", "$5 EUR", "5 oz", "$", "$5k")) == 6
    assert "takes a plain number" in faults(tmp_path, LOTS, "$5")[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("45.099999999999994", "45.1"),
        ("0.30000000000000004", "0.3"),
        ("45.0999999999999", "45.1"),
        ("-1234567890.1199999", "-1234567890.12"),
        ("2.9999999999999996", "3"),
        ("45.10000000000000142108547152020037174224853515625", "45.1"),
        ("45.1000001", "45.1000001"),
        ("0.009727626459143969", "0.009727626459143969"),
        ("9999999999999.99", "9999999999999.99"),
    ],
)
def test_float_noise_goes_and_real_digits_stay(text, expected):
    assert read_number(text, "point") == Decimal(expected)


@given(st.integers(1, 10**9), st.integers(1, 10**9), st.integers(0, 4))
def test_a_sum_of_floats_reads_as_the_exact_sum(first, second, places):
    noisy = first / 10**places + second / 10**places
    assert read_number(repr(noisy), "point") == Decimal(first + second).scaleb(-places)


def test_a_dash_is_no_value_except_where_it_could_be_zero(tmp_path):
    bid, fee = Column("bid", Type.NUMBER, blank=True), Column("fee", Type.NUMBER, optional=True)
    assert values(tmp_path, bid, "-", "\u2014", "N/A", "NULL") == [None] * 4
    assert faults(tmp_path, fee, "-") == ["line 2, column fee: '-' is not a number"]


@pytest.mark.parametrize(
    "text",
    [
        *("20160711-06:00:00", "20160711-10:00:00+04", "20160711;100000", "20160711, 100000"),
        *("2016-07-11-10.00.00.000000", "11-JUL-16 10.00.00 AM +04:00", "2016-07-11;10:00:00"),
        *("2016-07-11 10:00 (GST)", "2016-07-11 11:30:00 IST", "2016-07-11 02:00 EDT"),
        *("2016-07-11 02:00 America/New_York", "2016-07-11 2:00 AM ET", "2016-07-11 07:00 BST"),
        *("2016-07-11T10:00:00+04:00[Asia/Dubai]", "Mon Jul 11 10:00:00 GST 2016"),
        *("Mon Jul 11 2016 10:00:00 GMT+0400 (Gulf Standard Time)", "2016-07-11 10:00 UTC +4"),
        *("2016-07-11 10:00 \u0635", "2016-07-11T01:00:00-05:00", "2016-07-11 01:00-05:00"),
    ],
)
def test_zones_and_spellings_of_one_moment(tmp_path, text):
    assert values(tmp_path, MOMENT, text) == [datetime(2016, 7, 11, 6, tzinfo=UTC)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2016-07-11 10:00 EST", "says EST, which America/New_York did not keep then"),
        ("2016-11-06 01:30 America/New_York", "when the clocks of America/New_York change"),
        ("2016-07-11 10:00 XYZ", "has a time zone that is not known"),
        ("2016-07-11 10:00+04:00 PM", "is not a date"),
    ],
)
def test_a_zone_in_doubt_is_refused(tmp_path, text, cause):
    assert cause in faults(tmp_path, MOMENT, text)[0]


def test_a_zone_name_that_several_places_use_is_noted(tmp_path):
    (note,) = notes(tmp_path, "executed_at\n2016-07-11 11:30:00 IST\n", [MOMENT])
    assert "was read as India's time" in note
