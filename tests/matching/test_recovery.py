"""What the worker survives: being killed, an emptied Redis, a lost database, a bad command."""

import itertools
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from random import Random
from threading import Event

import pytest
from django.db import connection
from django.db.models import Sum

from clearing.models import Movement, Trade
from core import heartbeats
from core.locks import Lock, holding
from core.refusals import Refusal
from matching import market_data, orders, sending, wire
from matching.engine import commands
from matching.models import Order, OrderEvent
from matching.worker import journal
from matching.worker.journal import Journal
from tests.matching.fixtures import refusal
from tests.processes import wait_until
from tests.settlement.test_concurrency import stopping_writes_to, wait_until_blocked

SENDERS, MOST_LOTS = 4, 200


def in_thread(pool, action, *args, **options):
    def and_close():
        try:
            return action(*args, **options)
        finally:
            connection.close()

    return pool.submit(and_close)


def until_answered(action, **options):
    """As a client would: the same request again, until the market says yes or no."""

    def attempt():
        with suppress(sending.Unavailable):
            return action(**options)

    return wait_until(attempt)


def has_standby():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT FROM pg_stat_activity WHERE datname = current_database() "
            "AND query LIKE 'SELECT pg_try_advisory_lock%'"
        )
        return cursor.rowcount


def send_flow(market, number, acknowledged, is_enough):
    random, user = Random(number), (market.broker, market.dealer)[number % 2]
    for count in itertools.takewhile(lambda _: not is_enough(), itertools.count()):
        side = random.choice(["buy", "sell"])
        price = 2400 + random.randint(-1, 2) * (1 if side == "sell" else -1)
        ticket = market.ticket(user, side, random.randint(1, 5), price)
        name = f"{number}-{count}"
        receipt = until_answered(orders.place, actor=user, ticket=ticket, client_order_id=name)
        acknowledged[name] = receipt.order_id, ticket.side, ticket.lots, price * 10


def match_by_hand(entered):
    """Price, then time, over a plain list: the trades as (buy, sell, lots, price)."""
    resting, trades = [], []
    for order_id, side, lots, price in sorted(entered):
        for other in sorted(resting, key=lambda each: (side * each[3], each[0])):
            if lots and other[2] and other[1] != side and side * other[3] <= side * price:
                size = min(lots, other[2])
                lots, other[2] = lots - size, other[2] - size
                trades.append((*(order_id, other[0])[::side], size, other[3]))
        resting.append([order_id, side, lots, price])
    return trades


def stored_trades():
    sides = {(fill.trade_id, fill.side): fill.order_id for fill in OrderEvent.objects.fills()}
    return [
        (sides[trade.pk, 1], sides[trade.pk, -1], trade.lots, trade.price_ticks)
        for trade in Trade.objects.order_by("pk")
    ]


def test_killed_in_mid_flow_nothing_is_lost_doubled_or_reordered(idle_market, attached):
    market, acknowledged = idle_market, {}
    market.make_demo()
    first = attached.matcher()
    second = attached.matcher()
    second.wait_until(has_standby)

    def wait_for_more():
        wanted = len(acknowledged) + 30
        wait_until(lambda: len(acknowledged) >= wanted)

    pool, enough = ThreadPoolExecutor(SENDERS), Event()
    flow = partial(in_thread, pool, send_flow, market)
    flows = [flow(number, acknowledged, enough.is_set) for number in range(SENDERS)]
    try:
        wait_for_more()
        # Once with commands, trades and orders written but not committed.
        with stopping_writes_to(OrderEvent):
            wait_until_blocked(1)
            first.kill()
        wait_for_more()
        # And once wherever it happens to be, with nobody standing by.
        second.kill()
        third = attached.matcher()
        wait_for_more()
    finally:
        enough.set()
    for each in flows:
        each.result()

    stored = Order.objects.values_list("client_order_id", "pk", "side", "lots", "price_ticks")
    assert sorted(stored) == sorted((name, *order) for name, order in acknowledged.items())
    # Sweeping each side shows the queues of the worker that is running now.
    for side, price in (("buy", 2403), ("sell", 2397)):
        sweep = market.place(market.broker, side, MOST_LOTS, price, validity="fak")
        entered = [*acknowledged.values(), (sweep.pk, sweep.side, MOST_LOTS, price * 10)]
        trades = match_by_hand(entered)
        assert sweep.filled_lots
        acknowledged[side] = sweep.pk, sweep.side, sweep.filled_lots, price * 10
    assert stored_trades() == trades
    bought = Movement.objects.filter(lots__gt=0).aggregate(lots=Sum("lots"))["lots"]
    assert bought == sum(trade[2] for trade in trades)

    os.kill(third.process.pid, signal.SIGTERM)
    assert (third.process.wait(), third.output) == (0, "")


def test_a_snapshot_and_the_log_give_the_same_engine_as_the_log_alone(idle_market, monkeypatch):
    monkeypatch.setattr(journal, "LEAST_COMMANDS_BETWEEN_SNAPSHOTS", 7)
    monkeypatch.setattr(journal, "COMMANDS_PER_WORKING_ORDER", 0)
    market = idle_market.start()
    sent = {}
    send_flow(market, 0, sent, lambda: len(sent) == 30)
    from_the_start = Journal()
    from_the_start.replay()
    assert Journal.restore().engine.snapshot() == from_the_start.engine.snapshot()

    Order.objects.working().update(open_lots=99)
    with pytest.raises(AssertionError, match="disagree"):
        from_the_start.check_against_orders()


def test_goes_on_after_redis_is_emptied_and_its_connection_is_cut(market, redis):
    def empty_redis():
        redis.delete(wire.stream(), market_data.published_key())
        heartbeats.forget("matcher")

    market.place(market.broker, "buy", 2, "2400")
    empty_redis()
    wait_until(lambda: market.book() and heartbeats.is_alive("matcher"))
    assert market.book().bids == [(24000, 2, 0)]

    with ThreadPoolExecutor(1) as pool:
        with holding(Lock.BOOK):
            placing = in_thread(pool, market.place, market.dealer, "sell", 1, "2400")
            wait_until(lambda: redis.xlen(wire.stream()))
            empty_redis()
            wait_until(lambda: redis.xlen(wire.stream()))
            with connection.cursor() as cursor:
                cursor.execute(
                    "SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_database d "
                    "ON d.oid = database AND datname = current_database() "
                    "WHERE locktype = 'advisory' AND objid = %s",
                    [Lock.MATCHER.value],
                )
                assert cursor.fetchall() == [(True,)]
        assert placing.result().status == "filled"
    assert (Order.objects.count(), Trade.objects.count()) == (2, 1)


def test_a_command_past_its_deadline_is_never_carried_out(market, monkeypatch):
    done = market.place(market.broker, "buy", 1, "2400", client_order_id="done")
    monkeypatch.setattr(sending, "GRACE_SECONDS", sending.DEADLINE_SECONDS)
    monkeypatch.setattr(sending, "DEADLINE_SECONDS", -1)
    assert refusal(market.place, market.broker, "buy", 1, "2400").code == "too_late"
    with holding(Lock.BOOK):
        assert refusal(market.place, market.broker, "buy", 1, "2400").code == "too_late"
        assert market.place(market.broker, "buy", 1, "2400", client_order_id="done") == done
    assert list(Order.objects.all()) == [done]


def test_a_command_that_cannot_be_stored_fails_alone(market, redis):
    good = market.place(market.broker, "buy", 1, "2400")
    terms = ("1001", str(good.account_id), str(good.user_id), str(good.instrument_id), 1, 1, 24000)
    too_long = {"x" * 65: commands.NewOrder(0, "", *terms)}
    with ThreadPoolExecutor(3) as pool:
        with holding(Lock.BOOK):
            redis.xadd(wire.stream(), {"not": "a request"})
            bad = [
                in_thread(pool, sending.send, command, actor="test", request_id=name)
                for name, command in (too_long | {"a float": commands.Cancel(0, 1.5)}).items()
            ]
            other = in_thread(pool, market.place, market.dealer, "buy", 1, "2399")
            wait_until(lambda: redis.xlen(wire.stream()) >= 3)
        assert other.result().pk == good.pk + 1
        for each in bad:
            with pytest.raises(Refusal, match="could not carry"):
                each.result()
    assert market.book().bids == [(24000, 1, 0), (23990, 1, 0)]
