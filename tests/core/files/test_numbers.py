from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.files.numbers import read_number
from tests.core.files.reading import LOTS, PRICE, faults, one_column, read, refusal, values


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,234.50", "1234.50"),
        ("1.234,50", "1234.50"),
        ("1 234,5", "1234.5"),
        ("1\xa0234", "1234"),
        ("1'234.5", "1234.5"),
        ("12,34,567.8", "1234567.8"),
        ("1.234.567", "1234567"),
        ("0,125", "0.125"),
        (".5", "0.5"),
        ("+7", "7"),
        ("1.5E+3", "1500"),
        ("25e-4", "0.0025"),
        ("\u221237.63", "-37.63"),
        ("(37.63)", "-37.63"),
        ("37.63-", "-37.63"),
        ("-0.0", "0.0"),
        ("\u0661\u0662\u066b\u0665", "12.5"),
        ("123456789012345678.123456789012345678", "123456789012345678.123456789012345678"),
    ],
)
def test_spellings_give_exact_values(tmp_path, text, expected):
    assert [str(value) for value in values(tmp_path, PRICE, text)] == [expected]


@pytest.mark.parametrize(
    "text", ["abc", "NaN", "inf", "1e999", "1e-999", "1,2,3", "1_000", "--1", "(-1)", ".", "1 2"]
)
def test_nonsense_is_a_bad_cell(tmp_path, text):
    [fault] = faults(tmp_path, PRICE, text)
    assert fault.startswith(f"line 2, column price: {text!r} ")


@given(st.decimals(-(10**12), 10**12, places=4))
def test_grouped_numbers_read_back(number):
    english = f"{number:,f}"
    assert read_number(english, "point") == number
    assert read_number(english.translate(str.maketrans(",.", ".,")), "comma") == number


def test_integers_must_be_whole(tmp_path):
    assert values(tmp_path, LOTS, "12.0", "1e3", "-4") == [12, 1000, -4]
    assert faults(tmp_path, LOTS, "1.5") == ["line 2, column lots: '1.5' is not a whole number"]


def test_an_undecidable_mark_names_the_line_and_the_option(tmp_path):
    refused = refusal(tmp_path, one_column(PRICE, "5", "1.234"), [PRICE])
    assert refused.code == "ambiguous_decimal"
    assert "--decimal" in refused.message
    assert refused.details == ["line 3, column price: '1.234' may be 1.234 or 1234"]
    assert values(tmp_path, PRICE, "1.234", decimal="comma") == [1234]
    assert values(tmp_path, PRICE, "1.234", decimal="point") == [Decimal("1.234")]


def test_any_numeric_column_shows_the_mark(tmp_path):
    assert read(tmp_path, "price;lots\n1,234;2,0\n", [PRICE, LOTS]) == [(Decimal("1.234"), 2)]


def test_commas_between_fields_imply_a_point_unless_a_cell_shows_otherwise(tmp_path):
    assert read(tmp_path, 'price,x\n"1,234",\n', [PRICE]) == [(1234,)]
    assert read(tmp_path, 'price,x\n"1,234",\n"2,5",\n', [PRICE])[0] == (Decimal("1.234"),)


def test_an_integer_with_one_whole_reading_takes_it_only_when_nothing_says_otherwise(tmp_path):
    assert values(tmp_path, LOTS, "1.234") == [1234]
    for content in ("lots,price\n1.234,5\n", "lots;price\n1.234;5.5\n"):
        assert refusal(tmp_path, content, [LOTS, PRICE]).details == [
            "line 2, column lots: '1.234' is not a whole number"
        ]


def test_the_odd_one_out_is_the_bad_row(tmp_path):
    assert faults(tmp_path, PRICE, "1,5", "2.5", "3.5") == [
        "line 2, column price: '1,5' has a decimal comma, but the file has a decimal point"
    ]
