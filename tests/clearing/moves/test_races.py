"""Two at once, each on a connection of its own. The first is held just before it writes."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.db import connection, connections, transaction

from approvals import services as requests
from approvals.models import Request, Status
from clearing import request_kinds
from clearing.averages import services as averages
from clearing.averages.splits import Part
from clearing.models import Move
from clearing.moves import services
from clearing.moves.lines import TradeLine
from core.refusals import Refusal
from settlement import run
from tests.clearing.moves.desk import NOW, long_gold
from tests.processes import PATIENCE_SECONDS, wait_until
from tests.web.book import GOLD, OPEN_DAY, RUPEE


def is_anybody_waiting():
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT count(*) FROM pg_stat_activity
            WHERE datname = current_database() AND wait_event = 'advisory'"""
        )
        return cursor.fetchone()[0]


def outcome_of(action):
    try:
        action()
    except Refusal as refusal:
        return refusal.code
    finally:
        connections.close_all()
    return "done"


@pytest.fixture
def race(monkeypatch):
    def outcomes(first, second, *, held_at):
        """The first stops at that function until the second has ended, or waits for a lock."""
        arrived, released, function = Event(), Event(), getattr(*held_at)

        def held(*args, **options):
            if not arrived.is_set():
                arrived.set()
                released.wait(PATIENCE_SECONDS)
            return function(*args, **options)

        with monkeypatch.context() as patch, ThreadPoolExecutor(2) as pool:
            patch.setattr(*held_at, held)
            try:
                one = pool.submit(outcome_of, first)
                wait_until(lambda: arrived.is_set() or one.done())
                other = pool.submit(outcome_of, second)
                wait_until(lambda: other.done() or is_anybody_waiting())
            finally:
                released.set()
            return one.result(), other.result()

    return outcomes


def test_two_give_ups_of_one_trade_overdraw_it_only_without_the_lock(live_desk, race, monkeypatch):
    def both_give_up_seven_of_ten(trade):
        live_desk.trade(trade, 10, "1355.00")
        part = {"trade_id": trade, "from_account": "H1", "quantity": 7}
        ends = race(
            lambda: live_desk.ask(TradeLine(to_account="H2", **part)),
            lambda: live_desk.ask(TradeLine(to_account="H3", **part)),
            held_at=(services, "book"),
        )
        return ends, sum(move.lots for move in Move.objects.filter(trade__reference=trade))

    assert both_give_up_seven_of_ten("X") == (("done", "too_many_lots"), 7)
    monkeypatch.setattr(services, "beside_market", lambda hold: transaction.atomic())
    assert both_give_up_seven_of_ten("Y") == (("done", "done"), 14)


def approval_of(desk, *lines):
    (request,) = desk.ask(*lines).requests
    return lambda: requests.approve(request=request, user=desk.staff, now=NOW)


def nightly_run(desk):
    desk.house.price(OPEN_DAY, GOLD, "1360.00")
    desk.house.price(OPEN_DAY, RUPEE, "114.25")
    desk.house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    return lambda: desk.house.settle(OPEN_DAY)


def test_an_approval_under_way_holds_up_a_rival_and_the_run(live_desk, race):
    held_at = request_kinds, "book"
    rivals = [approval_of(live_desk, long_gold(4)) for _ in range(2)]
    assert race(*rivals, held_at=held_at) == ("done", "too_many_lots")

    last = approval_of(live_desk, long_gold(1))
    assert race(last, nightly_run(live_desk), held_at=held_at) == ("done", "done")
    assert live_desk.day_of("1001/H3") == ("5", "1120.00", "0")  # 5 x 7.00 x 32
    live_desk.house.command("audit")


def test_an_approval_during_the_run_finds_its_request_lapsed(live_desk, race):
    approval = approval_of(live_desk, long_gold(4))
    ends = race(nightly_run(live_desk), approval, held_at=(run, "post_day"))
    assert ends == ("done", "wrong_status")
    assert (Request.objects.get().status, Move.objects.count()) == (Status.LAPSED, 0)
    assert live_desk.day_of("1001/H1")[0] == "6"


def test_two_people_cannot_group_the_same_fill(live_desk, race):
    live_desk.trade("T1", 5, "1355.00")

    def group():
        parts = [Part(to_account="H3")]
        averages.make_group(trade_ids=["T1"], parts=parts, user=live_desk.asker, now=NOW)

    assert sorted(race(group, group, held_at=(averages, "store_group"))) == [
        "already_grouped",
        "done",
    ]
    assert Move.objects.count() == 1
