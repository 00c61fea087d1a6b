"""What every list does, shown on positions."""

import io
import zipfile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.web.book import (
    DAY,
    FIRST_DAY,
    GOLD,
    OPEN_DAY,
    STATEMENT,
    add_accounts_that_trade,
    variation_url,
)
from tests.web.reading import csv_rows, find, rows, sheets, text

LISTS = ("/positions/", "/obligations/", "/prices/", "/statements/", "/runs/", "/products/")
MARKUP = "<script>alert('x')</script> & \"Sons\""


def accounts(response):
    return [f"{row[0]}/{row[1]}" for row in rows(response)]


def test_a_row_shows_the_position_with_its_variation_margin(book, ops):
    assert rows(ops.get("/positions/?member=1001&account=h1")) == [
        ["1001", "H1", "Test H1", "House", GOLD, "6", "1,353.00", "832.00", "USD", "832.00", "2.08"]
    ]


def test_filters_day_and_sort_come_from_the_address(book, ops):
    gains_first = ops.get("/positions/?instrument=dg-&category=house&sort=-variation_usd")
    assert accounts(gains_first) == ["1001/H1", "5001/H2", "1001/H2", "5001/H1"]
    assert find(gains_first, "//td//*[@class='negative']")[-1].text == "\N{MINUS SIGN}960.00"
    assert accounts(ops.get(f"/positions/?day={FIRST_DAY}&instrument=DG-")) == [
        "1001/H1",
        "5001/H1",
    ]


def test_every_sortable_column_sorts_both_ways(book, ops):
    for url in (*LISTS, STATEMENT, f"/prices/{DAY}/{GOLD}/", variation_url("5001", "H2", GOLD)):
        response = ops.get(url)
        unsorted, columns = (
            sorted(rows(response)),
            response.context["view"].table_class.base_columns,
        )
        for name in (name for name, column in columns.items() if column.sort):
            for sort in (name, f"-{name}"):
                assert sorted(rows(ops.get(url, {"sort": sort}))) == unsorted, (url, sort)


def test_pages_keep_the_filter_and_sort_and_the_export_has_them_all(book, ops):
    add_accounts_that_trade(book, 60)
    first = ops.get("/positions/?account=client&sort=-quantity")
    second = ops.get("/positions/" + find(first, "//a[@rel='next']/@href")[0])
    expected = [f"1001/A{number:03}" for number in range(59, -1, -1)]
    assert (accounts(first), accounts(second)) == (expected[:50], expected[50:])
    assert "Rows 51 to 60 of 60" in text(second)
    assert not find(second, "//a[@rel='next']")

    export = ops.get("/positions/" + find(second, "//a[.='csv']/@href")[0])
    assert export["Content-Disposition"] == f'attachment; filename="positions-{OPEN_DAY}.csv"'
    assert [f"{row[0]}/{row[1]}" for row in csv_rows(export)[1:]] == expected


def test_more_rows_take_no_more_queries_and_are_never_counted(book, ops):
    def queries(day):
        lists = [f"{url}?day={day}" for url in LISTS]
        lists += [f"/statements/3001/{day}/?", f"/prices/{day}/{GOLD}/?"]
        lists += [variation_url("5001", "H1", GOLD, day) + "?"]
        counts = []
        for url in (url + export for url in lists for export in ("", "&export=csv")):
            with CaptureQueriesContext(connection) as made:
                assert ops.get(url).getvalue()
            counted = [query["sql"] for query in made if query["sql"].startswith("SELECT COUNT")]
            assert [sql for sql in counted if "notification" not in sql] == []
            counts.append(len(made))
        return counts

    few = queries(DAY)
    add_accounts_that_trade(book, 60)
    assert queries(OPEN_DAY) == few


@pytest.mark.parametrize("query", ["page=0", "page=-1", "page=x", f"page={'9' * 30}", "sort=nope"])
def test_a_senseless_page_or_sort_gives_the_first_page(book, ops, query):
    assert len(rows(ops.get(f"/positions/?{query}"))) == 9


@pytest.mark.parametrize(
    ("url", "explanation"),
    [
        ("/positions/?page=7", "The list ends before this page"),
        ("/positions/?account=nobody", "Nothing matches these filters"),
        ("/positions/?category=other&export=csv", "Category: Select a valid choice"),
        ("/positions/?account=%00", "Account: Null characters are not allowed"),
        ("/statements/?since=soon", "From: Write the date like 2016-07-19"),
        ("/positions/?day=2016-07-10", "That is not a settled day"),
        ("/statements/3001/2016-02-31/", "There is no such page"),
        (f"/positions/{DAY}/{'9' * 30}/1/", "There is no such page"),
    ],
)
def test_an_empty_answer_says_why(book, ops, url, explanation):
    response = ops.get(url)
    assert (rows(response), explanation in text(response)) == ([], True)


def test_users_text_stays_text_on_pages_and_in_exports(book, ops):
    quoted = MARKUP.replace('"', '""')
    book.load("accounts", f'1001,H1,"{quoted}",house', "1001,H2,=1+1,house")
    book.load("members", f'3001,"{quoted}",clearing,')
    workings = variation_url("1001", "H1", GOLD)
    for url in ("/", "/positions/", "/obligations/", "/statements/", STATEMENT, workings):
        response = ops.get(url, {"echo": MARKUP})
        assert MARKUP in text(response)
        assert b"<script>" not in response.content

    exported = csv_rows(ops.get("/positions/?export=csv"))
    assert [row[2] for row in exported[1:3]] == [MARKUP, "'=1+1"]
    assert exported[2][5:] == ["1", "1353.00", "-128.00", "USD", "-128.00", "0.52", DAY, "", ""]
    cells = sheets(ops.get("/positions/?export=xlsx"))["Rows"][2]
    assert (cells[2], cells[9]) == ("=1+1", -128)
    with zipfile.ZipFile(io.BytesIO(ops.get("/positions/?export=xlsx").getvalue())) as workbook:
        assert b"<f>" not in workbook.read("xl/worksheets/sheet1.xml")
