"""Prices, obligations and home pages, against the figures worked out in `book`."""

from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import find, rows, text


def test_prices_show_their_change_open_interest_and_method(book, ops):
    assert rows(ops.get("/prices/")) == [
        # Long gold: 6, 1 and 1 lots at 1001, and 3 at 5001/H2.
        [GOLD, "1,353.00", "1,350.00", "3.00", "11", "VWAP of the whole day"],
        [RUPEE, "114.25", "114.00", "0.25", "5", "Entered by staff"],
    ]
    assert {row[5] for row in rows(ops.get("/prices/?instrument=DEUR"))} == {"No price"}


def test_a_price_opens_to_the_very_trades_behind_it(book, ops):
    response = ops.get(f"/prices/{DAY}/{GOLD}/")
    assert rows(response) == [
        ["G3", f"{DAY} 11:00:00", "1001/H2", "5001/H2", "1", "1,357.00", "1,357.00"],
        ["G2", f"{DAY} 10:00:00", "5001/H2", "1001/H1", "4", "1,352.00", "5,408.00"],
    ]
    assert "6,765.00" in text(response)


def test_an_entered_price_says_who_entered_it_and_why(book, ops):
    shown = text(ops.get(f"/prices/{DAY}/{RUPEE}/"))
    assert "114.25 by test at" in shown
    assert "From the broker poll" in shown


def test_a_member_gets_no_link_to_the_trades(book, login):
    assert not find(login("TU", "1001").get("/prices/"), "//tbody//a")


def test_a_quoted_price_and_the_rounding_account(book, ops):
    book.load("quotes", f"{OPEN_DAY},{GOLD},1352.00,3,1356.00,1")
    book.price(OPEN_DAY, RUPEE, "114.26")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.303")
    book.settle(OPEN_DAY)
    shown = text(ops.get(f"/prices/{OPEN_DAY}/{GOLD}/"))
    assert "3 lots at 1,352.00" in shown
    assert "1 lot at 1,356.00" in shown
    # Gold stays at 1353.00. 2.606 is paid as 2.61, and 1.0424 and 1.5636 are taken as 2.60.
    amounts = [amount for _, amount in rows(ops.get("/obligations/"), "balance")]
    assert amounts == ["-2.60", "2.61", "0.00", "0.00", "0.00", "-0.01", "0.00"]


def test_obligations_and_the_houses_accounts_sum_to_zero(book, ops):
    response = ops.get("/obligations/?member=7001")
    assert [row[2:] for row in rows(response)] == [
        ["House", "-704.00", "2.60", "-706.60", "Pay-in", OPEN_DAY],
        ["Non-segregated", "-464.78", "0.52", "-465.30", "Pay-in", OPEN_DAY],
        ["Segregated", "-32.52", "0.00", "-32.52", "Pay-in", OPEN_DAY],
    ]
    assert rows(response, "balance") == [
        ["Pay-ins by members", "-1,204.42"],
        ["Pay-outs to members", "1,198.18"],
        ["Trade fee account", "4.20"],
        ["Clearing fee account", "1.68"],
        ["SCA fee account", "0.36"],
        ["Rounding account", "0.00"],
        ["Sum", "0.00"],
    ]


def test_the_home_page_has_the_run_and_the_last_settled_day(book, login, ops):
    assert "It lacks 3 prices or rates" in text(ops.get("/"))
    assert rows(login("CRU", "7001").get("/"), "cash")[0][:5] == [
        *(DAY, "7001", "Test Clearer B", "1,204.42", "0.00")
    ]
    assert rows(login("TRU", "1001").get("/"), "settled-book") == [
        ["House", "2", "704.00", "2.60"],
        ["Non-segregated", "1", "416.00", "0.52"],
    ]
