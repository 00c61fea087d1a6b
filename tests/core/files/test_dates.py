from datetime import UTC, date, datetime

import pytest

from tests.core.files.reading import DAY, MOMENT, faults, one_column, read, refusal, values


@pytest.mark.parametrize(
    "text",
    [
        *("2024-01-31", "2024/01/31", "20240131", "31/01/2024", "1/31/2024", "31.01.2024"),
        *("31-01-24", "31 Jan 2024", "31-JAN-24", "Jan 31, 2024", "31Jan2024", "45322"),
        *("Wednesday, January 31st, 2024", "2024-01-31 00:00:00", "1/31/2024 12:00 AM"),
    ],
)
def test_date_spellings(tmp_path, text):
    assert values(tmp_path, DAY, text) == [date(2024, 1, 31)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2023-02-29", "is not a date"),
        ("13/13/2024", "is not a date"),
        ("31 Foo 2024", "is not a date"),
        ("Jan 2024", "is not a date"),
        ("12345", "is not a date"),
        ("1899-12-31", "is outside the years 1900 to 2199"),
        ("2024-01-31 10:30", "has a time of day, but only a date is expected"),
    ],
)
def test_bad_dates(tmp_path, text, cause):
    assert faults(tmp_path, DAY, text) == [f"line 2, column day: {text!r} {cause}"]


@pytest.mark.parametrize(
    ("text", "microsecond"),
    [
        ("2024-01-31T14:30:15", 0),
        ("2024-01-31 14:30:15.25", 250_000),
        ("2024-01-31T10:30:15Z", 0),
        ("2024-01-31T10:30:15.123456789Z", 123_456),
        ("2024-01-31T14:30:15+04:00", 0),
        ("2024-01-31T16:00:15+0530", 0),
        ("2024-01-31 05:30:15 -05:00", 0),
        ("2024-01-31 10:30:15 UTC", 0),
        ("31/01/2024 14:30:15,5", 500_000),
        ("1/31/2024 2:30:15 PM", 0),
        ("Jan 31, 2024, 2:30:15\u202fpm", 0),
        ("20240131T103015Z", 0),
        ("45322.6043402778", 0),
    ],
)
def test_timestamp_spellings_alone_and_among_others(tmp_path, text, microsecond):
    expected = datetime(2024, 1, 31, 10, 30, 15, microsecond, UTC)
    assert values(tmp_path, MOMENT, text) == [expected]
    assert values(tmp_path, MOMENT, text, "1 Feb 2024 12:05 AM") == [
        expected,
        datetime(2024, 1, 31, 20, 5, tzinfo=UTC),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2024-01-31", "has no time of day"),
        ("2024-01-31T24:00:00", "is not a valid time"),
        ("2024-01-31T10:30:61", "is not a valid time"),
        ("2024-01-31 13:00 PM", "is not a valid time"),
        ("2024-01-31T10:30:155", "is not a date"),
        ("2200-01-01T10:30:00", "is outside the years 1900 to 2199"),
        ("0001-01-01T00:00:00Z", "is outside the years 1900 to 2199"),
    ],
)
def test_bad_timestamps(tmp_path, text, cause):
    assert faults(tmp_path, MOMENT, text) == [f"line 2, column executed_at: {text!r} {cause}"]


def test_an_undecidable_order_names_the_line_and_the_option(tmp_path):
    refused = refusal(tmp_path, one_column(DAY, "01/01/2024", "01/02/2024"), [DAY])
    assert refused.code == "ambiguous_date_order"
    assert "--date-order" in refused.message
    assert refused.details == ["line 3, column day: '01/02/2024' may be 2024-02-01 or 2024-01-02"]
    assert values(tmp_path, DAY, "01/02/2024", date_order="day-first") == [date(2024, 2, 1)]
    assert values(tmp_path, DAY, "01/02/2024", date_order="month-first") == [date(2024, 1, 2)]


def test_dates_that_read_the_same_both_ways_need_no_order(tmp_path):
    assert values(tmp_path, DAY, "02/02/2024") == [date(2024, 2, 2)]


def test_a_timestamp_shows_the_order_of_a_date(tmp_path):
    [(day, _)] = read(tmp_path, "day,executed_at\n1/2/24,1/13/24 9:00:01\n", [DAY, MOMENT])
    assert day == date(2024, 1, 2)


def test_the_proof_may_lie_in_a_later_batch(tmp_path):
    rows = read(tmp_path, "day\n" + "01/02/2024\n" * 400_000 + "01/13/2024\n", [DAY])
    assert set(rows) == {(date(2024, 1, 2),), (date(2024, 1, 13),)}


def test_both_orders_in_one_file_make_bad_rows(tmp_path):
    assert faults(tmp_path, DAY, "13/01/2024", "14/01/2024", "01/15/2024") == [
        "line 4, column day: '01/15/2024' has the month first, but the file has the day first"
    ]
