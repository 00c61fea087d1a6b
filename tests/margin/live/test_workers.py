"""Through the real matching and risk workers."""

import signal
from datetime import timedelta
from threading import Event, Thread

import pytest
from django.db import connection
from playwright.sync_api import expect

from clearing.models import Trade
from core import clock, heartbeats, stillness
from core.locks import LOCK_SPACE, Lock
from margin.live import worker
from margin.live.figures import published
from margin.live.models import Alert, Sample
from matching import orders
from matching.models import Order
from matching.worker import follower
from members.models import User
from tests.clients import Api
from tests.margin.live.desk import limit, member, open_levels, review
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, refusal
from tests.processes import wait_until


@pytest.fixture
def watched(market):
    stop = Event()
    thread = Thread(target=worker.run, args=[stop], kwargs={"now": clock.now}, daemon=True)
    thread.start()
    yield market
    stop.set()
    thread.join()


def test_a_price_move_alerts_and_restricts_and_a_square_off_clears_it(
    sharing_polls, visit, watched
):
    market, buyer = watched, watched.trader("50002/H1")

    def gold_trades_at(price):
        market.place(market.dealer, "sell", 1, price)
        market.place(buyer, "buy", 1, price)

    market.house.trade(f"{DAY} 09:00", GOLD, 10, "2440.00")
    page = visit("CRU", "3001")
    limit(page.user, "58000")
    page.goto("/risk/")
    row = page.locator("#tm-1001")
    expect(row).to_contain_text("68.9%")
    row.get_by_role("link", name="1001").focus()

    gold_trades_at("2400.00")  # 40,000 of margin, and 10 x 40.00 x 32 lost.
    expect(row).to_contain_text("91.0%")
    expect(page.locator("#alerts")).to_contain_text("1001 reached 90% of its margin limit")
    gold_trades_at("2382.00")
    expect(row).to_contain_text("Reduce only")
    assert refusal(market.place, market.broker, "buy", 1, "2382.00").code == "reduce_only"

    market.place(market.dealer, "buy", 10, "2382.00")
    page.keyboard.press("Enter")  # The link has kept its focus through every update.
    page.locator("#accounts").get_by_role("link", name="Square off").click()
    page.get_by_label(f"Lots to close in {GOLD}").fill("11")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#closing")).to_contain_text("Give 1 to 10 lot(s)")
    page.get_by_label(f"Lots to close in {GOLD}").fill("6")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#closing")).to_contain_text("from 40,000.00 to 16,000.00 USD")
    page.get_by_role("button", name="Send 1 order").click()
    expect(page.get_by_role("status").first).to_contain_text("closed 6 of 6 lot(s)")
    expect(page.locator("#usage")).to_contain_text("59.5%")
    expect(page.locator("#usage")).not_to_contain_text("Reduce only")
    wait_until(lambda: not open_levels())
    assert market.place(market.broker, "buy", 1, "2380.00").is_working
    assert Sample.objects.filter(member=member(), percent__gte=100).exists()

    expect(page.locator("#freshness")).to_contain_text("Live")
    page.route("**/risk/**", lambda route: route.fulfill(status=204))
    expect(page.locator("#freshness")).to_contain_text("Not live")


def test_a_stop_cancels_and_bars_orders_but_lets_a_square_off_through_once(market):
    clearer = Api(market.house.user("CRU", "3001"))
    market.house.trade(f"{DAY} 09:00", GOLD, 10, "2400.00")
    market.place(market.broker, "buy", 1, "2390.00")
    market.place(market.dealer, "buy", 9, "2399.00")
    stopped = clearer.send("risk/members/1001/stop/", {"reason": "Unpaid"}).json()
    assert stopped == {"member": "1001", "cancelled": 1, "problem": ""}
    assert refusal(market.place, market.broker, "sell", 1, "2410.00").code == "member_blocked"

    url = f"risk/accounts/{market.broker.usual_account.pk}/square-off/"
    lines = {"lines": [{"instrument": GOLD, "lots": 4}]}
    first, again = (clearer.send(url, lines, key="once").json() for _ in range(2))
    assert first == again
    assert first["orders"][0]["filled_lots"] == 4
    (left,) = clearer.send(f"{url}preview/", {"lines": [{"instrument": GOLD}]}).json()["orders"]
    assert (left["lots"], left["lots_on_offer"], left["best_price"]) == (6, 5, "2399.00")

    clearer.send("risk/members/1001/lift/")
    assert market.place(market.broker, "sell", 1, "2410.00").is_working
    market.stop()
    stopped = clearer.send("risk/members/1001/stop/", {"reason": "Again"}).json()
    assert stopped == {"member": "1001", "cancelled": 1, "problem": ""}
    assert not market.start().place(market.dealer, "buy", 1, "2410.00").filled_lots


def test_a_reduce_only_accounts_orders_neither_add_up_to_a_turn_nor_bar_a_square_off(market):
    clearer = Api(market.house.user("CRU", "3001"))
    market.house.trade(f"{DAY} 09:00", GOLD, 10, "2400.00")
    limit(clearer.user, "1000")
    review()
    resting = [market.place(market.broker, "sell", lots, "2410.00") for lots in (6, 4)]
    assert refusal(market.place, market.broker, "sell", 1, "2410.00").code == "reduce_only"

    market.place(market.dealer, "buy", 10, "2399.00")
    url = f"risk/accounts/{market.broker.usual_account.pk}/square-off/"
    lines = {"lines": [{"instrument": GOLD, "lots": 7}]}
    (closed,) = clearer.send(url, lines, key="once").json()["orders"]
    assert (closed["filled_lots"], closed["cancelled"]) == (7, 2)
    later = market.place(market.broker, "sell", 3, "2410.00")
    assert clearer.send(url, lines, key="once").json()["orders"] == [closed]
    for order in (*resting, later):
        order.refresh_from_db()
        assert order.is_working == (order == later)


def test_a_reduce_only_account_closes_hedged_lots_only_by_a_square_off(market):
    clearer, broker = market.house.user("CRU", "3001"), market.broker
    market.house.trade(f"{DAY} 09:00", GOLD, 10, "2400.00")
    market.house.trade(f"{DAY} 09:00", FAR_GOLD, 6, "2400.00", "5001/H1", "1001/H1")
    limit(clearer, "1000")
    review()
    resting = market.place(broker, "sell", 3, "2410.00")
    assert refusal(market.place, broker, "sell", 2, "2410.00").code == "uncovers_spread"
    assert refusal(orders.amend, actor=broker, order=resting, lots=5).code == "uncovers_spread"
    assert market.place(broker, "sell", 1, "2410.00").is_working

    market.place(market.dealer, "buy", 6, "2399.00")
    position = {"account": broker.usual_account, "instrument": market.instrument()}
    orders.square_off(actor=clearer, lots=6, **position)
    assert Trade.objects.latest("pk").lots == 6
    assert Trade.objects.count() == 3


def test_the_worker_outlasts_lost_servers_and_its_standby_takes_over(idle_market, attached, redis):
    house = idle_market.house

    def buy_and_see(total_lots):
        house.trade(f"{DAY} 09:00", GOLD, 1, "2400.00")
        wanted = (member().pk, "", 4000 * total_lots)
        wait_until(lambda: (now := published()) and wanted in [u[:3] for u in now.usages])

    limit(house.user("CRU", "3001"), "5000")
    first = attached.popen("risk_worker")
    buy_and_see(1)
    redis.delete(*redis.keys("*risk*"))
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE classid = %s AND objid = %s",
            [LOCK_SPACE, Lock.RISK.value],
        )
        assert cursor.fetchall() == [(True,)]
    buy_and_see(2)
    wait_until(lambda: heartbeats.is_alive("risk"))

    second = attached.popen("risk_worker")
    first.kill()
    buy_and_see(3)
    assert Alert.objects.filter(kind="limit").count() == 4
    second.send_signal(signal.SIGTERM)
    assert second.wait() == 0
    assert published() is None


def test_workers_that_have_fallen_idle_notice_the_next_write(monkeypatch, watched):
    monkeypatch.setattr(stillness, "STILL_AFTER_SECONDS", 0.5)
    monkeypatch.setattr(worker, "IDLE_REVIEW_EVERY", timedelta(days=1))
    monkeypatch.setattr(follower, "IDLE_LOOK_EVERY", timedelta(days=1))
    monkeypatch.setattr(follower, "LOOK_EVERY", timedelta(0))
    idle_from = clock.now() + timedelta(seconds=1)
    before = wait_until(lambda: (figures := published()) and figures.as_of > idle_from and figures)

    watched.house.trade(f"{DAY} 09:00", GOLD, 10, "2400.00")
    wait_until(lambda: (figures := published()) and figures.usages != before.usages)

    # This leaves no audit entry, so only a look finds it.
    order = watched.place(watched.broker, "buy", 1, "2390.00")
    User.objects.filter(pk=watched.broker.pk).update(is_active=False)
    wait_until(lambda: not Order.objects.working().contains(order))
