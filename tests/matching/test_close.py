"""The close and the next day, through the real nightly run, with and without a worker."""

from datetime import date, timedelta

import pytest

from clearing.models import Trade
from contracts.days import close_of, current_day, scheduled_hours
from contracts.models import ClosingQuote
from core import clock
from matching import market_data, orders
from matching.market_time import market_time
from matching.models import MockClock, Order
from settlement.prices.fixing import missing_on
from settlement.schedule import due_through
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, refusal

NEXT_DAY = date(2026, 3, 3)
EURO_RUPEE, EXPIRING = "DINREUR-20260325", "DS-20260302"


def endings(*some_orders):
    return [Order.objects.values_list("status", "reason").get(pk=each.pk) for each in some_orders]


@pytest.mark.parametrize("has_worker", [True, False])
def test_the_close_feeds_the_run_and_the_next_day_opens(market, has_worker):
    house, broker, dealer = market.house, market.broker, market.dealer
    house.load("instruments", EXPIRING)
    house.load("base-prices", f"{EXPIRING},3000")
    day = market.place(broker, "buy", 3, "2399.00")
    till_cancel = market.place(dealer, "sell", 1, "2401.00", validity="gtc")
    till_today = market.place(broker, "buy", 1, "2398.00", validity="gtd", expires_on=DAY)
    till_next = market.place(dealer, "sell", 1, "2402.00", validity="gtd", expires_on=NEXT_DAY)
    expiring = market.place(broker, "buy", 1, "3000", instrument=EXPIRING, validity="gtc")
    buy_on_close = market.place(broker, "buy", 5, order_type="moc")
    sell_on_close = market.place(dealer, "sell", 2, order_type="moc")
    unpriced = market.place(broker, "buy", 1, order_type="moc", instrument=FAR_GOLD)
    if not has_worker:
        market.stop()

    market.set_time(f"{NEXT_DAY} 08:00")
    if has_worker:
        assert market_data.market_status().state == "pre_open"
        assert market.book().asks == []
        assert refusal(market.place, broker, "buy", 1, "2400").code == "market_pre_open"
    house.settle(str(DAY))
    house.settle(str(DAY))

    # (3 x 2399 + 1 x 2401) / 4
    assert house.price_of(str(DAY), GOLD) == ("2399.50", "quotes")
    assert ClosingQuote.objects.filter(instrument__name=GOLD).count() == 1
    crossed = Trade.objects.values_list("kind", "lots", "price_ticks", "day", "executed_at")
    assert list(crossed) == [(Trade.Kind.MOC, 2, 23995, DAY, close_of(DAY))]
    assert house.report("positions", str(DAY), "member", "quantity") == [
        ("1001", "2"),
        ("5001", "-2"),
    ]
    assert endings(day, till_today, expiring, buy_on_close, sell_on_close) == [
        ("expired", "day_ended"),
        ("expired", "date_reached"),
        ("expired", "instrument_expired"),
        ("expired", "not_crossed"),
        ("filled", ""),
    ]

    if not has_worker:
        market.start()
    taker = market.place(broker, "buy", 1, "2402.00")
    assert taker.events.fills().get().trade.day == NEXT_DAY
    assert endings(till_cancel, till_next, unpriced) == [
        ("filled", ""),
        ("new", ""),
        ("expired", "not_crossed"),
    ]
    assert market.book().reference_ticks == 23995
    assert market.book(EXPIRING) is None
    assert house.command("audit").startswith("Audit clean")


def test_orders_on_close_wait_with_the_run_and_cross_once(market):
    house = market.house
    house.load("instruments", EURO_RUPEE)
    house.load("base-prices", f"{EURO_RUPEE},100.00")
    house.price(DAY, EURO_RUPEE, "100.10")
    for user, side in ((market.broker, "buy"), (market.dealer, "sell")):
        order = market.place(user, side, 2, order_type="moc", instrument=EURO_RUPEE)

    assert "No EUR spot" in house.failure("settle", str(DAY), "--close-early", "A test")
    assert not Trade.objects.exists()
    assert [each.subject for each in missing_on(DAY)] == ["EUR"]
    assert refusal(market.place, market.dealer, "buy", 1, "2400").code == "market_closed"
    assert refusal(orders.cancel, actor=market.dealer, order=order).code == "market_closed"
    house.load("spot", f"{DAY} 10:00,EUR,1.2")
    house.settle(str(DAY))
    assert list(Trade.objects.values_list("lots", "price_ticks")) == [(2, 10010)]
    assert refusal(market.place, market.dealer, "buy", 1, "2400").code == "market_pre_open"


def test_days_that_never_opened_expire_orders_and_take_no_quotes_from_them(market):
    house, terms = market.house, {"validity": "gtd", "expires_on": NEXT_DAY}
    bid = market.place(market.broker, "buy", 1, "2399", client_order_id="kept", validity="gtc")
    offer = market.place(market.dealer, "sell", 1, "2401", **terms)
    market.stop()
    market.set_time("2026-03-04 06:59")
    house.settle(str(NEXT_DAY))
    assert list(ClosingQuote.objects.values_list("day", flat=True)) == [DAY]
    assert endings(bid, offer) == [("new", ""), ("expired", "date_reached")]

    market.start()
    assert market_data.market_status().state == "pre_open"
    market.set_time("2026-03-04 07:00")
    assert market_data.market_status().state == "open"
    again = market.place(market.broker, "buy", 1, "2399", client_order_id="kept", validity="gtc")
    assert again == bid


def test_a_demo_trades_at_any_hour_until_staff_close_the_day(idle_market):
    market, house = idle_market, idle_market.house

    def trade(price):
        market.place(market.dealer, "sell", 1, price)
        return market.place(market.broker, "buy", 1, price).events.fills().get().trade

    market.set_time("2026-03-01 03:00")  # The Sunday before.
    market.start(is_demo=True)
    opens, closes = scheduled_hours(DAY)
    first = trade("2400")
    assert opens <= first.executed_at < opens + timedelta(hours=1)

    market.set_time("2026-03-14 02:00")
    assert due_through(clock.now()) is None
    assert "has not closed" in house.failure("settle", str(DAY))
    late = [trade("2401") for _ in range(5)]
    assert first.executed_at < late[0].executed_at < late[-1].executed_at < closes
    house.command("settle", str(DAY), "--close-early", "A test")
    assert late[-1].executed_at <= close_of(DAY) < closes
    assert house.price_of(str(DAY), GOLD) == ("2401.00", "vwap_5m")

    assert trade("2402").day == current_day() == NEXT_DAY
    assert market_time(clock.now()) < scheduled_hours(NEXT_DAY)[0] + timedelta(hours=1)
    assert MockClock.objects.count() == 2
