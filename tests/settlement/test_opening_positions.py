import pytest

from tests.fixtures import everything_stored

FRIDAY, MONDAY, GOLD = "2016-07-15", "2016-07-18", "DG-20160727"


def pair(instrument=GOLD, day=FRIDAY, lots=3):
    return f"{day},1001,H1,{instrument},{lots}", f"{day},5001,S1,{instrument},{-lots}"


def test_the_book_opens_at_that_days_price_with_no_cash_fee_or_rate(house):
    instrument = "DINREUR-20160727"
    house.price(FRIDAY, instrument, "134.00")
    house.load("positions", *pair(instrument))
    assert house.report("positions", FRIDAY, "quantity") == ["3", "-3"]
    assert house.report("obligations", FRIDAY) == house.report("fees", FRIDAY) == []
    house.price(MONDAY, instrument, "135.00")
    house.load("spot", f"{MONDAY} 23:55,EUR,1.1")
    house.settle(MONDAY)
    assert house.report("obligations", MONDAY, "net_usd") == ["132.00", "-132.00"]
    assert not house.load("positions", *pair(instrument)).changed_anything
    assert house.command("audit").startswith("Audit clean")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (pair()[:1], f"{GOLD} nets to +3 lots"),
        (pair("DG-20160928"), "DG-20160928 has none"),
        ((pair()[0], pair(day=MONDAY)[1]), "line 3, column date: a book opens on one day"),
        ((*pair(), *pair()), "line 4, column instrument: an earlier line"),
        (pair(day="2016-07-27"), "line 2, column instrument: it expired"),
        (pair(day="2016-07-16"), "line 2, column date: 2016-07-16 is a Saturday"),
    ],
)
def test_an_unsound_opening_is_refused(house, rows, cause):
    house.price(FRIDAY, GOLD, 1300)
    before = everything_stored()
    assert cause in house.refusal("positions", *rows)
    assert everything_stored() == before


def test_a_book_with_trades_cannot_be_opened(house):
    house.price(FRIDAY, GOLD, 1300)
    house.trade(f"{MONDAY} 10:00", GOLD, 1, 1300)
    assert "only open an empty book" in house.refusal("positions", *pair())


def test_the_opening_day_takes_no_other_positions_and_no_trades(house):
    house.price(FRIDAY, GOLD, 1300)
    house.load("positions", *pair())
    assert "only open an empty book" in house.refusal("positions", *pair(lots=4))
    assert "settled day" in house.refusal("trades", house.trade_row(f"{FRIDAY} 10:00", GOLD, 1, 1))
