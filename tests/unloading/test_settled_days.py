"""Files that are unloaded, or that come, after their day has settled."""

from decimal import Decimal

import pytest

from tests.fixtures import everything_stored
from tests.unloading.slips import (
    day_as_settled,
    in_a_twin,
    lifetime,
    loaded,
    run,
    settle,
    trade,
    unload,
)
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE

NEXT_DAY = "2016-07-14"
RIGHT = trade("RIGHT", 2, "1355.00")
SLIPS = {
    "trades": [trade("W1", 6, "1375.00"), trade("W2", 3, "114.00", of=RUPEE, buyer="5001/S1")],
    "prices": [f"{OPEN_DAY},{GOLD},1375.00,Poll"],
    "spot": [f"{OPEN_DAY} 23:58,GBP,1.64"],
}


def settle_with_a_move(book):
    book.load("trades", RIGHT)
    book.price(OPEN_DAY, RUPEE, "114.50")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.6")
    book.settle(OPEN_DAY)


def after_the_next_day(book):
    book.price(NEXT_DAY, GOLD, "1360.00")
    settle(book, NEXT_DAY)
    return lifetime()


def correct(kind, path, *options):
    return run("load", kind, path, "--correct", "It came late", *options)


def twin(book, *files):
    def play():
        for kind, rows in files:
            book.load(kind, *rows)
        settle_with_a_move(book)
        return after_the_next_day(book)

    return in_a_twin(play)


@pytest.mark.parametrize("kind", SLIPS)
def test_unloading_leaves_the_lots_and_cash_of_no_slip(book, kind):
    expected, path = twin(book), loaded(book, kind, *SLIPS[kind])
    settle_with_a_move(book)
    posted = day_as_settled(book)
    assert "The next run posts" in unload(kind, path)
    assert day_as_settled(book) | {"marks": None} == posted | {"marks": None}
    assert after_the_next_day(book) == expected
    # 832.00 less 7.28 in fees on the first two days. Then 6 lots gain 7.00, and 2 gain 5.00.
    assert expected["1001/H1", "cash"] == Decimal("824.72") + 32 * (42 + 10) - Decimal("1.04")


@pytest.mark.parametrize("kind", SLIPS)
def test_a_late_file_leaves_the_lots_and_cash_of_one_in_time(book, kind):
    expected, path = twin(book, (kind, SLIPS[kind])), book.file(kind, *SLIPS[kind])
    settle_with_a_move(book)
    before = everything_stored()
    assert "The next run posts" in correct(kind, path, "--dry-run")
    assert everything_stored() == before
    correct(kind, path)
    before = everything_stored()
    assert correct(kind, path).startswith(f"{kind}: 0 added, 0 changed")
    assert everything_stored() == before
    assert after_the_next_day(book) == expected


@pytest.mark.parametrize("kind", SLIPS)
def test_a_late_file_can_be_unloaded(book, kind):
    expected, path = twin(book), book.file(kind, *SLIPS[kind])
    settle_with_a_move(book)
    correct(kind, path)
    unload(kind, path)
    assert after_the_next_day(book) == expected


def test_a_file_may_mix_settled_and_open_days_and_take_unloaded_ids(book):
    rows = [trade("A", 4, "1356.00"), trade("B", at=f"{NEXT_DAY} 10:00"), trade("C", 2)]
    expected = twin(book, ("trades", rows))
    wrong = loaded(book, "trades", trade("A", 40, "1356.00"), rows[1], trade("C", 20))
    settle_with_a_move(book)
    assert unload("trades", wrong).startswith("trades: 3 undone")
    assert correct("trades", book.file("trades", *rows)).startswith("trades: 3 added")
    assert after_the_next_day(book) == expected


def test_a_corrected_rate_posts_its_difference_and_a_corrected_rbi_rate_too(house):
    last_day, rupee = "2016-07-27", "DINR-20160727"
    house.trade(f"{last_day} 10:00", rupee, 1, "149.00")
    house.load("rbi", f"{last_day},67.1141,,")
    house.settle(last_day)
    # 10,000 / 67.1141 is 149.00, and 10,000 / 66.6667 is 150.00: 100 ticks of 2 USD.
    told = correct("rbi", house.file("rbi", f"{last_day},66.6667,,"))
    assert "The next run posts to 3001 house: +200.00 USD" in told
    house.settle("2016-07-28")
    assert house.report("adjustments", "2016-07-28", "amount_usd", member="5001") == ["-200.00"]


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("trades", trade("A", at=f"{DAY} 10:00")),
        ("prices", f"{DAY},{RUPEE},114.30,Poll"),
        ("spot", f"{DAY} 23:55,GBP,1.63"),
    ],
)
def test_without_the_option_a_settled_day_is_refused(book, kind, row):
    path = book.file(kind, row)
    assert "give a reason with --correct" in book.failure("load", kind, path)
    assert book.failure("load", kind, path, "--correct", "") == "Give a reason."


def test_no_other_kind_can_correct(book):
    path = book.file("quotes", f"{DAY},{GOLD},1,1,2,1")
    assert "--correct" not in book.failure("load", "quotes", path)
    assert "not quotes" in book.failure("load", "quotes", path, "--correct", "Late")
