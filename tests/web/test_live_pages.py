"""Polls share their work, and still show each user only what is theirs, and at once."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from guardian.shortcuts import assign_perm, remove_perm

from accounts.models import USE_ACCOUNT, Account
from approvals.notifications import notify
from clearing.models import BustedTrade, Trade
from core import clock, keeping
from core.audit_log import Stamp
from margin.live.figures import publish
from margin.live.follower import Follower
from margin.live.models import Alert
from matching import orders
from matching.desk import watching
from matching.desk.messages import broadcast
from members.models import Login, User
from tests.access.routes.trading import working_order
from tests.margin.live.desk import gold_trades_at, limit, review
from tests.web.book import GOLD, OPEN_DAY
from tests.web.reading import find

pytestmark = pytest.mark.usefixtures("redis", "sharing_polls")


class Clock:
    """What `keeping` reads. It moves only when it is told to."""

    seconds = 0

    def monotonic(self):
        return self.seconds

    def process_time(self):
        return 0


@pytest.fixture(autouse=True)
def timer(monkeypatch):
    monkeypatch.setattr(keeping, "time", timer := Clock())
    return timer


def poll(client, path="/trading/live/", has="", **asked):
    headers = {"X-Background": "1", "X-Has": has}
    with CaptureQueriesContext(connection) as made:
        response = client.get(path, asked | {"has": has}, headers=headers)
    response.queries = len(made)
    return response


def part(client, name, **asked):
    return poll(client, **asked).json()["parts"][name]["html"]


def test_a_screen_costs_two_queries_until_something_of_its_own_changes(book, login):
    order, account = working_order(book), Account.objects.get(member__code="1001", code="H1")
    trader, stranger = login("TU", "1001"), login("TSU", "5001")
    assign_perm(USE_ACCOUNT, trader.user, account)
    shown = f'data-key="{order.pk}"'
    assert shown in part(trader, "orders")
    assert shown not in part(stranger, "orders")
    marks = ",".join(each["mark"] for each in poll(trader).json()["parts"].values())
    routine = poll(trader, has=marks)
    assert (routine.json()["parts"], routine.queries) == ({}, 2)

    before = part(trader, "positions", tab="positions")
    book.trade(f"{OPEN_DAY} 10:00", GOLD, 77, "1353.00", "1001/H1", "50002/H1")
    assert part(trader, "positions", tab="positions") == before
    assert ">77<" in part(trader, "positions", tab="positions", fresh=1)
    assert ">77<" in part(stranger, "watch")

    remove_perm(USE_ACCOUNT, trader.user, account)
    assert shown not in part(trader, "orders")


@pytest.mark.parametrize("path", ["/trading/live/", "/risk/"])
def test_whatever_ends_a_login_or_a_right_ends_its_polls_at_once(book, login, path):
    def user(client):
        return User.objects.filter(pk=client.user.pk)

    def logins(client):
        return Login.objects.filter(user=client.user)

    for ending, status in (
        (lambda client: user(client).update(is_active=False), 302),
        (lambda client: user(client).update(password="another"), 302),
        (lambda client: user(client).update(roles=[]), 403),
        (lambda client: logins(client).update(ended_at=clock.now()), 302),
        (lambda client: logins(client).update(expires_at=clock.now()), 302),
        (lambda client: client.session.delete(), 302),
    ):
        client = login("TRU", "1001")
        assert [poll(client, path).status_code for _ in range(2)] == [200, 200]
        ending(client)
        assert poll(client, path).status_code == status


def test_a_risk_page_is_drawn_once_for_those_who_see_the_same(book, login, timer):
    def worker_looks():
        review()
        later = clock.now() + timedelta(hours=1)  # So that Redis keeps them.
        publish(Follower(now=later).figures, now=clock.now())
        timer.seconds += keeping.LEAST_SECONDS

    clearer, stranger = login("CRU", "3001"), login("CRU", "7001")
    colleague = Client(enforce_csrf_checks=True)
    colleague.force_login(book.user("CRU", "3001"))
    limit(clearer.user, "40000")
    worker_looks()
    first = poll(clearer, "/risk/")
    assert find(first, "//*[@id='tm-1001']")
    assert not find(poll(stranger, "/risk/"), "//*[@id='tm-1001']")
    assert poll(clearer, "/risk/members/1001/").status_code == 200
    assert poll(stranger, "/risk/members/1001/").status_code == 404

    poll(colleague, "/risk/")
    shared = poll(colleague, "/risk/")
    assert (shared["X-Mark"], shared.queries) == (first["X-Mark"], 1)
    worker_looks()
    assert poll(clearer, "/risk/", has=first["X-Mark"]).status_code == 204

    # The form in a shared page works for whoever is shown it.
    form = "//li[contains(., '1001 reached')]/form"
    (action,), (token,) = find(shared, f"{form}/@action"), find(shared, f"{form}/input/@value")
    assert colleague.post(action, {"csrfmiddlewaretoken": token}).status_code == 302
    assert not Alert.objects.open().filter(member__code="1001", acknowledged_at=None)
    timer.seconds += keeping.LEAST_SECONDS
    acknowledged = poll(clearer, "/risk/", has=first["X-Mark"])
    assert b"Acknowledged by" in acknowledged.content

    gold_trades_at(book, "1343.00")  # 32,005.20 was in use, and 8 lots lose 10.00 x 32 each.
    worker_looks()
    assert b"34,565.20" in poll(clearer, "/risk/", has=acknowledged["X-Mark"]).content


def test_fills_are_drawn_for_all_but_each_sees_only_their_own_side(market):
    market.place(market.broker, "buy", 2, "2400.00")
    market.place(market.dealer, "sell", 2, "2400.00")
    for user, own, other in ((market.broker, "buy", "sell"), (market.dealer, "sell", "buy")):
        client = Client()
        client.force_login(user)
        shown = part(client, "fills")
        assert (shown.count(f'"side {own}"'), shown.count(f'"side {other}"')) == (1, 0)


def test_after_each_kind_of_change_a_screen_is_as_if_nothing_were_kept(market, timer):
    broker, dealer, client = market.broker, market.dealer, Client()
    client.force_login(broker)
    shown = {}

    def follow():
        """As the browser does, for both tabs."""
        timer.seconds += keeping.LEAST_SECONDS
        for tab in ("fills", "positions"):
            marks = ",".join(each["mark"] for each in shown.values())
            shown.update(poll(client, has=marks, tab=tab).json()["parts"])
        return {name: each["html"] for name, each in shown.items() if name != "chart"}

    def afresh():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(keeping, "_store", None)
            tabs = [poll(client, tab=tab).json()["parts"] for tab in ("fills", "positions")]
        return {name: each["html"] for name, each in (tabs[0] | tabs[1]).items() if name != "chart"}

    def bust():
        trade = Trade.objects.latest("pk")
        BustedTrade.objects.create(at=clock.now(), day=trade.day, trade=trade)

    order, before = market.place(broker, "buy", 5, "2399.00"), follow()
    for change in (
        lambda: orders.amend(actor=broker, order=order, price=Decimal(2400)),
        lambda: market.place(dealer, "sell", 2, "2400.00"),
        lambda: orders.amend(actor=broker, order=order, lots=5),
        bust,
        lambda: watching.watch(user=broker, name="DG"),
        lambda: broadcast(text="A test", stamp=Stamp("test", clock.now())),
        lambda: notify([broker], "For you", path="/", now=clock.now()),
        lambda: broker.notifications.update(read_at=clock.now()),
        lambda: orders.cancel(actor=broker, order=order),
    ):
        change()
        after = follow()
        assert before != after == afresh()
        before = after
