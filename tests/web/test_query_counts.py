"""No page makes a query per row. benchmarks/pages.py times the same pages."""

import math

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import USE_ACCOUNT, Account, Grant
from benchmarks.walking import pages_offered
from clearing.moves.lines import TradeLine
from matching.desk import sharing
from tests.clearing.moves.desk import Desk
from tests.web.book import GOLD, OPEN_DAY


def grow(desk, trader, numbers):
    """For each number: an account, a grant, a trade, a give-up, a request and two users."""
    house = desk.house
    house.load("members", *(f"{1100 + n},Trader {n},trading,3001" for n in numbers))
    house.load("accounts", *(f"1001,A{n},Client {n},house" for n in numbers))
    house.load("users", *(f"T{n}{r},Trader {n},1001,{r}" for n in numbers for r in ("TU", "TSU")))
    at = f"{OPEN_DAY} 10:00"
    house.load("trades", *(f"X{n},{at},{GOLD},5,1353.00,1001,A{n},5001,H1," for n in numbers))
    for n in numbers:
        Grant.objects.assign_perm(USE_ACCOUNT, trader, Account.objects.get(code=f"A{n}"))
        part = {"trade_id": f"X{n}", "from_account": f"A{n}", "to_account": "H2", "quantity": 1}
        desk.ask(TradeLine(**part), TradeLine(**part, to_member="5001"))


def queries(client, path):
    """Less the note of the login's activity, which falls due by the clock."""
    with CaptureQueriesContext(connection) as made:
        assert client.get(path).status_code == 200
    return sum(not query["sql"].startswith('UPDATE "members_login"') for query in made)


@pytest.mark.usefixtures("redis")
def test_each_page_of_each_menu_makes_as_many_queries_on_a_larger_book(book, login, monkeypatch):
    # On a busy machine, a figure that was slow once would next come from Redis, with no query.
    monkeypatch.setattr(sharing, "SLOW_SECONDS", math.inf)
    users = {
        "staff": ("CLEARING MARKET RISK AUDITOR", ""),
        "cm": ("SA", "3001"),
        "giver": ("SA", "1001"),
        "taker": ("TRU", "5001"),
        "trader": ("TU", "1001"),
    }
    clients, desk = {who: login(*user) for who, user in users.items()}, Desk(book)
    grow(desk, clients["trader"].user, range(1))
    pages = [(who, path) for who, client in clients.items() for path in pages_offered(client)]
    assert {("trader", "/positions/"), ("taker", "/requests/waiting/")} < set(pages)
    few = {(who, path): queries(clients[who], path) for who, path in pages}
    grow(desk, clients["trader"].user, range(1, 8))
    assert {(who, path): queries(clients[who], path) for who, path in pages} == few
