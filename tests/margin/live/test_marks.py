"""Three months of gold settle at 1353.00, 1360.00 and 1370.00. A lot gains 32 USD for each 1.00."""

import pytest

from accounts.models import Account
from core import clock
from margin.live.follower import Follower
from tests.margin.live.desk import member
from tests.margin.pool_changes.changing import settle
from tests.web.book import GOLD, OPEN_DAY
from tests.web.reading import text

DAY, NEXT_DAY = "2016-07-14", "2016-07-15"
MIDDLE, FAR = "DG-20160928", "DG-20161128"


@pytest.fixture
def months(book):
    """1001/S1 holds 10 of the middle month, and nothing else."""
    book.trade(f"{OPEN_DAY} 10:00", MIDDLE, 10, "1360.00", "1001/S1")
    book.trade(f"{OPEN_DAY} 10:00", FAR, 1, "1370.00", "5001/H2")
    settle(book, OPEN_DAY, "1353.00")
    return book


def trades_at(house, name, price, day=DAY):
    house.trade(f"{day} 10:00", name, 1, price, "5001/H1", "5001/H2")


def test_a_month_takes_its_trade_else_its_entered_price_else_the_nearest_move(months, api, login):
    pk = Account.objects.get(member__code="1001", code="S1").pk
    url, client, pages = f"risk/accounts/{pk}/", api("TRU", "1001"), login("TRU", "1001")
    whole = Follower(now=clock.now())

    def seen():
        (row,) = client.get(url).json()["instruments"]
        whole.catch_up(clock.now())
        alone = Follower([member().pk], now=clock.now())
        assert alone.figures.usages[0] in whole.figures.usages
        return row["price"], row["price_basis"], row["follows"], row["variation_usd"]

    assert seen() == ("1360.00", "previous_settlement", None, "0.00")
    trades_at(months, GOLD, "1333.00")
    assert seen() == ("1340.00", "nearest_month", GOLD, "-6400.00")
    workings = f"/{url}instruments/{MIDDLE}/"
    assert f"moved by -20.00 with {GOLD}, the nearest" in text(pages.get(workings))
    trades_at(months, FAR, "1365.00")  # It expires 61 days away, and the front month 63.
    assert seen() == ("1355.00", "nearest_month", FAR, "-1600.00")
    months.price(DAY, MIDDLE, "135.00")
    assert seen() == ("1355.00", "nearest_month", FAR, "-1600.00")
    months.price(DAY, MIDDLE, "1350.00")
    assert seen() == ("1350.00", "entered_price", None, "-3200.00")
    assert "the price that staff entered" in text(pages.get(workings))
    trades_at(months, MIDDLE, "1348.00")
    assert seen() == ("1348.00", "last_trade", None, "-3840.00")

    # With the run waiting, the day will end at 1350.00, and the front month then loses 3.00 more.
    trades_at(months, GOLD, "1330.00", NEXT_DAY)
    assert seen() == ("1347.00", "nearest_month", GOLD, "-4160.00")
