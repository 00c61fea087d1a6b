"""Gold settles at 1530.00 on a Friday, and is corrected to 1350.00.

1001/H1 bought 10 lots at 1350.00. A lot is 32 ounces and is margined at 4,000 USD, so the slip
credited 10 x 32 x 180 = 57,600 that has to come back. The fees were 5.20.
"""

from decimal import Decimal

import pytest

from approvals.services import approve
from clearing.models import Move, Trade
from clearing.wholesale.deals import off_market
from contracts.models import BasePrice, Product
from contracts.prices_in_force import ticks_in_force
from contracts.withdrawals import withdraw
from core import clock
from core.audit_log import Stamp
from margin.adequacy.backtests import backtest
from margin.collateral.request_kinds import Withdrawal
from margin.live.follower import Follower
from matching import sending
from matching.desk.prices import price_lines, price_list
from novate.unloading.services import unload_file
from settlement.audit import find_differences
from tests.clearing.moves.desk import Desk, long_gold
from tests.fixtures import built_once
from tests.margin.collateral.pools import ask, standing
from tests.margin.live.desk import member
from tests.margin.test_stress import losses
from tests.matching.fixtures import DAY as MONDAY
from tests.matching.fixtures import GOLD, refusal
from tests.settlement.corrections.correcting import cash, correct
from tests.web import book as two_days
from tests.web.book import variation_url
from tests.web.reading import rows, text

FRIDAY, TUESDAY = "2026-02-27", "2026-03-03"


def settle_the_slip(house, day=FRIDAY):
    house.trade(f"{day} 10:00", GOLD, 10, "1350.00", kind="block")
    house.price(day, GOLD, "1530.00")
    house.settle(day)


@pytest.fixture
@built_once
def slip(house):
    settle_the_slip(house)
    return house


def usage(follower, code="1001"):
    follower.catch_up(clock.now())
    return next(each for each in follower.figures.usages if each.key == (member(code).pk, ""))


def test_live_risk_that_is_running_shows_the_loss_and_follows_a_second_correction(slip, login):
    follower = Follower(now=clock.now())
    assert usage(follower).loss == 0
    correct(slip, FRIDAY, GOLD, "1350.00")
    assert (usage(follower).loss, usage(follower, "5001").loss) == (57_600, 0)
    assert usage(Follower(now=clock.now())).loss == 57_600
    assert "1,350.00" in text(login("RISK").get("/risk/members/1001/"))

    correct(slip, FRIDAY, GOLD, "1360.00")
    assert usage(follower).loss == 10 * 32 * 170
    slip.trade(f"{MONDAY} 10:00", GOLD, 1, "1355.00", "50002/H1", "50002/H2")
    assert usage(follower).loss == 10 * 32 * 175


def test_a_withdrawal_that_the_corrected_price_does_not_leave_room_for_is_refused(slip):
    slip.load("collateral", f"{MONDAY},3001,house,USD,100000")
    asker, approver = slip.user("CRU", "3001"), slip.user("CLEARING")
    request = ask(Withdrawal, asker, 60_000)
    correct(slip, FRIDAY, GOLD, "1350.00")
    refused = refusal(approve, request=request, user=approver, now=clock.now())
    # 40,000 would be left, against 40,000 of margin and the loss.
    assert "short by 57,600.00 USD" in refused.message
    assert refusal(ask, Withdrawal, asker, "2400.01").code == "shortfall"
    approve(request=ask(Withdrawal, asker, 2400), user=approver, now=clock.now())
    assert standing().excess == 0


def test_a_running_worker_moves_its_band_to_the_corrected_price(market):
    market.set_time(f"{TUESDAY} 00:30")
    withdraw(BasePrice.objects.all(), reason="Test", stamp=Stamp("test", clock.now()))
    settle_the_slip(market.house, str(MONDAY))
    market.set_time(f"{TUESDAY} 10:00")
    assert market.book().reference_ticks == 15_300
    assert "band" in refusal(market.place, market.dealer, "sell", 1, "1350.00").message

    correct(market.house, str(MONDAY), GOLD, "1350.00")
    sending.catch_up()
    assert market.book().reference_ticks == 13_500
    assert "band" in refusal(market.place, market.broker, "buy", 1, "1530.00").message
    market.place(market.dealer, "sell", 1, "1350.00")
    assert market.place(market.broker, "buy", 1, "1350.00").status == "filled"


def test_metal_collateral_stress_and_the_span_file_follow(house, api):
    house.load("collateral", f"{FRIDAY},3001,house,gold,10", f"{FRIDAY},3001,house,USD,20000")
    settle_the_slip(house)
    client, pool = api("RISK"), ("3001", "house")
    # 15% of 320 ounces. Ten ounces count for 83%.
    assert losses(client, "Metals down 15%", FRIDAY)[1][pool] == [
        "73440.00",
        "32699.00",
        "40741.00",
    ]
    correct(house, FRIDAY, GOLD, "1350.00")
    assert losses(client, "Metals down 15%", FRIDAY)[1][pool] == [
        "64800.00",
        "31205.00",
        "33595.00",
    ]
    assert standing().cover.non_cash == 11_205
    span = client.get(f"margin/span/?day={FRIDAY}").getvalue()
    assert (b"<p>1350</p>" in span, b"1530" in span.partition(b"</created>")[2]) == (True, False)


def test_the_next_day_moves_from_it_and_records_point_to_it(slip, login, api):
    correct(slip, FRIDAY, GOLD, "1350.00")
    pages = login("CLEARING")
    assert "1,350.00 on 2026-02-27, as corrected" in text(pages.get(f"/instruments/{GOLD}/"))
    slip.price(MONDAY, GOLD, "1352.00")
    slip.settle(str(MONDAY))

    (move,) = backtest(Product.objects.get(symbol="DG")).moves
    assert (move.previous_price, move.gain) == (1350, 64)
    (line,) = price_lines(price_list(MONDAY), MONDAY)
    assert (line.previous, line.change) == (1350, 2)
    (row,) = rows(pages.get(f"/prices/?day={MONDAY}"))
    assert row[1:5] == ["1,352.00", "1,530.00", "1,350.00", "2.00"]
    (shown,) = api("CLEARING").rows(f"prices/{MONDAY}/")
    assert (shown["previous_price"], shown["corrected_previous_price"]) == ("1530.00", "1350.00")
    for day in (FRIDAY, MONDAY):
        assert "Corrected to 1,350.00" in text(pages.get(variation_url("1001", "H1", GOLD, day)))
        assert "1,350.00" in text(pages.get(f"/prices/{day}/{GOLD}/"))
    assert slip.report("prices", FRIDAY, "price", instrument=GOLD) == ["1530.00"]
    assert list(ticks_in_force(MONDAY).values()) == [13_520]
    paid = sum(
        map(Decimal, slip.report("obligations", str(MONDAY), "net_usd", clearing_member="3001"))
    )
    assert paid == 640 - 57_600


def test_a_late_trade_and_its_unloading_reach_live_risk_beside_a_correction(slip):
    follower = Follower(now=clock.now())
    correct(slip, FRIDAY, GOLD, "1350.00")
    late = slip.file("trades", slip.trade_row(f"{FRIDAY} 11:00", GOLD, 5, "1360.00", kind="block"))
    slip.load_path("trades", late, correction="It came late")
    # The five lots have lost 10.00 each, and pay fees of 0.52.
    loss = 57_600 + 5 * 32 * 10 + Decimal("2.60")
    assert (usage(follower).initial_margin, usage(follower).loss) == (60_000, loss)
    unload_file(kind="trades", path=late, reason="Not ours", stamp=Stamp("test", clock.now()))
    assert (usage(follower).initial_margin, usage(follower).loss) == (40_000, 57_600)


def test_a_corrected_spot_rate_reaches_live_risk_collateral_and_stress(house, api):
    rupee, pool = "DINRGBP-20260325", ("3001", "house")
    house.load("collateral", f"{FRIDAY},3001,house,GBP,1000")
    house.trade(f"{FRIDAY} 10:00", rupee, 5, "114.00", kind="block")
    house.price(FRIDAY, rupee, "113.00")
    house.load("spot", f"{FRIDAY} 23:55,GBP,1.3")
    house.settle(FRIDAY)
    follower, client = Follower(now=clock.now()), api("RISK")
    client.send("stress/scenarios/", {"name": "Fall", "prices": {"DINRGBP": "-10"}})
    margin = usage(follower).initial_margin
    # Five lots lose 200 GBP for each 1.00. Sterling counts for 95%.
    assert losses(client, "Fall", FRIDAY)[1][pool][:2] == ["2600.00", "1235.00"]

    house.load("spot", f"{FRIDAY} 23:55,GBP,1.43", correction="Mistyped")
    assert (usage(follower).initial_margin, usage(follower).loss) == (margin * 11 / 10, 26)
    assert standing().cover.cash == Decimal("1358.50")
    assert losses(client, "Fall", FRIDAY)[1][pool][:2] == ["2860.00", "1358.50"]
    assert find_differences() == []


def test_a_transfer_moves_at_it_and_the_off_market_check_starts_from_it(book):
    desk = Desk(book)
    correct(book, two_days.DAY, two_days.GOLD, "1200.00")
    desk.trade("NEAR", 1, "1201.00", "50002/H1", "50002/H2")
    assert off_market(Trade.objects.get(reference="NEAR")) == []
    desk.see_through(long_gold(2, to_account="H2"))
    assert Move.objects.get().price_ticks == 12_000
    desk.settle(gold="1210.00")
    # It had bought one lot at 1357.00.
    assert cash(book)["1001", "H2", two_days.GOLD, "usd"] == 32 * (2 * 10 - 147)
