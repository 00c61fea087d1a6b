"""Prices that hold the run, and those that must not. Gold's band is 50.00, and a lot is 32 oz."""

from datetime import date

import pytest

from approvals.controls import Control
from contracts.listings import Listings
from contracts.models import (
    BasePrice,
    ClosingQuote,
    Confirmation,
    EnteredPrice,
    FigureKind,
    Withdrawal,
)
from contracts.prices_in_force import ticks_in_force
from contracts.withdrawals import withdraw
from contracts.witnesses.records import rows_set_aside
from core.clock import dubai_moment
from core.models import AuditEntry
from core.refusals import Refusal
from matching.engine import commands
from matching.worker import reference
from settlement.models import Obligation
from settlement.prices.fixing import fix_prices
from settlement.review.summary import summary_of
from tests.approvals.controls import turn_on
from tests.witnesses.desk import (
    AFTER,
    BEFORE,
    DAY,
    FAR_GOLD,
    FILES,
    GOLD,
    all_but_gold,
    confirm,
    holding,
    stamp,
    trades,
    withdraw_last,
)

CRUDE, JUNE_CRUDE = "DWTI-20200420", "DWTI-20200518"


def gold_variation(house):
    return house.report("variation", DAY, "amount_usd", instrument=GOLD, member="1001")


def test_gold_at_a_tenth_warns_holds_and_settles_once_it_is_replaced(desk):
    all_but_gold(desk)
    for _ in range(2):
        (warning,) = desk.price(DAY, GOLD, "242.20").notes
        assert warning.startswith(f"Warning on line 2: The price of {GOLD} for {DAY}, 242.20, is")
        assert "impossible: it is at most 1/5 of the previous settlement (2,422.00)" in warning
    assert "242.20, is impossible" in desk.failure("settle", DAY)
    assert not Obligation.objects.filter(day=DAY).exists()
    assert desk.price(DAY, GOLD, "2423").notes == []
    desk.settle(DAY)
    assert gold_variation(desk) == ["320.00"]


def test_a_withdrawn_price_gives_way_to_the_one_before_and_then_to_the_trades(desk):
    all_but_gold(desk)
    trades(desk, GOLD, 2424)
    desk.price(DAY, GOLD, 2423)
    desk.price(DAY, GOLD, "242.20")

    def proposed():
        fixing = fix_prices(date.fromisoformat(DAY), Listings())
        return next(f"{row.price} {row.method}" for row in fixing.prices if row.name == GOLD)

    (wrong,) = withdraw_last(EnteredPrice)
    assert proposed() == "2423.00 manual"
    assert withdraw(EnteredPrice.objects.filter(pk=wrong.pk), reason="Again", stamp=stamp()) == []
    withdraw_last(EnteredPrice)
    assert proposed() == "2424.00 vwap_day"
    assert (
        list(Withdrawal.objects.values_list("entered_by", "reason")) == [("test", "Mistyped")] * 2
    )
    assert AuditEntry.objects.filter(action="entered price withdrawn").count() == 2
    assert desk.price(DAY, GOLD, 2423).counts["added"] == 1
    desk.settle(DAY)
    with pytest.raises(Refusal, match="is a settled day"):
        withdraw_last(EnteredPrice)


def test_a_confirmation_is_of_that_very_figure(desk):
    all_but_gold(desk)
    desk.price(DAY, GOLD, 1200)
    (seen,) = fix_prices(date.fromisoformat(DAY), Listings()).holding
    desk.price(DAY, GOLD, 1210)
    with pytest.raises(Refusal, match="have changed"):
        confirm(seen=[seen.key])
    assert [each.value for each in confirm()] == [1210]
    assert confirm() == holding() == []
    desk.price(DAY, GOLD, 1200)
    assert holding() == [(GOLD, "1200.00")]
    confirm(seen=[seen.key])
    desk.settle(DAY)
    assert gold_variation(desk) == ["-391040.00"]
    assert Confirmation.objects.count() == 2


@pytest.mark.parametrize("is_withdrawn", [True, False])
def test_a_slip_that_was_confirmed_and_taken_back_holds_when_it_comes_again(desk, is_withdrawn):
    all_but_gold(desk)
    desk.price(DAY, GOLD, "242.20")
    confirm()
    withdraw_last(EnteredPrice) if is_withdrawn else desk.price(DAY, GOLD, 2422)
    assert "242.20, is impossible" in desk.price(DAY, GOLD, "242.20").notes[0]
    assert holding() == [(GOLD, "242.20")]
    confirm()
    desk.settle(DAY)
    (confirmed,) = summary_of(date.fromisoformat(DAY)).confirmed
    assert confirmed.figure == f"{GOLD} at 242.20"


def test_a_trade_that_only_a_confirmed_price_bore_out_is_set_aside_once_that_is_withdrawn(desk):
    all_but_gold(desk)
    trades(desk, GOLD, "242.20")
    desk.price(DAY, GOLD, "242.20")
    confirm()
    assert not rows_set_aside(FigureKind.TRADE)
    withdraw_last(EnteredPrice)
    assert len(rows_set_aside(FigureKind.TRADE)) == 1
    assert holding() == [(GOLD, "242.20")]


def test_an_unusual_price_holds_only_with_the_control_on(desk):
    all_but_gold(desk)
    (warning,) = desk.price(DAY, GOLD, "2472.10").notes
    assert "unusual: it is beyond the static band of the previous settlement (2,422.00)" in warning
    assert holding() == []
    turn_on(Control.HOLD_UNUSUAL)
    assert holding() == [(GOLD, "2472.10")]
    desk.price(DAY, FAR_GOLD, 2490)
    assert holding() == []


def test_a_lone_trade_is_not_its_own_witness(desk):
    turn_on(Control.HOLD_UNUSUAL)
    trades(desk, GOLD, 2500)
    assert holding() == [(GOLD, "2500.00")]
    trades(desk, GOLD, 2502)
    assert holding() == []


def test_a_price_for_a_day_that_has_not_opened_is_unusual(desk):
    monday = dubai_moment(date.fromisoformat(BEFORE), stamp().at.time())
    (warning,) = desk.load("prices", f"{DAY},{GOLD},2422,Early", now=monday).notes
    assert "unusual: that day had not opened" in warning
    turn_on(Control.HOLD_UNUSUAL)
    assert holding() == [(GOLD, "2422.00")]


def test_trades_that_come_after_a_price_bear_it_out_or_not(house):
    assert house.price(DAY, GOLD, "242.20").notes == []
    trades(house, GOLD, 2422)
    assert holding() == [(GOLD, "242.20")]
    house.price(DAY, GOLD, 2422)
    house.settle(DAY)
    assert "impossible" in house.price(AFTER, GOLD, 1500).notes[0]
    trades(house, GOLD, 1510, 1505, day=AFTER)
    assert holding(AFTER) == []


def test_an_impossible_trade_or_quote_bears_nothing_out(desk):
    trades(desk, GOLD, 2422, 1500, 2421)
    assert "impossible" in desk.load("quotes", f"{DAY},{GOLD},1499,1,1501,1").notes[0]
    desk.price(DAY, GOLD, 1500)
    assert holding() == [(GOLD, "1500.00")]


def test_a_price_made_from_a_mistyped_quote_holds_until_that_is_withdrawn(desk):
    all_but_gold(desk)
    desk.load("quotes", f"{DAY},{GOLD},2422,1,2424,1")
    (warning,) = desk.load("quotes", f"{DAY},{GOLD},242.20,1,2424,99").notes
    assert f"closing quote of {GOLD} for {DAY}, 242.20, is impossible" in warning
    assert holding() == [(GOLD, "2402.20")]
    withdraw_last(ClosingQuote)
    desk.settle(DAY)
    assert desk.price_of(DAY, GOLD) == ("2423.00", "quotes")


@pytest.mark.parametrize(
    ("near", "far", "is_held"),
    [("1500", "1510", False), ("0", "0", True), ("24.20", "24.30", True), ("-2422", "-2430", True)],
)
def test_months_that_fall_together_pass_but_a_whole_wrong_file_does_not(desk, near, far, is_held):
    outcome = desk.load("prices", f"{DAY},{GOLD},{near},Poll", f"{DAY},{FAR_GOLD},{far},Poll")
    assert len(outcome.notes) == 2 * is_held
    assert bool(holding()) is is_held


def test_an_impossible_price_that_nobody_needs_is_not_stored(desk):
    all_but_gold(desk)
    desk.load("prices", f"{DAY},{GOLD},2422,Poll", f"{DAY},{FAR_GOLD},243,Poll")
    desk.settle(DAY)
    assert desk.price_of(DAY, FAR_GOLD) == ("", "none")
    assert 2430 not in ticks_in_force(date.fromisoformat(DAY)).values()


def test_in_a_file_of_many_days_each_is_compared_with_the_one_before(desk):
    days = zip((12, 13, 14, 15, 18), (2460, 2500, 254, 2540, 2580), strict=True)
    (warning,) = desk.load("prices", *(f"2016-07-{d},{GOLD},{p},Poll" for d, p in days)).notes
    assert "line 4" in warning
    assert "the price entered for 2016-07-13 (2,500.00)" in warning


def test_prices_in_the_wrong_unit_hold_a_first_day(house):
    house.load("accounts", "1001,C1,A client,segregated")
    house.load_path("trades", FILES / "price-in-wrong-unit.trades.csv")
    euro, gold = house.load_path("prices", FILES / "price-in-wrong-unit.csv").notes
    assert "line 2" in euro
    assert "1.11, is impossible: it is 99% below trade E1 (110.80)" in euro
    assert "0.00, is impossible: it is 100% below trade E2 (1,355.00)" in gold
    refusal = house.failure("settle", "2016-07-11")
    assert "DEUR-20160919" in refusal
    assert GOLD in refusal


def test_a_book_does_not_open_at_an_impossible_price(house):
    positions = f"{DAY},1001,H1,{GOLD},5", f"{DAY},5001,H1,{GOLD},-5"
    both = house.load("prices", f"{DAY},{GOLD},242.20,Poll", f"{DAY},{FAR_GOLD},2430,Poll")
    assert f"unusual: it is at most 1/5 of the price of {FAR_GOLD}" in both.notes[0]
    house.load("quotes", f"{DAY},{GOLD},2421,1,2423,1")
    assert "90% below the closing quote (2,421.00)" in house.refusal("positions", *positions)
    house.price(DAY, GOLD, 2422)
    assert house.load("positions", *positions).counts["added"] == 2


def test_a_book_opens_at_an_impossible_price_that_the_operator_confirms(house):
    house.load("base-prices", f"{GOLD},2420")
    house.price(DAY, GOLD, 1200)
    positions = str(house.file("positions", f"{DAY},1001,H1,{GOLD},5", f"{DAY},5001,H1,{GOLD},-5"))
    assert "--confirm REASON" in house.failure("load", "positions", positions)
    assert "reason" in house.failure("load", "positions", positions, "--confirm", " ")
    assert "Only positions" in house.failure("load", "trades", positions, "--confirm", "Crash")
    house.command("load", "positions", positions, "--confirm", "Crash", "--dry-run")
    assert not Confirmation.objects.exists()
    assert "2 added" in house.command("load", "positions", positions, "--confirm", "Crash")
    assert Confirmation.objects.get().reason == "Crash"
    house.price(AFTER, GOLD, 1201)
    house.settle(AFTER)
    assert house.report("variation", AFTER, "amount_usd", member="1001") == ["160.00"]


@pytest.mark.parametrize("holds_unusual", [False, True])
def test_the_crash_of_april_2020_settles_and_so_does_the_day_after(house, holds_unusual):
    if holds_unusual:
        turn_on(Control.HOLD_UNUSUAL)
    trades(house, CRUDE, "18.27", day="2020-04-17")
    trades(house, JUNE_CRUDE, "25.03", day="2020-04-17")
    house.settle("2020-04-17")
    trades(house, CRUDE, 17, 11, 5, 1, "0.01", -8, -20, -35, "-37.63", day="2020-04-20")
    trades(house, JUNE_CRUDE, "20.43", day="2020-04-20")
    assert house.price("2020-04-20", CRUDE, "-37.63").notes == []
    house.settle("2020-04-20")
    assert house.price_of("2020-04-20", CRUDE) == ("-37.63", "final")
    trades(house, JUNE_CRUDE, "11.57", "11.57", day="2020-04-21")
    house.settle("2020-04-21")
    assert house.price_of("2020-04-21", JUNE_CRUDE) == ("11.57", "vwap_day")


def test_a_mistyped_late_final_price_holds_its_quanto_and_can_be_replaced(house):
    crude, quanto = "DWTI-20160719", "DICO-20160720"
    house.load("instruments", quanto)
    house.price("2016-07-18", crude, 45)
    trades(house, quanto, 3000, day="2016-07-18")
    house.load("prices", f"2016-07-19,{quanto},3000,Poll")
    house.settle("2016-07-19")
    house.load("rbi", "2016-07-20,67,,")
    assert "impossible" in house.price("2016-07-19", crude, 450).notes[0]
    assert (crude, "450.00") in holding("2016-07-20")
    assert 45000 not in ticks_in_force(date(2016, 7, 19)).values()
    house.price("2016-07-19", crude, 45)
    assert 4500 in ticks_in_force(date(2016, 7, 19)).values()
    house.settle("2016-07-20")
    assert house.price_of("2016-07-20", quanto) == ("3015", "final")
    assert "settled day" in house.refusal("prices", f"2016-07-19,{crude},46,Again")


def engine_reference(name):
    day = date.fromisoformat(DAY)
    listed = reference.listed_on(day)
    told = [
        c for c in reference.settings_for(day, listed, (), 0) if type(c) is commands.SetReference
    ]
    return {listed[int(c.instrument)].name: c.price_ticks for c in told}[name]


def test_an_impossible_or_withdrawn_base_price_sets_no_band(desk):
    december = "DG-20161128"
    (warning,) = desk.load("base-prices", f"{december},244").notes
    assert f"the previous settlement of {FAR_GOLD} (2,430.00)" in warning
    assert engine_reference(december) is None
    assert desk.load("base-prices", f"{december},2540").notes == []
    assert engine_reference(december) == 25400
    before = reference.fingerprint()
    withdraw_last(BasePrice)
    assert reference.fingerprint() != before
    assert engine_reference(december) is None


def test_a_right_base_price_counts_once_the_wrong_first_one_is_replaced(house):
    assert house.load("base-prices", f"{GOLD},242.20").notes == []
    assert "impossible" in house.load("base-prices", f"{FAR_GOLD},2430").notes[0]
    assert house.load("base-prices", f"{GOLD},2422").notes == []
    in_force = BasePrice.objects.in_force().order_by("id")
    assert dict(in_force.values_list("instrument__name", "price_ticks")) == {
        GOLD: 24220,
        FAR_GOLD: 24300,
    }
