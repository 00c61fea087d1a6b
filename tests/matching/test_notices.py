"""Clauses of the 2006 and 2013 notices that take a running market."""

from guardian.shortcuts import remove_perm

from accounts.models import USE_ACCOUNT
from core import clock
from matching import controls, limits, sending
from matching.models import Order, TradeFlag
from members.models import Member
from tests.clients import Api
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD, refusal


def test_a_users_net_position_is_that_of_the_granted_accounts(market):
    house, broker, colleague = market.house, market.broker, market.trader("1001/H1")
    house.trade(f"{DAY} 09:00", GOLD, 6, "2400")
    house.trade(f"{DAY} 09:00", GOLD, 50, "2400", buyer="1001/H2")
    house.price(DAY, GOLD, "2400")
    market.set_time(f"{DAY} 23:56")
    house.settle(DAY)
    market.set_time("2026-03-03 10:00")
    own = {"actor": house.user("TSU", "1001"), "now": clock.now()}
    gold = market.instrument().product
    limits.set_limits(product=gold, owner=broker, limits={"net_lots": 10}, **own)
    market.place(market.dealer, "sell", 50, "2400")

    def is_flagged(user, lots):
        return TradeFlag.objects.filter(order=market.place(user, "buy", lots, "2400")).exists()

    assert not is_flagged(colleague, 3)
    assert not is_flagged(broker, 1)  # 6 carried, 3 and 1 make 10.
    assert is_flagged(broker, 1)
    house.trade("2026-03-03 09:00", GOLD, 2, "2400", buyer="5001/H2", seller="1001/H1")
    assert not is_flagged(broker, 1)
    market.stop()
    market.start()
    assert is_flagged(broker, 1)
    resting = market.place(broker, "buy", 1, "2399")
    remove_perm(USE_ACCOUNT, broker, broker.usual_account)
    market.set_time("2026-03-03 10:05")
    market.place(market.dealer, "sell", 1, "2399")
    assert not resting.flags.exists()


def test_a_trader_sees_a_colleagues_order_in_a_shared_account_and_cannot_change_it(market):
    order = market.place(market.broker, "buy", 1, "2400")
    colleague, other = Api(market.trader("1001/H1", "TULA")), Api(market.trader("1001/H2"))
    assert [row["trader"] for row in colleague.rows("orders/")] == [market.broker.code]
    assert len(colleague.rows("order-events/")) == 1
    assert (other.rows("orders/"), other.get(f"orders/{order.pk}/").status_code) == ([], 404)
    for step, body in (("amend", {"quantity": 2}), ("cancel", {})):
        assert colleague.send(f"orders/{order.pk}/{step}/", body).status_code == 403
    colleague.send("orders/cancel-all/")
    assert Order.objects.get().open_lots == 1


def test_a_gold_spread_has_the_size_and_the_flat_limit_of_2006(market):
    house, bank = market.house, market.broker
    Member.objects.filter(code="1001").update(is_bank=True)
    bank.usual_account = market.account("1001/H1")
    gold = market.instrument().product
    controls.set_spread_convention(
        actor=house.user("MARKET"), product=gold, buys_far=True, now=clock.now()
    )
    market.place(bank, "buy", 500, "2390")
    market.place(bank, "buy", 200, "30.00", instrument=SPREAD)
    too_many = refusal(market.place, bank, "buy", 201, "1.00", instrument=SPREAD)
    assert too_many.message.endswith("For a spread that is 200 lots.")
    too_far = refusal(market.place, bank, "buy", 1, "30.10", instrument=SPREAD)
    assert too_far.message.endswith("It is now -30.00 to 30.00.")


def test_a_delisted_month_loses_its_orders_and_spreads_until_it_is_listed_again(market):
    staff, broker = Api(market.house.user("MARKET")), market.broker
    resting = [
        market.place(broker, "buy", 1, price, instrument=name)
        for name, price in ((FAR_GOLD, "2390"), (SPREAD, "-5"))
    ]
    for _ in range(2):
        assert staff.send(f"instruments/{FAR_GOLD}/delist/", {"reason": "Slip"}).status_code == 200
    assert refusal(market.place, broker, "buy", 1, "2390", instrument=FAR_GOLD)
    assert not Order.objects.working().filter(pk__in=[each.pk for each in resting]).exists()
    watched = {row["instrument"] for row in staff.rows("market/watch/?instrument=DG-")}
    assert f"{GOLD}-20260729" in watched
    assert not {FAR_GOLD, SPREAD} & watched

    staff.send("instruments/", {"instrument": SPREAD})
    sending.catch_up()
    market.place(broker, "buy", 1, "1", instrument=SPREAD)
    market.place(market.dealer, "sell", 1, "1", instrument=SPREAD)
    for name in (SPREAD, FAR_GOLD):
        answer = staff.send(f"instruments/{name}/delist/", {"reason": "Slip"})
        assert answer.json()["code"] == "instrument_traded"


def test_the_trade_book_and_the_market_watch_of_2006(market):
    """The notice's trade book, in which one member is on both sides of five trades."""
    house, user = market.house, market.broker
    house.load("base-prices", f"{GOLD},616.00", f"{FAR_GOLD},625.00")
    gold, staff = market.instrument().product, house.user("MARKET")
    controls.set_spread_convention(actor=staff, product=gold, buys_far=True, now=clock.now())
    for name, price in ((GOLD, "616.20"), (FAR_GOLD, "625.30"), (SPREAD, "1.20"), (GOLD, "616.20")):
        for side in ("buy", "sell"):
            market.place(user, side, 1, price, instrument=name)
    api, each_side = Api(user), {"quantity": 5, "value": "98908.80", "average": "618.18"}
    assert api.get("trade-book/totals/").json()["products"] == [
        {"product": "DG", "currency": "USD", "bought": each_side, "sold": each_side}
    ]
    (sales,) = api.get("trade-book/totals/?side=sell").json()["products"]
    assert (sales["bought"]["quantity"], sales["sold"]) == (0, each_side)
    for query in ("", "?side=sell"):
        path = f"trade-book/totals/{query}"
        assert Api(staff).get(path).json() == api.get(path).json()
    assert Api(market.dealer).get("trade-book/totals/").json()["products"] == []
    latest = api.rows("trade-book/")[0]
    assert latest["value"] == "19718.40"  # 32 ounces at 616.20.

    watch = {row["instrument"]: row for row in api.rows("market/watch/?instrument=DG-")}
    figures = ("volume", "value", "percent_change", "lifetime_high", "lifetime_low")
    assert [watch[GOLD][name] for name in figures] == [3, "59148.80", "0.03", "616.20", "616.20"]
    assert [watch[SPREAD][name] for name in figures] == [1, "38.40", "1.20", "1.20", "1.20"]
    assert watch[GOLD]["last_traded_at"] == latest["executed_at"]
