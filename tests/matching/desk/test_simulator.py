from datetime import date
from itertools import islice

from clearing.models import Trade
from contracts.models import BusinessDay, Instrument
from core import clock
from core.audit_log import Stamp
from matching import sending
from matching.engine import words
from matching.models import Order
from matching.simulator import feed
from matching.simulator.flow import Book, Flow
from matching.simulator.session import Session, seats_of
from settlement.exercise.models import Exercise
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, SPREAD
from tests.matching.rupee import FUTURE

BOOKS = [Book(GOLD, 24_000, is_front=True), Book(FAR_GOLD, 24_012), Book(SPREAD, -12, True)]


def steps(seed, count):
    flow = Flow([BOOKS], seats=3, seed=seed)
    return [*flow.opening(), *islice(flow.steps(), count)]


def test_a_seed_fixes_the_flow_which_has_every_kind_of_order_and_stays_near_the_last_close():
    flow = steps("1", 5_000)
    assert flow == steps("1", 5_000)
    assert flow[:100] != steps("2", 100)[:100]
    assert {step.order_type for step in flow} == set(words.ORDER_TYPES)
    assert {step.validity for step in flow} == set(words.VALIDITIES)
    assert {step.instrument for step in flow} == {GOLD, FAR_GOLD, SPREAD}
    assert any(step.display_lots for step in flow)
    prices = {s.price_ticks for s in flow if s.instrument == GOLD and s.price_ticks}
    assert 23_800 < min(prices) < max(prices) < 24_200


def test_it_builds_a_two_sided_market_through_the_worker_but_not_unasked_on_real_data(market):
    users = market.broker.code, market.dealer.code
    assert "--on-real-data" in market.house.failure("simulate", "--users", *users)
    assert "two traders" in market.house.failure("simulate", "--on-real-data")
    assert not Order.objects.exists()

    session = Session(DAY, seats_of(users), seed=1, now=clock.now)
    for step in [*session.flow.opening(), *islice(session.flow.steps(), 60)]:
        session.take(step)
    for name in GOLD, FAR_GOLD, SPREAD:
        assert market.book(name).best_bid.price_ticks < market.book(name).best_ask.price_ticks
    assert set(Trade.objects.values_list("instrument__name", flat=True)) == {GOLD, FAR_GOLD}

    said = market.house.command("simulate", "--on-real-data", "--duration=2", "--users", *users)
    assert said.startswith("The simulator took ")
    assert not Order.objects.working().exists()


def test_a_demo_day_with_an_expiry_settles_on_what_the_simulator_supplies(idle_market):
    market, day = idle_market, date(2026, 3, 27)
    BusinessDay.objects.update(date=day)
    market.set_time(f"{day} 10:00")
    rupee = Instrument.objects.get(product__symbol="DINREUR", expiry_month="2026-04-01")
    market.house.load("base-prices", f"{rupee},107.00")
    market.house.load("spot", "2026-03-26 23:55,EUR,1.1")
    market.house.load("rbi", "2026-03-25,85,93.5,110.5")
    market.make_demo()
    market.start(is_demo=True)

    feed.supply(day, Stamp("test", clock.now()))
    session = Session(
        day, seats_of([market.broker.code, market.dealer.code]), seed=1, now=clock.now
    )
    for step in session.flow.opening():
        session.take(step)
    market.house.command("settle", str(day), "--close-early", "A test")
    assert market.house.price_of(str(day), GOLD) == ("2400.00", "final")
    assert market.house.price_of(str(day), rupee.name)[1] == "last_trade"


def test_a_demo_trades_options_through_their_expiry_with_nothing_entered_by_hand(idle_market):
    market, house, day = idle_market, idle_market.house, date(2026, 3, 25)
    BusinessDay.objects.update(date=day)
    market.set_time(f"{day} 10:00")
    house.load("base-prices", f"{FUTURE},117.65")
    house.load("rbi", "2026-03-24,85,93.5,110.5")
    market.make_demo()
    market.start(is_demo=True)
    seats = seats_of([market.broker.code, market.dealer.code])
    for today in day, date(2026, 3, 26):
        sending.catch_up()
        feed.supply(today, Stamp("test", clock.now()))
        session = Session(today, seats, seed=1, now=clock.now)
        steps = [*session.flow.opening(), *islice(session.flow.steps(), 400)]
        takes = [each for each in steps if each.instrument.startswith("DINRO") and not each.slot]
        traded = {each.instrument for each in takes[:8]}
        assert len(traded) > 4
        for step in steps:
            is_first_trade = step.lots == 1 or step.slot.endswith(" 0")
            if step.instrument in traded or (is_first_trade and step in steps[:40]):
                session.take(step)
        assert Trade.objects.filter(day=today, instrument__name__in=traded).exists()
        house.command("settle", str(today), "--close-early", "A test")
    assert Exercise.objects.exists()
    assert set(house.report("prices", "2026-03-26", "method", instrument=max(traded))) == {"model"}
