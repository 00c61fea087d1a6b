"""A default with options in the book. A tick of 0.01 is worth 2 USD.

On Monday 1001/H1 buys 10 calls at 0.50, 1001/H2 sells 50 puts at 0.04, and the client 1001/S1
buys 5 calls at 0.50. Each settles at 0.26, or 52 USD. With fees of 0.52 a lot, 3001 then owes
631.20 for the house and 502.60 for its clients, and pays neither.
"""

from decimal import Decimal

import pytest

from core import clock
from defaults.cases.declaring import declare
from defaults.cases.losses import apply_waterfall
from defaults.cases.market import close_out
from defaults.cases.porting import port_account
from defaults.cases.sight import AuctionSight
from defaults.drills.reading import drill
from matching import sending
from settlement.audit import find_differences
from settlement.exercise.services import decline_exercise, find_holding
from tests.defaults.cases import failing as f
from tests.matching import rupee
from tests.options import CALL, FUTURE, PUT, series
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.options import MON, TUE, OptionDesk, held, plus
from tests.settlement.corrections.slips import row

PREMIUMS = {
    **{"1001/H1": -1000, "1001/H2": 400, "1001/S1": -500},
    **{"5001/H1": 600, "5001/S1": 500},
}


@pytest.fixture
def options(house):
    desk = OptionDesk(house)
    desk.file(
        "trades",
        row("C1", MON, "10:00", CALL, 10, "0.50"),
        row("P1", MON, "10:00", PUT, 50, "0.04", "5001/H1", "1001/H2"),
        row("C2", MON, "10:00", CALL, 5, "0.50", "1001/S1", "5001/S1"),
    )
    lodged = ("3001,house,USD,5000", "7001,house,USD,1000000", "7001,segregated,USD,100000")
    house.load("collateral", *(f"{MON},{each}" for each in lodged))
    desk.close(MON, price="147.06")
    desk.day = TUE
    return desk


def lines_of(auction, house):
    sight = AuctionSight(auction, house.user("RISK"), f.stamp().at)
    return [tuple(map(str, each.values())) for each in sight.lines], sight.premium_usd


def test_the_winner_pays_for_long_options_and_is_paid_for_short_ones(options, api, login):
    house, case = options.house, f.declare()
    auction = f.open_auction(case)
    assert lines_of(auction, house) == (
        [(CALL, "10", "0.26", "520.00"), (PUT, "-50", "0.26", "-2600.00")],
        -2080,
    )
    lines = api("CRU", "7001").get(f"auctions/{auction.pk}/").json()["lines"]
    assert [each["premium_usd"] for each in lines] == ["520.00", "-2600.00"]
    assert "2,080.00" in login("CRU", "7001").get(auction.get_absolute_url()).text
    f.bid(auction, "5001/H2", -300)
    f.award(auction)
    assert (held(), held(PUT)) == (
        {"5001/H2": 10, "5001/H1": -10, "1001/S1": 5, "5001/S1": -5},
        {"5001/H2": -50, "5001/H1": 50},
    )
    # The premium that was bid on stays, whatever becomes of the price.
    correct(house, MON, FUTURE, "147.50")
    clients = f.open_auction(case, "segregated")
    assert lines_of(clients, house)[0] == [(CALL, "5", "0.54", "540.00")]
    f.bid(clients, "5001/H2", -10)
    f.award(clients)
    options.close(TUE)
    sold = {"1001/H1": 520, "1001/H2": -2600, "1001/S1": 540 - 10, "5001/H2": 2080 + 300 - 530}
    paid = options.paid()
    # Only the account that is short has margin to speak of, so the bid falls almost all on it.
    share = paid["1001/H1"] - plus(PREMIUMS, sold)["1001/H1"]
    assert -1 < share <= 0
    assert paid == plus(PREMIUMS, sold, {"1001/H1": share, "1001/H2": -300 - share})
    apply_waterfall(case=case, stamp=f.stamp())
    assert f.last_round(case) == {"collateral 3001 house": Decimal("631.20") + 2080 + 300}
    assert f.held("3001", "segregated") == 530 - Decimal("502.60")
    f.check_books()


def test_todays_trades_leave_their_premium_behind_unless_the_series_has_no_price(options):
    house, far = options.house, series("166.67", "C")
    options.trade("C3", "09:00", "0.40", 2)
    options.trade("N1", "09:00", "0.03", 4, instrument=far)
    options.late("trades", row("L1", MON, "11:00", series("125.00"), 1, "22.10"))
    auction = f.open_auction(f.declare())
    assert lines_of(auction, house)[0] == [
        (series("125.00"), "1", "22.06", "4412.00"),
        (CALL, "12", "0.26", "624.00"),
        (PUT, "-50", "0.26", "-2600.00"),
        (far, "4", "0.03", "None"),
    ]
    f.bid(auction, "5001/H2", 0)
    f.award(auction)
    options.close(TUE)
    assert options.paid() == plus(
        PREMIUMS,
        {"1001/H1": -160 - 4420, "5001/H1": 160 + 24 + 4420, "5001/H2": -24},
        {"1001/H1": 4412 + 624, "1001/H2": -2600, "5001/H2": 2600 - 4412 - 624},
    )


def test_a_ported_client_keeps_its_options_and_staff_are_told_of_the_unpaid_premium(options):
    ends = {"account": f.account("1001/S1"), "destination": f.account("5001/S1")}
    done = port_account(case=f.declare(), **ends, stamp=f.stamp())
    assert "against 502.60 that it has not paid" in done.notes[0]
    assert held() == {"1001/H1": 10, "5001/H1": -10}
    options.close(TUE)
    assert options.paid() == plus(PREMIUMS)


def test_a_defaulter_cannot_give_away_what_its_options_would_pay(options):
    holder, staff = options.loser, options.house.user("CLEARING")
    holding = find_holding(holder, member="", account="H1", instrument=CALL)
    asked = holding | {"now": options.at("12:00"), "reason": "By telephone"}
    decline_exercise(**asked, lots=3, user=holder)
    notes = declare(member="3001", reason="It has not paid.", stamp=f.stamp()).notes
    assert "declined to exercise 1 position(s)" in notes[-1]
    assert f.refused(decline_exercise, **asked, lots=None, user=holder) == "member_in_default"
    assert decline_exercise(**asked, lots=0, user=holder).is_changed
    assert decline_exercise(**asked, lots=2, user=staff).is_changed


def test_a_drill_counts_what_closing_the_options_would_cost(options):
    def losses(scenario):
        found = drill(clearing_member="3001", scenario=scenario, now=f.stamp().at)
        return {p.category: p.loss_usd + p.unpaid_usd for p in found.pools}, found.loss_usd

    # 8% of 147.06 is 2,352.96 USD a lot. So far in the money, an option has no time value.
    lot, house, clients = Decimal("2352.96"), Decimal("631.20"), Decimal("502.60")
    assert losses("Currencies down 8%") == (
        {"house": house + 50 * lot, "segregated": clients},
        house + clients + 50 * lot,
    )
    assert losses("Currencies up 8%") == (
        {"house": house - 10 * lot, "segregated": clients - 5 * lot},
        0,
    )
    assert options.paid() == plus(PREMIUMS)


def test_short_options_are_bought_back_in_the_market(market):
    rupee.list_options(market.house)
    sending.catch_up()
    market.place(market.dealer, "buy", 5, "0.95", instrument=rupee.CALL)
    market.place(market.broker, "sell", 5, "0.95", instrument=rupee.CALL)
    case, risk = f.declare(), market.house.user("RISK")
    market.place(market.dealer, "sell", 3, "1.10", instrument=rupee.CALL)
    done = close_out(case=case, category="house", user=risk, now=clock.now())
    assert done.notes == ["The market takes 3 lot(s), and 2 stay open."]
    assert held(rupee.CALL) == {"1001/H1": -2, "5001/H1": 2}
    assert find_differences() == []
