"""The services, through the real worker."""

from datetime import timedelta
from decimal import Decimal

from accounts.models import Account
from clearing.models import Movement, Trade
from core import clock
from core.refusals import Forbidden
from matching import market_data, orders
from matching.history import market_before
from matching.models import Order, OrderEvent
from members.models import User
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD, refusal


def story(order):
    fields = ("kind", "lots", "open_lots", "filled_lots", "price_ticks")
    return list(order.events.order_by("pk").values_list(*fields))


def test_orders_trade_into_clearing_and_show_in_market_data(market):
    broker, dealer = market.broker, market.dealer
    # The reference that the first matched trade would take.
    next_id = market.house.trade(f"{DAY} 09:00", GOLD, 1, "2400") and Trade.objects.get().pk + 2
    market.house.load("trades", f"M{next_id:010},{DAY} 09:00,{GOLD},1,2400,1001,H2,5001,H2,")
    bid = market.place(broker, "buy", 5, "2399.90", client_order_id="a\\1 'x'")
    orders.amend(actor=broker, order=bid, price=Decimal("2400.10"), client_order_id="a2")
    market.place(broker, "buy", 1, "2399.00")
    offer = market.place(dealer, "sell", 2, "2400.00")

    trade = offer.events.fills().get().trade
    assert (trade.reference, trade.day) == (f"M{next_id:010}X", DAY)
    assert (trade.lots, trade.price, trade.kind) == (2, Decimal("2400.10"), Trade.Kind.REGULAR)
    moved = Movement.objects.filter(trade=trade).values_list("account", "lots")
    assert set(moved) == {(broker.usual_account.pk, 2), (dealer.usual_account.pk, -2)}
    assert (offer.status, offer.average_price) == ("filled", Decimal("2400.10"))
    book = market.book()
    assert book.bids == [(24001, 3, 0), (23990, 1, 0)]
    assert (book.state, book.last_ticks, book.volume_lots) == ("open", 24001, 2)
    assert market_data.market_status().is_running
    assert market_before(trade)[trade.instrument_id].bids == [(24001, 5, 0), (23990, 1, 0)]
    assert market_before(Trade.objects.first())[trade.instrument_id] == ([], [])

    assert orders.find_order(user=broker, client_order_id="a2") == bid
    assert orders.cancel(actor=broker, order=bid).order.status == "cancelled"
    assert story(bid) == [
        ("accepted", None, 5, 0, 23999),
        ("amended", None, 5, 0, 24001),
        ("fill", 2, 3, 2, 24001),
        ("cancelled", 3, 0, 2, 24001),
    ]
    assert bid.events.first().client_order_id == bid.client_order_id == "a\\1 'x'"
    assert refusal(orders.cancel, actor=broker, order=bid).code == "unknown_order"
    assert orders.cancel_all(actor=broker).cancelled == 1


def test_spreads_stops_and_timed_orders(market):
    broker, dealer = market.broker, market.dealer
    stop = market.place(dealer, "buy", 1, order_type="stop", trigger="2401.00")
    market.place(dealer, "sell", 4, "2401.00")
    market.place(dealer, "buy", 3, "2403.00", instrument=FAR_GOLD)
    assert market.book(SPREAD).asks == [(-20, 3, 3)]
    spread = market.place(broker, "buy", 2, "-2.00", instrument=SPREAD)
    legs = [
        (
            fill.trade.instrument.name,
            fill.side,
            fill.trade.price,
            fill.spread.name,
            fill.spread_price,
        )
        for fill in spread.events.fills().after(0)
    ]
    assert legs == [(GOLD, 1, 2401, SPREAD, -2), (FAR_GOLD, -1, 2403, SPREAD, -2)]
    assert [row[0] for row in story(stop)] == ["accepted", "triggered", "fill"]

    expiry = clock.now() + timedelta(minutes=5)
    timed = market.place(broker, "buy", 1, "2399.00", validity="gtt", expires_at=expiry)
    assert timed.expires_at == expiry
    market.set_time(f"{DAY} 10:10")
    timed.refresh_from_db()
    assert (timed.status, timed.reason) == ("expired", "time_reached")


def test_a_retry_gets_the_first_answer_even_from_another_worker(market):
    def place(name, price):
        ticket = market.ticket(market.broker, "buy", 1, price)
        return orders.place(actor=market.broker, ticket=ticket, client_order_id=name)

    first = place("one", "2400.00")
    outside = refusal(place, "two", "1.00")
    assert (outside.code, outside.field) == ("outside_band", "price")
    market.stop()
    assert refusal(place, "three", "2400.00").code == "market_down"
    assert not market_data.market_status().is_running
    market.house.load("base-prices", f"{GOLD},2401.00")
    market.start()

    again = place("one", "2400.00")
    assert (again.order_id, again.command_id) == (first.order_id, first.command_id)
    assert (first.is_repeat, again.is_repeat) == (False, True)
    assert refusal(place, "two", "1.00").code == "outside_band"
    assert refusal(place, "one", "2400.10").code == "client_order_id_reused"
    assert refusal(place, "tab\t", "2400.10").field == "client_order_id"
    assert refusal(place, "", "2400.05").code == "off_tick"
    assert refusal(place, "", "NaN").code == "invalid_price"
    assert Order.objects.count() == 1
    assert market.book().reference_ticks == 24010


def test_who_may_do_and_see_what(market):
    house, broker, dealer = market.house, market.broker, market.dealer
    boss, peer = house.user("TSU", "1001"), market.trader("1001/H1")
    clearer, staff, auditor = house.user("CRU", "3001"), house.user("MARKET"), house.user("AUDITOR")
    for account in ("1001/H2", "5001/H1"):
        assert refusal(market.place, broker, "buy", 1, "2400", account=account).field == "account"
    for actor, trader in ((boss, dealer), (peer, broker), (staff, broker)):
        assert isinstance(refusal(market.place, actor, "buy", 1, "2400", trader=trader), Forbidden)
    assert orders.traders_below(boss) == sorted([broker, peer], key=str)

    order = market.place(boss, "buy", 5, "2400", trader=broker)
    assert (order.user, order.entered_by) == (broker, boss.code)
    other = market.place(dealer, "sell", 2, "2400")
    seen = {broker: [order], boss: [order], peer: [order], clearer: [], auditor: [order, other]}
    for user, expected in seen.items():
        assert list(Order.objects.visible_to(user).order_by("pk")) == expected
        assert {event.order for event in OrderEvent.objects.visible_to(user)} == set(expected)
    assert [fill.order for fill in OrderEvent.objects.fills_visible_to(clearer)] == [order]
    for user in (peer, dealer, auditor, clearer):
        assert isinstance(refusal(orders.cancel, actor=user, order=order), Forbidden)
        assert isinstance(refusal(orders.amend, actor=user, order=order, lots=1), Forbidden)
    for user, scope in (
        (dealer, {"account": order.account}),
        (peer, {"trader": broker}),
        (auditor, {}),
    ):
        assert isinstance(refusal(orders.cancel_all, actor=user, **scope), Forbidden)
    assert orders.cancel_all(actor=peer).cancelled == orders.cancel_all(actor=dealer).cancelled == 0
    assert orders.amend(actor=boss, order=order, lots=1).order.open_lots == 1
    assert orders.cancel(actor=staff, order=order).order.reason == "by_staff"

    market.place(broker, "buy", 1, "2399")
    market.place(dealer, "sell", 1, "2401")
    User.objects.filter(pk=broker.pk).update(is_active=False)
    Account.objects.filter(pk=dealer.usual_account.pk).update(closed_at=clock.now())
    market.set_time(f"{DAY} 11:00")
    assert not Order.objects.working()
    assert refusal(market.place, broker, "buy", 1, "2399").code == "barred"
    assert refusal(market.place, dealer, "buy", 1, "2399").field == "account"


def test_a_refusal_gives_the_figure_that_the_order_must_keep_to(market):
    def refused(*args, **terms):
        return refusal(market.place, market.dealer, "buy", *args, **terms)

    assert refused(1, "2420.10").message.endswith("2380.00 to 2420.00.")
    assert refused(201, "2400.00").message.endswith("For 5001 that is 200 lots.")
    assert refused(1, "2400.00", validity="gtd").field == "expires_on"
    assert refused(1, "2400.00", validity="gtt").field == "expires_at"
