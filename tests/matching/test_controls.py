"""Limits, halts, bands, margin's restrictions and square-offs, as the worker follows them."""

from decimal import Decimal
from functools import partial

from approvals.models import Notification
from core import clock
from core.audit_log import history_of
from core.refusals import Forbidden
from matching import controls, limits, market_data, orders, restrictions
from matching.models import ProtectionLimits, TradeFlag
from matching.restrictions import Restriction
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD, refusal

EURO_RUPEE = "DINREUR-20260325"


def test_the_strictest_limit_rejects_and_names_its_level(market):
    house, broker, gold = market.house, market.broker, market.instrument().product
    staff, clearer, risk = (
        house.user("MARKET"),
        house.user("CRU", "3001"),
        house.user("TRU", "1001"),
    )

    def set_limits(actor, owner, product=gold, **values):
        limits.set_limits(actor=actor, product=product, owner=owner, limits=values, now=clock.now())

    for actor, owner, most, level in (
        (staff, None, 40, "global"),
        (clearer, clearer.member, 30, "clearing member"),
        (risk, risk.member, 20, "trading member"),
        (risk, broker, 10, "user"),
    ):
        set_limits(actor, owner, order_lots=most)
        refused = refusal(market.place, broker, "buy", most + 1, "2400")
        assert (refused.code, refused.field) == ("order_volume", "lots")
        assert refused.message.endswith(f"at {level} level.")
    assert market.place(market.dealer, "buy", 40, "2400").is_working
    set_limits(risk, broker)
    assert market.place(broker, "buy", 20, "2400").is_working
    assert history_of(broker).first().before["order_lots"] == 10

    for actor, owner in (
        (broker, broker),
        (risk, None),
        (risk, market.dealer),
        (clearer, risk.member),
    ):
        assert isinstance(refusal(set_limits, actor, owner), Forbidden)
    assert refusal(set_limits, staff, None, net_lots=-1).field == "net_lots"
    current = ProtectionLimits.objects.current()
    assert [current.visible_to(user).count() for user in (broker, market.dealer)] == [4, 1]

    house.load("instruments", EURO_RUPEE)
    house.load("base-prices", f"{EURO_RUPEE},100.00")
    product = market.instrument(EURO_RUPEE).product
    worth_eur = 100 / product.tick * product.tick_value
    set_limits(staff, None, product, order_usd=int(worth_eur * Decimal("1.2")))
    buy_one = partial(market.place, broker, "buy", 1, "100.00", instrument=EURO_RUPEE)
    assert refusal(buy_one).code == "no_usd_rate"
    house.load("spot", f"{DAY} 06:00,EUR,1.2")
    assert buy_one().is_working
    house.load("spot", f"{DAY} 09:00,EUR,1.2001")
    assert refusal(buy_one).code == "order_turnover"


def test_a_net_position_over_its_limit_flags_the_trade_and_alerts_once(market):
    house, broker, dealer = market.house, market.broker, market.dealer
    boss, staff = house.user("TSU", "1001"), house.user("MARKET")
    own = {"actor": boss, "now": clock.now()}
    gold = market.instrument().product
    limits.set_limits(product=gold, owner=boss.member, limits={"net_lots": 10}, **own)
    house.trade(f"{DAY} 09:00", GOLD, 8, "2400", buyer="1001/H2")
    market.place(dealer, "sell", 9, "2400")
    market.place(broker, "buy", 1, "2400")
    market.stop()
    market.start()
    bought = [market.place(broker, "buy", 1, "2400") for _ in range(3)]

    flags = TradeFlag.objects.visible_to(boss).order_by("pk")
    assert [(flag.trade, flag.limit, flag.level) for flag in flags] == [
        (order.events.fills().get().trade, "net_volume", "tm") for order in bought[1:]
    ]
    assert not TradeFlag.objects.visible_to(dealer)
    told = Notification.objects.filter(text__contains=flags[0].trade.reference)
    assert {each.user for each in told} == {broker, boss, staff}
    assert Notification.objects.count() == 3
    limited = market.trader("1001/H1", "TULA")
    market.place(limited, "buy", 1, "2400")
    assert "net" in told.get(user=broker).text.lower()
    assert "net" not in Notification.objects.get(user=limited).text.lower()

    limits.set_self_trade_prevention(member=boss.member, prevents=True, **own)
    assert limits.prevents_self_trade(boss.member)
    market.place(broker, "buy", 1, "2399")
    assert market.place(broker, "sell", 1, "2399").reason == "self_trade"


def test_staff_halt_resume_widen_and_choose_the_convention(market):
    staff, broker, gold = market.house.user("MARKET"), market.broker, market.instrument()
    why = {"actor": staff, "reason": "A test", "now": clock.now()}

    def states():
        return [market.book(name).state for name in (GOLD, SPREAD, FAR_GOLD)]

    order = market.place(broker, "buy", 1, "2400")
    controls.halt(subject=gold, **why)
    assert states() == ["halted", "halted", "open"]
    assert refusal(market.place, broker, "buy", 1, "2400").code == "market_halted"
    assert orders.cancel(actor=broker, order=order).order.status == "cancelled"
    for subject in (gold.product, None):
        controls.halt(subject=subject, **why)
        assert states() == ["halted"] * 3
        assert market_data.market_status().state == ("open" if subject else "halted")
        controls.resume(subject=subject, **why)
        assert states() == ["halted", "halted", "open"]
    controls.resume(subject=gold, **why)
    assert [entry.action for entry in history_of(gold)] == ["trading resumed", "trading halted"]
    assert isinstance(refusal(controls.halt, subject=None, **why | {"actor": broker}), Forbidden)
    assert refusal(controls.halt, subject=None, **why | {"reason": " "}).field == "reason"

    lower, upper = market.book().band
    wider = {"extra_static": Decimal(5), "extra_dynamic": Decimal(5), **why}
    controls.widen_band(instrument=gold, **wider)
    assert market.book().band == (lower - 50, upper + 50)
    spread = market.instrument(SPREAD)
    assert refusal(controls.widen_band, instrument=spread, **wider).code == "spread"
    controls.set_spread_convention(
        actor=staff, product=gold.product, buys_far=True, flat_band=Decimal(3), now=clock.now()
    )
    assert market.book(SPREAD).band == (-30, 30)


def test_margin_restricts_a_member_and_its_clearer_squares_off(market, monkeypatch):
    house, broker, dealer = market.house, market.broker, market.dealer
    restricted = {}
    monkeypatch.setattr(restrictions, "SOURCES", [])
    restrictions.register(lambda: list(restricted.items()))
    house.trade(f"{DAY} 09:00", GOLD, 5, "2400")
    market.place(dealer, "buy", 9, "2399")

    restricted["1001"] = Restriction.REDUCE_ONLY
    market.set_time(f"{DAY} 11:00")
    assert refusal(market.place, broker, "buy", 1, "2399").code == "reduce_only"
    assert refusal(market.place, broker, "sell", 6, "2399").code == "reduce_only"
    assert market.place(broker, "sell", 2, "2399").status == "filled"

    restricted["1001"] = Restriction.BLOCKED
    market.set_time(f"{DAY} 12:00")
    clearer = house.user("CRU", "3001")
    position = {"account": broker.usual_account, "instrument": market.instrument()}
    square_off = partial(orders.square_off, actor=clearer, **position)
    assert refusal(square_off, lots=4).code == "not_reducing"
    assert refusal(square_off, actor=house.user("CRU", "7001")).field == "account"
    assert isinstance(refusal(square_off, actor=broker), Forbidden)
    order = square_off(client_order_id="flat").order
    assert (order.side, order.filled_lots, order.user) == (-1, 3, clearer)
    assert square_off(client_order_id="flat").order == order
    assert refusal(square_off).code == "no_position"
    assert refusal(market.place, broker, "sell", 1, "2399").code == "member_blocked"
