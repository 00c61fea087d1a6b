"""The margin check with real risk arrays. The rupee needs 375 USD a lot, and 1.00 is 200 USD."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from core import clock
from margin.live import figures
from margin.live.follower import Follower
from matching import orders, sending
from matching.interventions import square_offs
from matching.interventions.square_offs import Line
from matching.models import LoggedCommand
from matching.worker.journal import Journal
from tests.margin.live.desk import limit
from tests.margin.options.by_hand import Option, margin_of
from tests.matching.fixtures import DAY, refusal
from tests.matching.rupee import CALL, DAYS_LEFT, FUTURE, PUT, list_options
from tests.matching.test_margin_check import left
from tests.options import volatility

LIMIT = 10_000


def margin(calls=0, puts=0, futures=0, at=117.65, percent=8):
    call, put = (
        Option(FUTURE, 117.65, is_call, at, percent, DAYS_LEFT) for is_call in (True, False)
    )
    return margin_of({call: calls, put: puts}, {FUTURE: futures}, 375)


def used(market):
    return LIMIT - Decimal(left(market))


def open_market(market, monkeypatch, percent="8"):
    from matching.worker import follower, margin_feed

    monkeypatch.setattr(follower, "LOOK_EVERY", timedelta(0))
    monkeypatch.setattr(margin_feed, "VALUE_ALONE_EVERY", timedelta(hours=1))
    list_options(market.house, percent)
    market.house.trade(f"{DAY} 08:00", FUTURE, 1, "117.65", "5001/H2", "50002/H2")
    limit(market.house.user("CRU", "3001"), str(LIMIT))


def test_orders_in_options_meet_arrays_that_follow_the_future(market, monkeypatch):
    open_market(market, monkeypatch)
    house, broker, dealer = market.house, market.broker, market.dealer
    market.place(broker, "sell", 10, "0.95", instrument=CALL)
    assert used(market) == margin(calls=-10)
    puts = market.place(broker, "sell", 10, "0.95", instrument=PUT)
    assert used(market) == margin(calls=-10, puts=-10) > max(margin(calls=-10), margin(puts=-10))
    assert refusal(market.place, broker, "sell", 15, "1.00", instrument=CALL).code == "margin_limit"
    orders.cancel(actor=broker, order=puts)
    market.place(dealer, "buy", 10, "0.95", instrument=CALL)
    house.trade(f"{DAY} 09:00", FUTURE, 4, "117.65")
    assert used(market) == margin(calls=-10, futures=4) < margin(calls=-10)

    other = market.trader("50002/H1")
    # The first move is too small to matter.
    for price, at in ("117.65", 117.65), ("117.70", 117.65), ("118.40", 118.40):
        market.place(dealer, "sell", 1, price, instrument=FUTURE)
        market.place(other, "buy", 1, price, instrument=FUTURE)
        assert used(market) == margin(calls=-10, futures=4, at=at)
    volatility(house, DAY, "10", FUTURE)
    assert used(market) == (now := margin(calls=-10, futures=4, at=118.40, percent=10))

    told = LoggedCommand.objects.filter(body__contains="SetRiskArrays").values_list(
        "body", flat=True
    )
    assert max(map(len, told)) < 400
    market.stop()
    market.start()
    assert used(market) == now
    from_the_start = Journal()
    from_the_start.replay()
    assert Journal.restore().engine.snapshot() == from_the_start.engine.snapshot()


def test_premium_counts_once_from_the_order_until_live_risk_has_it(market, monkeypatch):
    open_market(market, monkeypatch)
    broker, dealer = market.broker, market.dealer
    buy = market.place(broker, "buy", 30, "1.00", instrument=CALL)
    assert used(market) == 30 * 200
    assert (
        refusal(orders.amend, actor=broker, order=buy, price=Decimal("1.70")).code == "margin_limit"
    )
    before = Follower(now=clock.now()).figures
    market.place(dealer, "sell", 30, "1.00", instrument=CALL)
    assert refusal(market.place, broker, "buy", 21, "1.00", instrument=CALL).code == "margin_limit"
    for minutes, seen in enumerate([before, Follower(now=clock.now()).figures], start=1):
        later = clock.now() + timedelta(minutes=minutes)
        figures.publish(replace(seen, as_of=later), now=clock.now())
        assert used(market) == 30 * 200
    figures.withdraw()


def test_with_no_volatility_a_short_lot_needs_the_future_s_rate(market, monkeypatch):
    open_market(market, monkeypatch, percent=None)
    market.house.load("base-prices", f"{CALL},1.00")
    market.place(market.broker, "sell", 3, "1.00", instrument=CALL)
    assert used(market) == 3 * 375


def test_a_member_over_its_limit_squares_off_short_options_before_their_cover(market, monkeypatch):
    open_market(market, monkeypatch)
    house, dealer = market.house, market.dealer
    house.trade(f"{DAY} 09:00", FUTURE, 10, "117.65")
    house.trade(f"{DAY} 09:00", CALL, 20, "0.94", "5001/H1", "1001/H1")
    limit(house.user("CRU", "3001"), "100")
    sending.catch_up()
    assert (
        refusal(market.place, market.broker, "sell", 10, "117.65", instrument=FUTURE).code
        == "margin_limit"
    )
    market.place(dealer, "buy", 10, "117.65", instrument=FUTURE)
    market.place(dealer, "sell", 20, "0.94", instrument=CALL)
    lines = [Line(market.instrument(name)) for name in (FUTURE, CALL)]
    closer = {"user": house.user("CRU", "3001"), "now": clock.now()}
    future, calls = square_offs.send(
        account=market.account("1001/H1"), lines=lines, key="k", **closer
    )
    assert (future.filled_lots, calls.filled_lots) == (10, 20)
    assert calls.order.pk < future.order.pk
