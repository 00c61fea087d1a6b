"""The statement in each format, against the figures worked out in `book`."""

from datetime import date

import pytest

from tests.web.book import (
    DAY,
    GOLD,
    OPEN_DAY,
    RUPEE,
    STATEMENT,
    add_accounts_that_trade,
    variation_url,
)
from tests.web.reading import csv_rows, find, pdf_pages, rows, sheets, text

TIMES, DASH = "\N{MULTIPLICATION SIGN}", "\N{EN DASH}"


@pytest.fixture
def member(login):
    return login("CRU", "3001")


def amounts(workings):
    return [amount for _, amount in rows(workings, "workings")]


def test_the_page_has_obligations_and_the_positions_that_make_them(book, member):
    response = member.get(STATEMENT)
    assert rows(response, "obligations") == [
        ["House", "704.00", "2.60", "701.40", "Pay-out", OPEN_DAY],
        ["Non-segregated", "416.00", "0.52", "415.48", "Pay-out", OPEN_DAY],
        ["Segregated", "81.30", "0.00", "81.30", "Pay-out", OPEN_DAY],
    ]
    assert [row[9] for row in rows(response)] == ["832.00", "-128.00", "416.00", "81.30"]
    house_only = member.get(STATEMENT + find(response, "//*[@id='obligations']//a/@href")[0])
    assert [row[9] for row in rows(house_only)] == ["832.00", "-128.00"]


def test_a_figure_opens_to_its_opening_position_and_movements(book, member):
    response = member.get(find(member.get(STATEMENT), "//a[.='832.00']/@href")[0])
    assert amounts(response) == ["960.00 USD", "-128.00 USD", "832.00 USD"]
    assert f"10 lots {TIMES} 30 ticks (1,350.00 to 1,353.00) {TIMES} 3.20 USD" in text(response)
    assert rows(response) == [
        ["Trade", "G2", f"{DAY} 10:00:00", "1,352.00", "1,353.00", "-4", "10", "3.20", "-128.00"]
    ]
    assert [row[-1] for row in rows(response, "fees")] == ["1.40", "0.56", "0.12", "2.08"]
    assert "Agrees with the posted figure" in text(response)
    assert "5001" not in text(response)


def test_a_converted_figure_shows_its_rate_and_rounding(book, member):
    response = member.get(variation_url("50002", "S1", RUPEE))
    assert amounts(response) == ["50.00 GBP", "0.00 GBP", "50.00 GBP", "81.305 USD", "81.30 USD"]
    assert "1.6261 USD for one GBP" in text(response)
    assert "A tie goes to the even cent" in text(response)


def test_an_opening_day_and_an_expiry_have_their_workings(house, member):
    eve, last_day, euro = "2014-11-25", "2014-11-26", "DINREUR-20141126"
    house.price(eve, euro, "124.75")
    house.load("positions", f"{eve},1001,H1,{euro},5", f"{eve},5001,H1,{euro},-5")
    house.load("rbi", f"{last_day},63.5072,80,")
    house.settle(last_day)
    opening = member.get(variation_url("1001", "H1", euro, eve))
    assert (rows(opening)[0][0], amounts(opening)[-1]) == ("Opening position", "0.00 USD")
    assert "No cash moves" in text(member.get(f"/statements/3001/{eve}/"))
    assert euro in pdf_pages(member.get(f"/statements/3001/{eve}/pdf/"))[-1]

    # 10000 / 80 = 125.00, and 80 / 63.5072 = 1.2597.
    expiry = member.get(variation_url("1001", "H1", euro, last_day))
    assert amounts(expiry) == ["50.00 EUR", "0.00 EUR", "50.00 EUR", "62.985 USD", "62.99 USD"]
    assert rows(expiry) == [["Expiry", DASH, DASH, "125.00", "125.00", "-5", "0", "0.40", "0.00"]]
    assert "Agrees with the posted figure" in text(expiry)


def test_csv(book, member):
    response = member.get(f"{STATEMENT}csv/")
    assert response["Content-Disposition"] == f'attachment; filename="statement-3001-{DAY}.csv"'
    header, *records = csv_rows(response)
    released = [row[: header.index("cause") + 1] for row in records]
    lines = [",".join(row).replace(f"{DAY},{OPEN_DAY},3001,", "") for row in released]
    assert [line for line in lines if line.startswith(("obligation", "position"))] == [
        "obligation,house,,,,,,,,,,,,,704.00,2.60,701.40,0.00,,,,,,",
        "obligation,non-segregated,,,,,,,,,,,,,416.00,0.52,415.48,0.00,,,,,,",
        "obligation,segregated,,,,,,,,,,,,,81.30,0.00,81.30,0.00,,,,,,",
        f"position,house,1001,H1,Test H1,{GOLD},6,1353.00,USD,832.00,1,"
        "1.40,0.56,0.12,832.00,2.08,829.92,,,,,,,",
        f"position,house,1001,H2,Test H2,{GOLD},1,1353.00,USD,-128.00,1,"
        "0.35,0.14,0.03,-128.00,0.52,-128.52,,,,,,,",
        f"position,non-segregated,1001,N1,Test N1,{GOLD},1,1353.00,USD,416.00,1,"
        "0.35,0.14,0.03,416.00,0.52,415.48,,,,,,,",
        f"position,segregated,50002,S1,Test S1,{RUPEE},5,114.25,GBP,50.00,1.6261,"
        "0.00,0.00,0.00,81.30,0.00,81.30,,,,,,,",
    ]


def test_xlsx(book, member):
    workbook = sheets(member.get(f"{STATEMENT}xlsx/"))
    days = [date(2016, 7, 12), date(2016, 7, 13)]
    assert workbook["Obligations"][1] == [*days, "3001", "house", 704, 2.6, 701.4, 0, 0]
    header, *positions = workbook["Positions"]
    assert [row[header.index("variation_usd")] for row in positions] == [832, -128, 416, 81.3]


def test_pdf(book, member):
    page = " ".join(pdf_pages(member.get(f"{STATEMENT}pdf/")))
    assert f"House Pay-out {OPEN_DAY} 704.00 2.60 701.40" in page
    assert f"50002 S1 Test S1 Segregated {RUPEE} 5 114.25 50.00 GBP 1.6261 81.30 0.00" in page
    assert "Total 1,201.30 3.12" in page


def test_a_long_pdf_repeats_its_headings_and_loses_no_row(book, member):
    add_accounts_that_trade(book, 90)
    pages = pdf_pages(member.get(f"/statements/3001/{OPEN_DAY}/pdf/"))
    before, _, positions = "\f".join(pages).partition("Positions, variation margin and fees")
    assert len(positions.split("\f")) > 2
    assert all("TM Account Name" in page for page in positions.split("\f"))
    assert (before.count(GOLD), positions.count(GOLD)) == (90, 93)


def test_names_in_any_script_leave_the_pdf_whole(book, member):
    book.load("members", "3001,Société Жуков,clearing,")
    book.load(
        "accounts",
        "1001,H1,شركة الخليج,house",
        "1001,H2,मुंबई व्यापार,house",
        "1001,N1,Tokyo 東京 (a\\b),non-segregated",
        f"50002,S1,{'W' * 200},segregated",
    )
    page = " ".join(pdf_pages(member.get(f"{STATEMENT}pdf/")))
    assert "Société Жуков" in page
    assert "Tokyo ?? (a\\b)" in page
    assert page.count("?") == 2
    assert "Total 1,201.30 3.12" in page


@pytest.mark.parametrize(
    "url", [f"{STATEMENT}doc/", f"/statements/1999/{DAY}/", f"/statements/3001/{OPEN_DAY}/"]
)
def test_there_is_no_other_statement(book, ops, url):
    assert ops.get(url).status_code == 404
