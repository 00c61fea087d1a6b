"""Orders and cancels flow while files are checked, loaded and unloaded."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from decimal import Decimal

import pytest
from django.db import Error, connection
from django.db.models import Sum

from accounts.models import Account
from approvals.controls import Control
from approvals.models import Request
from approvals.services import approve
from approvals.switching import switch
from clearing import ids
from clearing.models import Movement, Trade
from contracts.models import Instrument
from core import clock, locks, long_work
from core.audit_log import Stamp
from core.files import ReadOptions
from core.locks import Lock, changing_book, holding
from core.long_work import beside_market
from core.models import Load
from margin.live.limits import set_limit
from matching import controls, orders, sending
from matching.interventions.stops import stop_member
from matching.worker import watch
from matching.worker.journal import Journal
from novate import loads
from novate.office.uploads import check_upload, confirm_upload
from novate.unloading import business_days
from novate.unloading.record import Recorder
from novate.unloading.services import unload_file
from tests.matching.fixtures import DAY, GOLD, refusal
from tests.matching.test_recovery import in_thread
from tests.processes import PATIENCE_SECONDS, wait_until

AT = f"{DAY} 09:00"


@pytest.fixture(autouse=True)
def every_file_is_large(monkeypatch):
    monkeypatch.setattr(loads, "FEW_TRADES", 0)


def elsewhere(action, *args, **options):
    with ThreadPoolExecutor(1) as pool:
        return in_thread(pool, action, *args, **options).result()


@contextmanager
def before(owner, name, action):
    """Another user acts each time that the work in hand comes to this function."""
    original = getattr(owner, name)

    def interrupted(*args, **options):
        elsewhere(action)
        return original(*args, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, interrupted)
        yield


def trade_and_cancel(market):
    order = market.place(market.broker, "buy", 2, "2400")
    market.place(market.dealer, "sell", 1, "2400")
    orders.cancel(actor=market.broker, order=order)


def lots_known_to_the_engine():
    sending.catch_up()
    engine, gold = Journal.restore().engine, str(Instrument.objects.get(name=GOLD).pk)
    accounts = ["", *map(str, Account.objects.values_list("pk", flat=True))]
    return sum(engine.position("1001", account, gold) for account in accounts)


def test_the_market_trades_through_a_check_a_load_and_its_unloading(market):
    house, stamp = market.house, Stamp("test", clock.now())
    path = house.file("trades", *(house.trade_row(AT, GOLD, 10, "2400.00") for _ in range(3)))
    with before(Recorder, "record", lambda: trade_and_cancel(market)):
        assert house.load_path("trades", path, dry_run=True).counts["added"] == 3
        first = Trade.objects.get().pk
        house.load_path("trades", path)
    trade_and_cancel(market)

    # The dry run took no id, and the ids are in the order in which the trades committed.
    trades = list(Trade.objects.order_by("pk"))
    assert [each.lots for each in trades] == [1, 1, 10, 10, 10, 1]
    assert trades[1].pk == first + 1
    moved = Movement.objects.filter(lots__gt=0).order_by("pk")
    assert [each.trade_id for each in moved] == [each.pk for each in trades]
    assert Load.objects.get(kind="trades").written == [[trades[2].pk, trades[4].pk]]
    assert lots_known_to_the_engine() == 33

    with before(business_days, "hold_market", lambda: trade_and_cancel(market)):
        assert unload_file(kind="trades", path=path, reason="Wrong", stamp=stamp).undone == 3
    assert Trade.objects.standing().aggregate(lots=Sum("lots")) == {"lots": 4}
    assert lots_known_to_the_engine() == 4
    house.command("audit")


def test_a_file_with_the_markets_next_trade_ids_holds_up_no_trade(market):
    house = market.house
    trade_and_cancel(market)
    first = Trade.objects.get().pk
    rest = house.trade_row(AT, GOLD, 10, "2400.00").partition(",")[2]
    checked, loaded = (f"M{first + step:010}" for step in (1, 2))
    with before(Recorder, "record", lambda: trade_and_cancel(market)):
        house.load("trades", f"{checked},{rest}", dry_run=True)
        house.load("trades", f"{loaded},{rest}")
    references = Trade.objects.filter(pk__gt=first).order_by("pk").values_list("reference", "lots")
    assert list(references) == [(f"{checked}X", 1), (f"{loaded}X", 1), (loaded, 10)]


def test_a_small_file_is_not_refused_for_an_orders_sake(market, monkeypatch):
    house = market.house
    monkeypatch.setattr(long_work, "LOOK_EVERY_SECONDS", 0)
    monkeypatch.setattr(long_work, "_keeps_orders_waiting", lambda: True)
    monkeypatch.setattr(loads, "FEW_TRADES", 1)
    rows = [house.trade_row(AT, GOLD, 10, "2400.00") for _ in range(2)]
    assert refusal(house.load, "trades", *rows).code == "market_busy"
    for kind, row in {"trades": rows[0], "quotes": f"{DAY},{GOLD},2399,1,2401,1"}.items():
        assert house.load(kind, row).counts["added"] == 1


def test_an_upload_is_checked_tried_and_approved_beside_the_market(market):
    house, now = market.house, clock.now()
    asker, approver = house.user("CLEARING"), house.user("CLEARING")
    switch(control=Control.SECOND_PERSON, is_on=True, reason="", stamp=Stamp("test", now))
    content = house.file("trades", house.trade_row(AT, GOLD, 10, "2400.00")).read_bytes()
    with before(Recorder, "record", lambda: trade_and_cancel(market)):
        upload = check_upload(
            kind="trades", name="a.csv", content=content, options=ReadOptions(), user=asker, now=now
        )
        confirm_upload(upload=upload, user=asker, now=now)
        approve(request=Request.objects.get(), user=approver, now=now)
    assert [each.lots for each in Trade.objects.order_by("pk")] == [1, 1, 1, 10]
    assert lots_known_to_the_engine() == 13


def test_a_load_waits_for_another_and_for_a_run_but_a_halt_does_not(market):
    house, staff = market.house, market.house.user("MARKET")
    path = house.file("trades", house.trade_row(AT, GOLD, 10, "2400.00"))

    def waiting_for_the_office():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_locks WHERE objid = 8 AND NOT granted")
            return cursor.fetchone()[0]

    with ThreadPoolExecutor(2) as pool:
        with holding(Lock.BOOK):
            loading = [in_thread(pool, house.load_path, "trades", path) for _ in range(2)]
            wait_until(lambda: waiting_for_the_office() == 2)
        assert sorted(each.result().counts["added"] for each in loading) == [0, 1]
    assert market.instrument().last_traded_on == DAY
    with beside_market():
        elsewhere(controls.halt, actor=staff, subject=None, reason="A test", now=clock.now())
    assert lots_known_to_the_engine() == 10
    assert refusal(market.place, market.broker, "buy", 1, "2400").code == "market_halted"


def test_a_clearer_limits_and_stops_its_member_while_a_file_loads(market):
    market.place(market.broker, "buy", 2, "2400")
    asked = {"member": market.broker.member, "user": market.house.user("CRU", "3001")}
    asked |= {"reason": "A test", "now": clock.now()}
    with ThreadPoolExecutor(1) as pool, beside_market():
        limit = in_thread(pool, set_limit, amount_usd=Decimal(10**6), **asked)
        assert limit.result(PATIENCE_SECONDS).amount_usd == 10**6
        assert in_thread(pool, stop_member, **asked).result(PATIENCE_SECONDS).cancelled == 1


def test_what_the_market_overtakes_or_waits_for_gives_way(market, settings):
    house, room = market.house, ids.ROOM["clearing_trade"]
    trade_and_cancel(market)
    with before(Recorder, "record", lambda: ids.trade_ids(room)):
        assert "traded too much" in house.refusal("trades", house.trade_row(AT, GOLD, 9, "2400.00"))
    assert Trade.objects.count() == 1

    def keep_an_order_waiting(pool):
        with beside_market(hold=True):
            placing.append(in_thread(pool, market.place, market.broker, "buy", 1, "2400"))
            wait_until(lambda: not Trade.objects.exists())

    settings.NOVATE_ORDERS_WAIT_SECONDS = 0.1
    placing = []
    with ThreadPoolExecutor(1) as pool:
        assert refusal(keep_an_order_waiting, pool).code == "market_busy"
        assert placing[0].result().status == "new"


def test_health_tells_of_a_blocked_worker_and_of_a_market_that_cannot_open(
    market, client, monkeypatch
):
    def health():
        return elsewhere(lambda: client.get("/healthz/matcher").json())

    monkeypatch.setattr(watch, "BLOCKED_AFTER_SECONDS", 0)
    with changing_book():
        wait_until(lambda: health()["not_ready"] == ["matcher"])
    wait_until(lambda: health() == {"ready": True, "not_ready": []})
    market.set_time("2026-03-03 10:00")
    wait_until(lambda: health().get("wrong_state") == ["matcher"])
    client.force_login(market.house.user("CLEARING"))
    assert f"cannot trade until {DAY} is settled" in client.get("/health/").text


def test_a_process_that_falls_silent_loses_the_lock(transactional_db, settings, monkeypatch):
    def fall_silent():
        with changing_book():
            wait_until(lambda: not elsewhere(locks.is_held, Lock.BOOK))
            Trade.objects.exists()

    def stall_in_a_copy():
        with (
            beside_market(undone=True),
            connection.cursor() as cursor,
            connection.wrap_database_errors,
            cursor.copy("COPY core_attempt FROM STDIN"),
        ):
            wait_until(lambda: elsewhere(locks.end_stalled_holders))

    settings.NOVATE_LOCK_IDLE_SECONDS = 0.3
    for action in (fall_silent, stall_in_a_copy):
        with pytest.raises(Error):
            elsewhere(action)
        wait_until(lambda: not locks.is_held(Lock.OFFICE))


def test_a_dry_run_uses_up_no_ids(house):
    def next_ids():
        with connection.cursor() as cursor:
            cursor.execute("SELECT sequencename, coalesce(last_value, 0) FROM pg_sequences")
            return dict(cursor.fetchall())

    files = {
        "members": "1009,Test Trader C,trading,3001",
        "accounts": "1001,NEW,New,house",
        "collateral": f"{DAY},3001,house,USD,100",
        "trades": house.trade_row(AT, GOLD, 10, "2400.00"),
    }
    for kind, row in files.items():
        known = next_ids()
        assert house.load(kind, row, dry_run=True).counts["added"] == 1
        assert next_ids() == known
