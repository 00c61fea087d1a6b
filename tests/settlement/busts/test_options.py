"""Busts of options. DINRO's ranges end 50 and 100 ticks from the reference, and a tick is 2 USD."""

from decimal import Decimal

import pytest

from contracts.models import Product
from settlement.busts import asking, deciding
from settlement.busts.execution import follow_the_clock
from settlement.busts.ranges import range_of
from settlement.busts.request_kinds import CancelTrades, InsertTrade
from tests.options import CALL, FUTURE, volatility
from tests.settlement.busts.desk import at, fees_charged, new_price, refusal
from tests.settlement.corrections.options import MON, THU, TUE, WED, OptionDesk, held


@pytest.fixture
def desk(house):
    return OptionDesk(house)


def line_of(desk, name="ERR"):
    (line,) = asking.review(trade_ids=[name], user=desk.loser, now=desk.at("10:05")).lines
    return line


def test_the_reference_is_a_fresh_trade_or_else_the_model_on_the_future_at_that_moment(desk):
    desk.fair("09:49", "0.40", "STALE")
    desk.trade("ERR", "10:00", "2.60")
    assert line_of(desk).basis.endswith(f"{FUTURE} had no price, and there was no bid and offer.")
    for time, price in (("08:00", "149.00"), ("09:00", "147.06"), ("10:01", "149.50")):
        desk.fair(time, price, f"F{time[:2]}", instrument=FUTURE)
    assert "it had no volatility" in line_of(desk).basis
    volatility(desk.house, MON, 6)
    # At the money it is worth 0.3989 x 147.06 x 6% x sqrt(2 / 365), which is 0.2606.
    line = line_of(desk)
    assert (line.method, str(line.reference_price), line.zone) == ("model", "0.26", "mandatory")
    assert f"{FUTURE} at 147.06 (its trade at 09:00:00), with a volatility of 6%" in line.basis
    desk.fair("09:50", "0.35")
    assert (line_of(desk).method, line_of(desk).reference_ticks) == ("last_trade", 35)


def test_staffs_spot_and_carry_give_the_futures_price_for_the_model(desk):
    desk.trade("ERR", "10:00", "2.60")
    given = {"bust": desk.ask(), "instrument": CALL, "reason": "Screen", "user": desk.staff}
    given["now"], spot = desk.at("10:06"), {"spot": Decimal(148), "carry_percent": Decimal(0)}
    assert refusal(deciding.set_reference, **given, price=Decimal(-1)).code == "bad_premium"
    assert refusal(deciding.set_reference, **given, **spot).code == "volatility_needed"
    volatility(desk.house, MON, "0.01")
    deciding.set_reference(**given, **spot)
    assert given["bust"].lines.get().reference_ticks == 94


def test_a_bust_on_the_day_replaces_the_premium_and_its_fee_is_on_the_premium(desk, login):
    desk.fair(price="0.30")
    desk.trade("ERR", "10:00", "3.00", 2_000)
    bust = desk.verify(desk.ask())
    # 2,000 lots at 600 USD are worth 1,200,000, and 0.05% of that is 600.
    assert (new_price(), fees_charged()) == ("0.80", ["600.00"])
    page = login("MARKET").get(bust.path).text
    assert (">1.30<" in page, "-0.20" in page) == (True, False)
    desk.close(MON)
    assert desk.paid() == {"1001/H1": -320_000, "5001/H1": 320_000, "50002/H1": -60, "50002/H2": 60}


@pytest.mark.parametrize(("day", "then"), [(MON, TUE), (WED, THU)])
def test_a_bust_on_a_later_day_or_after_expiry_moves_only_the_premiums_difference(desk, day, then):
    desk.day = day
    desk.trade("FAIR", "23:00", "0.30", 1, "50002/H1", "50002/H1")
    desk.trade("ERR", "23:01", "3.00")
    desk.verify(desk.ask(time="23:05"), time="23:06")
    desk.expire() if day == WED else desk.close(day)
    follow_the_clock(now=at("07:01", then))
    assert new_price() == "0.80"
    desk.close(then)
    exercise = 10 * 218 * (day == WED)
    assert desk.paid() == {"1001/H1": exercise - 1600, "5001/H1": 1600 - exercise}


def test_the_exchange_cancels_and_inserts_trades_until_expiry(desk):
    desk.trade("ERR", "10:00", "0.50")
    desk.close(MON)
    desk.approve(CancelTrades(), TUE, trade_ids=["ERR"])
    terms = {"instrument": CALL, "quantity": 2, "buyer": "1001/H2", "seller": "5001/H2"}
    assert refusal(desk.approve, InsertTrade(), TUE, **terms, price="-0.20").code == "bad_premium"
    desk.approve(InsertTrade(), TUE, **terms, price="0.20")
    assert held() == {"1001/H2": 2, "5001/H2": -2}
    desk.close(TUE)
    desk.expire()
    desk.late(
        "trades", f"LATE,{MON} 11:00,{CALL.replace('147.06', '200.00')},1,0.01,1001,S1,5001,S1,"
    )
    assert (
        refusal(desk.approve, CancelTrades(), THU, trade_ids=["LATE"]).code == "expired_instrument"
    )
    desk.close(THU)
    assert desk.paid() == {"1001/H2": 436 - 80, "5001/H2": 80 - 436, "1001/S1": -2, "5001/S1": 2}


def test_an_option_with_no_range_of_its_own_takes_its_futures(house):
    house.load("products", "DGO,Gold option,DG,every 10", header="symbol,name,underlying,strikes")
    found = range_of(Product.objects.get(symbol="DGO"), at("10:00").date())
    assert (found.name, found.no_cancel, found.discretionary) == ("DG", 100, 200)
