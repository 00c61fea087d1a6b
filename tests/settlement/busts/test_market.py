"""Busts of trades that the matching worker made. Gold's ranges end 10.00 and 20.00 away."""

from decimal import Decimal

from approvals import services as requests
from clearing.models import Trade
from core import clock
from matching import sending
from matching.desk.prices import price_lines, price_list
from matching.models import Order
from settlement.busts import asking, deciding
from settlement.busts.legs import other_leg_of
from settlement.busts.nightly import prices_held
from settlement.busts.request_kinds import CancelOrder, InsertOrder
from tests.clients import Api
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD, refusal


def cross(market, price, **terms):
    market.place(market.dealer, "sell", 1, price, **terms)
    market.place(market.broker, "buy", 1, price, **terms)
    return Trade.objects.latest("id")


def test_a_bust_fires_no_stop_and_leaves_the_last_and_average_prices(market):
    asker, staff = market.house.user("TSU", "1001"), market.house.user("MARKET")
    cross(market, "2400.00")
    for price in ("2404.00", "2415.00"):
        market.place(market.dealer, "sell", 1, price)
    market.place(market.broker, "buy", 2, "2415.00")
    error = Trade.objects.latest("id")
    market.place(market.dealer, "buy", 1, "2402.00")
    stop = market.place(market.broker, "sell", 1, "2402.00", order_type="stop", trigger="2410.00")
    bust = asking.request_bust(trade_ids=[str(error)], reason="Slip", user=asker, now=clock.now())
    assert bust.lines.get().reference_price == 2400  # Not the sweep's own first trade.
    deciding.verify(bust=bust, user=staff, now=clock.now())
    gainer, prices = market.house.user("TRU", "5001"), {str(error): Decimal("2405.00")}
    deciding.agree(bust=bust, prices=prices, user=gainer, now=clock.now())

    for _ in range(2):
        sending.catch_up()
        book = market.book()
        assert (book.last_ticks, book.high_ticks, book.average_ticks) == (24040, 24040, 24020)
        assert Order.objects.get(pk=stop.pk).trigger == 2410
        market.stop()
        market.start()
    (line,) = price_lines(price_list(DAY), DAY)
    assert (line.last, line.average) == (2404, 2402)
    assert [row["bust"] for row in Api(asker).rows("trade-book/")] == ["corrected", None, None]
    (total,) = Api(asker).get("trade-book/totals/").json()["products"]
    assert total["bought"]["average"] == "2403.00"  # 2400, 2404 and the new price of 2405.


def test_a_stale_last_trade_gives_way_to_the_midpoint_and_a_spread_has_two_legs(market):
    asker = market.house.user("TSU", "1001")
    cross(market, "2400.00", instrument=FAR_GOLD)
    market.set_time(f"{DAY} 10:11")
    market.place(market.dealer, "buy", 1, "2390.00", instrument=FAR_GOLD)
    error = cross(market, "2415.10", instrument=FAR_GOLD)
    (line,) = asking.review(trade_ids=[str(error)], user=asker, now=clock.now()).lines
    assert (line.method, str(line.reference_price)) == ("midpoint", "2402.60")
    assert other_leg_of(error) is None

    far = cross(market, "1.00", instrument=SPREAD)
    near = other_leg_of(far)
    assert (near.instrument.name, far.instrument.name) == (GOLD, FAR_GOLD)
    assert other_leg_of(near) == far


def test_an_included_other_leg_holds_its_own_month_s_price(market):
    asker, staff = market.house.user("TSU", "1001"), market.house.user("MARKET")
    cross(market, "2400.00")
    market.place(market.dealer, "sell", 1, "2415.00")
    market.place(market.dealer, "buy", 1, "2410.00", instrument=FAR_GOLD)
    market.place(market.broker, "buy", 1, "5.00", instrument=SPREAD)
    near = Trade.objects.filter(instrument__name=GOLD).latest("id")
    far = other_leg_of(near)
    bust = asking.request_bust(trade_ids=[str(near)], reason="Slip", user=asker, now=clock.now())
    assert set(prices_held(near.day)) == {near.instrument_id}
    leg = {"trade_id": str(near), "price": Decimal("2405.00")}
    deciding.include_other_leg(bust=bust, **leg, user=staff, now=clock.now())
    assert set(prices_held(near.day)) == {near.instrument_id, far.instrument_id}


def test_the_exchange_inserts_and_cancels_an_order_once_a_second_person_approves(market):
    first, second = market.house.user("MARKET"), market.house.user("MARKET")
    told = market.house.user("TRU", "1001")

    def intervene(kind, **details):
        request = kind.ask(**details, reason="Lost in an outage", user=first, now=clock.now())
        requests.approve(request=request, user=second, now=clock.now())
        sending.catch_up()

    resting = market.place(market.dealer, "sell", 5, "2400.00")
    terms = {"instrument": GOLD, "side": "buy", "quantity": 2, "account": "1001/H1"}
    assert refusal(intervene, InsertOrder(), **terms, price=Decimal(9000)).code == "outside_band"
    intervene(InsertOrder(), **terms, price=Decimal("2400.00"))
    assert (Trade.objects.get().lots, market.book().best_ask.lots) == (2, 3)
    assert "inserted order" in told.notifications.get().text
    intervene(CancelOrder(), order=resting.pk)
    assert market.book().best_ask is None
    assert "Lost in an outage" in market.dealer.notifications.get().text
    assert refusal(intervene, CancelOrder(), order=resting.pk).code == "unknown_order"
    assert cross(market, "2401.00").price == 2401
