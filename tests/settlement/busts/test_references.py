"""The price that a trade is judged by, and the prices that it forms afterwards."""

from decimal import Decimal

from clearing.busting import mark_as_error
from clearing.models import FORMS_A_PRICE, Trade
from core import clock
from matching import orders, sending
from settlement.busts import asking, deciding
from tests.access.test_routes import undone
from tests.settlement.busts.desk import DAY, FAR_RUPEE, RUPEE, at, statuses
from tests.settlement.busts.test_market import cross


def distances(trades, user, now):
    lines = asking.review(trade_ids=[str(each) for each in trades], user=user, now=now).lines
    return [line.limits and line.limits.distance_of(line.trade.price_ticks) for line in lines]


def test_only_a_later_months_last_trade_goes_stale(desk):
    for name, instrument in (("NEAR", RUPEE), ("FAR", FAR_RUPEE)):
        desk.fair("09:48", "183.90", f"FAIR{name}", instrument=instrument)
        desk.trade(name, "10:00", "184.70", instrument=instrument)
    assert distances(["NEAR", "FAR"], desk.loser, at("10:05")) == [80, None]
    assert desk.ask("NEAR").lines.get().zone == "discretionary"


def test_an_accounts_loaded_trades_at_one_price_are_one_run(desk):
    desk.trade("EARLIER", "09:30", "185.14")
    desk.fair(price="183.90")
    for minute in range(6):
        desk.trade(f"F{minute}", f"10:0{minute}", "185.14", seller=f"5001/H{minute % 2 + 1}")
    for named in (["F0"], ["F3"], ["F1", "F5"]):
        assert distances(named, desk.loser, at("10:10")) == [124] * len(named)


def test_an_orders_fills_have_one_reference_and_a_declined_one_is_a_price_again(market):
    asker, staff = market.house.user("TSU", "1001"), market.house.user("MARKET")
    order = market.place(market.broker, "buy", 7, "2400.00")
    market.place(market.dealer, "sell", 1, "2400.00")
    orders.amend(actor=market.broker, order=order, price=Decimal("2399.00"))
    market.place(market.dealer, "sell", 1, "2400.00")
    market.place(market.broker, "buy", 1, "2400.00")  # Another order's trade ends that run.
    for price in ("2412.40", "2412.50"):
        orders.amend(actor=market.broker, order=order, price=Decimal(price))
        for _ in range(3):
            market.place(market.dealer, "sell", 1, price)
    fills = list(Trade.objects.order_by("id"))[2:]
    expected = dict(zip(fills, [124] * 3 + [125] * 3, strict=True))
    for named in (fills, fills[4:5], fills[1::2]):
        assert distances(named, asker, clock.now()) == [expected[each] for each in named]

    ids = [str(each) for each in fills]
    bust = asking.request_bust(trade_ids=ids, reason="Slip", user=asker, now=clock.now())
    deciding.verify(bust=bust, user=staff, now=clock.now())
    sending.catch_up()
    assert market.book().last_ticks == 24000
    mark_as_error(cross(market, "2405.00"), now=clock.now())
    sending.catch_up()
    assert market.book().last_ticks == 24000
    deciding.decline(bust=bust, user=market.house.user("TRU", "5001"), now=clock.now())
    sending.catch_up()
    assert market.book().last_ticks == 24125


def test_a_trade_that_is_left_standing_returns_to_the_settlement_price(desk):
    desk.fair()
    desk.error("148.30")
    bust = desk.verify(desk.ask())
    forming = Trade.objects.filter(FORMS_A_PRICE, reference="ERR")
    assert not forming.exists()
    for end, price in (
        (lambda: deciding.decline(bust=bust, user=desk.gainer, now=at("10:20")), "148.30"),
        (lambda: deciding.reject(bust=bust, user=desk.staff, now=at("10:20")), "148.30"),
        (lambda: desk.agree(bust, "148.20"), "147.55"),
    ):
        with undone():
            end()
            desk.settle(DAY)
            assert desk.house.price_of(DAY, RUPEE) == (price, "last_trade")
    with undone():
        deciding.decline(bust=bust, user=desk.gainer, now=at("10:20"))
        mark_as_error(forming.get(), now=at("10:21"))
        assert not forming.exists()
    # The run itself sees that no answer came in time.
    desk.settle(DAY)
    assert (statuses(bust), desk.house.price_of(DAY, RUPEE)[0]) == (["unanswered"], "148.30")
    desk.house.command("audit")


def test_a_request_that_awaits_consent_holds_the_price(desk):
    desk.fair()
    desk.error("148.30")
    bust = desk.ask()
    deciding.verify(bust=bust, user=desk.staff, now=clock.now())
    assert f"bust {bust} is undecided" in desk.house.failure("settle", DAY)
