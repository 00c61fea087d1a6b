"""`market`: the real worker's loop in a thread, on a committing database and the tests' Redis.

    order = market.place(market.broker, "buy", 5, "2400.00")           # an Order, in GOLD
    market.place(market.dealer, "sell", 2, "2400.00", instrument=SPREAD, validity="gtc")
    market.book(GOLD).best_bid; market.instrument(GOLD); market.account("1001/H1")
    market.set_time("2026-03-02 23:56")       # moves the clock, and waits for the worker to follow
    market.stop(); market.start()             # start(is_demo=True) runs on a demo's clock
    market.house                              # the `House`, for files, users and commands

The open day is DAY, and `clock.now()` in this process starts at 10:00 on it. `broker` trades in
1001/H1 and `dealer` in 5001/H1. Only gold has a price: a base of 2400.00. `idle_market` is the
same before its worker starts.

For a real process use `idle_market` with `attached`: `attached.matcher()` runs `manage.py matcher`.
It reads the real clock, so call `idle_market.make_demo()` first, and the day is open at any hour.
"""

from datetime import date, datetime, timedelta
from decimal import Decimal
from threading import Event, Thread

import pytest

from accounts.models import USE_ACCOUNT, Account
from contracts.days import open_today
from contracts.models import Instrument
from core import audit_log, clock
from core.audit_log import Stamp
from core.refusals import Refusal
from matching import market_data, orders, sending
from matching.models import Order
from tests.processes import PATIENCE_SECONDS, wait_until

DAY = date(2026, 3, 2)
GOLD, FAR_GOLD, SPREAD = "DG-20260327", "DG-20260527", "DG-20260327-20260527"


def refusal(action, *args, **options):
    with pytest.raises(Refusal) as refused:
        action(*args, **options)
    return refused.value


class Market:
    def __init__(self, house, monkeypatch):
        self.house = house
        self._thread, self._shift, self._wall = None, timedelta(0), clock.now
        monkeypatch.setattr(clock, "now", lambda: self._wall() + self._shift)
        monkeypatch.setattr(sending, "DEADLINE_SECONDS", PATIENCE_SECONDS)
        self.set_time(f"{DAY} 10:00")
        open_today(now=clock.now())
        house.load("base-prices", f"{GOLD},2400.00")
        self.broker, self.dealer = self.trader("1001/H1"), self.trader("5001/H1")

    def trader(self, account, roles="TU"):
        """A new user who is granted this account, which `place` then uses by default."""
        from guardian.shortcuts import assign_perm

        user = self.house.user(roles, account.partition("/")[0])
        user.usual_account = self.account(account)
        assign_perm(USE_ACCOUNT, user, user.usual_account)
        return user

    def make_demo(self):
        audit_log.record(Stamp("demo", clock.now()), "demo created", "this home")

    def start(self, *, is_demo=False):
        from matching.worker import loop

        self._stop = Event()
        options = {"is_demo": is_demo, "now": clock.now}
        self._thread = Thread(target=loop.run, args=[self._stop], kwargs=options, daemon=True)
        self._thread.start()
        wait_until(lambda: not self._thread.is_alive() or sending.is_worker_running())
        assert self._thread.is_alive()
        sending.catch_up()
        return self

    def stop(self):
        if self._thread:
            self._stop.set()
            self._thread.join()
            self._thread = None
            wait_until(lambda: not sending.is_worker_running())

    def set_time(self, dubai_time):
        moment = datetime.fromisoformat(dubai_time).replace(tzinfo=clock.DUBAI)
        self._shift = moment - self._wall()
        sending.catch_up()

    def account(self, name):
        member, code = name.split("/")
        return Account.objects.select_related("member").get(member__code=member, code=code)

    def instrument(self, name=GOLD):
        return Instrument.objects.select_related("product").get(name=name)

    def ticket(self, user, side, lots, price=None, *, instrument=GOLD, account=None, **terms):
        if "trigger" in terms:
            terms["trigger"] = Decimal(terms["trigger"])
        return orders.Ticket(
            account=self.account(account) if account else user.usual_account,
            instrument=self.instrument(instrument),
            side=Order.Side[side.upper()],
            lots=lots,
            price=None if price is None else Decimal(price),
            **terms,
        )

    def place(self, user, *args, client_order_id="", trader=None, **terms):
        ticket = self.ticket(trader or user, *args, **terms)
        options = {"trader": trader, "client_order_id": client_order_id}
        return orders.place(actor=user, ticket=ticket, **options).order

    def book(self, name=GOLD):
        pk = self.instrument(name).pk
        return market_data.books([pk]).get(pk)


@pytest.fixture
def idle_market(live_house, redis, monkeypatch):
    market = Market(live_house, monkeypatch)
    yield market
    market.stop()


@pytest.fixture
def market(idle_market):
    return idle_market.start()
