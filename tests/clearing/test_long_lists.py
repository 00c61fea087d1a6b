"""A long list is sorted from a sample, and its open interest comes from the risk worker."""

from datetime import date
from random import Random

from clearing import sides
from clearing.web.trades import SideTable
from core import clock
from core.web import sorting
from margin.live import interest
from margin.live.follower import Follower
from matching.desk.interest import open_interest
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import rows

ACCOUNTS = [f"{tm}/{code}" for tm in ("1001", "5001", "50002") for code in ("H1", "S1", "N1")]


def test_the_first_rows_are_those_of_a_whole_sort(house, client, monkeypatch):
    random, trades = Random(1), []
    for minute in random.sample(range(60), 60):
        name, price = random.choice([(GOLD, "1350.{}0"), (RUPEE, "114.0{}")])
        terms = name, random.randint(1, 9), price.format(random.randrange(4))
        kind = random.choice(["", "", "spread_leg"])
        at = f"{DAY} 10:{minute // 2:02}"
        trades.append(house.trade_row(at, *terms, *random.sample(ACCOUNTS, 2), kind))
    house.load("trades", *trades)
    client.force_login(user := house.user("CLEARING"))
    second_page = "/trades/?sort=-account&page=2"
    sorted_whole = rows(client.get(second_page))

    monkeypatch.setattr(sorting, "SAMPLED", 15)
    book = sides.trade_book(user, date.fromisoformat(DAY))
    for name in (sign + column for column in SideTable.base_columns for sign in ("", "-")):
        if keys := SideTable.ordering(name):
            whole = list(book.order_by(*keys, *sides.LATEST_FIRST))
            for count in (3, 14):
                found = sorting.first_rows(book, keys, sides.LATEST_FIRST, count)
                assert found == whole[:count], name
    monkeypatch.setattr(sorting, "SAMPLED", 110)
    assert rows(client.get(second_page)) == sorted_whole


def test_the_risk_worker_gives_a_large_book_its_open_interest(book, monkeypatch):
    day = date.fromisoformat(OPEN_DAY)
    # 5001/H1 was short of 10, and 1001/H1 long of 6.
    book.trade(f"{OPEN_DAY} 10:00", GOLD, 4, "1353.00", "5001/H1", "1001/H1")
    follower, in_sql = Follower(now=clock.now()), open_interest(day)
    assert sorted(in_sql.values()) == [5, 11 - 4]
    interest.publish_interest(follower)
    assert not interest.published_interest(day)
    monkeypatch.setattr(interest, "LEAST_HOLDINGS", 1)
    interest.publish_interest(follower)
    assert interest.published_interest(day) == in_sql
    assert sorted(open_interest(date.fromisoformat(DAY)).values()) == [5, 11]
