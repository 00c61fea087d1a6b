"""The margin check through the real worker. Gold needs 4,000 USD a lot, and gains 32 for 1.00."""

from dataclasses import replace
from datetime import timedelta

from approvals.models import Control
from core import clock
from core.audit_log import Stamp
from core.locks import changing_book
from margin.live import figures
from margin.live.follower import Follower
from matching import intervening, orders, sending
from matching.models import Order
from matching.worker.journal import Journal
from tests.approvals.controls import turn_on
from tests.clients import Api
from tests.margin.live.desk import limit, review
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, refusal

NEXT_DAY, EURO_RUPEE = "2026-03-03", "DINREUR-20260325"


def headroom(user):
    (room,) = Api(user).get("market/headroom/").json()["categories"]
    return room["headroom_usd"], room["set_by"]


def left(market):
    sending.catch_up()
    return headroom(market.broker)[0]


def endings(*some):
    return [Order.objects.get(pk=each.pk).reason for each in some]


def test_a_limit_holds_whatever_road_the_lots_come_by(market, client):
    house, broker, clearer = market.house, market.broker, market.house.user("CRU", "3001")
    assert headroom(broker) == (None, "")
    resting = market.place(broker, "buy", 1, "2400.00")
    limit(clearer, "10000")
    refused = refusal(market.place, broker, "buy", 2, "2400.00", client_order_id="A")
    assert (refused.code, refused.field) == ("margin_limit", "lots")
    assert "needs 8,000.00 USD more, and the headroom is 6,000.00 USD" in refused.message
    assert refusal(orders.amend, actor=broker, order=resting, lots=3).code == "margin_limit"

    limit(clearer, "50000")
    again = refusal(market.place, broker, "buy", 2, "2400.00", client_order_id="A")
    assert again.message == refused.message
    market.place(market.dealer, "sell", 1, "2400.00")
    assert left(market) == "46000.00"
    house.trade(f"{DAY} 09:00", GOLD, 2, "2400.00")
    house.trade(f"{DAY} 09:00", GOLD, 3, "2400.00", "1001/H2")
    assert left(market) == "26000.00"
    market.place(market.trader("1001/H2"), "sell", 3, "2410.00")  # Its lots still count once.
    assert left(market) == "26000.00"
    house.trade(f"{DAY} 09:00", GOLD, 1, "2410.00", "1001/S1")  # Marked at 2400.00, it loses 320.
    assert left(market) == "21680.00"

    market.stop()
    assert Api(broker).get("market/headroom/").json()["is_live"] is False
    market.start()
    assert left(market) == "21680.00"
    client.force_login(broker)
    shown = client.get("/trading/live/").json()["parts"]["headroom"]["html"]
    assert "Headroom <strong>21,680.00 USD" in shown
    with changing_book():
        ticket = market.ticket(market.trader("1001/N1"), "buy", 6, "2390.00")
        options = {"ticket": ticket, "user": broker, "stamp": Stamp("test", clock.now())}
        assert refusal(intervening.insert_order, **options).code == "margin_limit"
    from_the_start = Journal()
    from_the_start.replay()
    assert Journal.restore().engine.snapshot() == from_the_start.engine.snapshot()


def test_losses_come_from_the_risk_worker_and_stand_when_it_goes(market, monkeypatch):
    from matching.worker import follower, margin_feed

    monkeypatch.setattr(follower, "LOOK_EVERY", timedelta(0))
    monkeypatch.setattr(margin_feed, "VALUE_ALONE_EVERY", timedelta(hours=1))
    market.house.trade(f"{DAY} 09:00", GOLD, 10, "2400.00")
    limit(market.house.user("CRU", "3001"), "50000")
    buyer = market.trader("50002/H1")

    def gold_trades_at(price):
        market.place(market.dealer, "sell", 1, price)
        market.place(buyer, "buy", 1, price)

    gold_trades_at("2390.00")
    fresh = Follower(now=clock.now()).figures
    figures.publish(replace(fresh, as_of=fresh.as_of + timedelta(minutes=1)), now=clock.now())
    assert left(market) == "6800.00"
    figures.withdraw()
    gold_trades_at("2380.00")
    assert refusal(market.place, market.broker, "buy", 2, "2380.00").code == "margin_limit"
    assert left(market) == "6800.00"
    market.set_time(f"{DAY} 12:00")
    assert left(market) == "3600.00"

    def fail(*args, **options):
        raise AssertionError("a fault in valuing")

    monkeypatch.setattr(Follower, "catch_up", fail)
    market.set_time(f"{DAY} 14:00")
    assert refusal(market.place, market.broker, "buy", 1, "2380.00").code == "margin_limit"


def test_with_the_control_on_the_clearers_collateral_must_cover_an_order(market):
    house, broker = market.house, market.broker
    turn_on(Control.CHECK_COLLATERAL)
    house.load("base-prices", f"{EURO_RUPEE},107.00")
    assert refusal(market.place, broker, "buy", 1, "2400.00").code == "clearer_collateral"
    # Non-cash meets at most 60% of a requirement, so 4,000 of cash supports 10,000.
    house.load("collateral", f"{DAY},3001,house,USD,4000", f"{DAY},3001,house,guarantee,90000")
    market.place(market.trader("50002/H1"), "sell", 1, "2410.00")
    assert headroom(broker) == ("6000.00", "clearer")
    assert "headroom is 6,000.00" in refusal(market.place, broker, "buy", 2, "2400.00").message
    client = market.trader("1001/S1")
    assert refusal(market.place, client, "buy", 1, "2400.00").code == "clearer_collateral"

    rupees = {"price": "107.00", "instrument": EURO_RUPEE}
    assert refusal(market.place, broker, "buy", 7, **rupees).code == "no_margin_rate"
    house.load("spot", f"{DAY} 06:00,EUR,1.2597")
    market.place(broker, "buy", 7, **rupees)  # 7 x 60 x 1.2597 is 529.074
    assert left(market) == "5470.93"
    house.load("collateral", f"{DAY},3001,house,deposit,90000000", f"{DAY},3001,house,EUR,90000000")
    assert left(market) is None  # So much is no business of a trader's.


def test_orders_that_no_longer_fit_are_cancelled_and_a_square_off_passes(market):
    house, broker, clearer = market.house, market.broker, market.house.user("CRU", "3001")
    house.trade(f"{DAY} 09:00", GOLD, 2, "2400.00")
    limit(clearer, "16000")
    older, newer = (market.place(broker, "buy", 1, "2395.00", validity="gtc") for _ in range(2))
    market.set_time(f"{NEXT_DAY} 06:00")
    house.settle(str(DAY))
    market.set_time(f"{NEXT_DAY} 08:00")
    assert endings(older, newer) == ["", "over_margin"]
    assert left(market) == "3998.96"  # It owes 0.52 of fees on each of two lots.

    offers = [market.place(broker, "sell", lots, "2410.00") for lots in (1, 1, 1)]
    limit(clearer, "8000")
    review()
    sending.catch_up()
    assert endings(older, *offers) == ["reduce_only", "", "", "reduce_only"]
    assert Api(broker).get("market/headroom/").json()["restriction"] == "reduce_only"

    house.trade(f"{NEXT_DAY} 07:30", FAR_GOLD, 2, "2400.00", "5001/H1", "1001/H1")
    limit(clearer, "5000")
    sending.catch_up()
    assert endings(*offers[:2]) == ["reduce_only"] * 2  # Those lots now hedge another month.
    market.place(market.dealer, "buy", 2, "2400.00")
    leg = {"account": broker.usual_account, "instrument": market.instrument()}
    own = house.user("TRU", "1001")
    assert refusal(orders.square_off, actor=own, **leg).code == "margin_limit"
    assert orders.square_off(actor=clearer, **leg).order.filled_lots == 2


def test_a_lower_limit_cancels_the_newest_orders_before_they_can_fill(market):
    broker, clearer = market.broker, market.house.user("CRU", "3001")
    bids = [market.place(broker, "buy", 1, "2400.00") for _ in range(4)]
    limit(clearer, "12000")
    sending.catch_up()
    assert endings(*bids) == ["", "", "", "over_margin"]
    limit(clearer, "8000")
    assert market.place(market.dealer, "sell", 4, "2400.00").filled_lots == 2
    assert (endings(bids[2]), left(market)) == (["over_margin"], "0.00")
