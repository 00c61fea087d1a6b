"""A rate's witness is the last one in force before it, in whatever order they arrive."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from accounts.models import Asset
from approvals.controls import Control
from contracts.confirmations import confirm_row
from contracts.models import RbiRate, SpotRate
from contracts.withdrawals import withdraw
from core import clock
from core.refusals import Refusal
from margin.collateral.prices import latest_prices
from margin.live.versions import read_version
from margin.parameters import latest_spots
from tests.approvals.controls import turn_on
from tests.witnesses.desk import (
    AFTER,
    BEFORE,
    DAY,
    FILES,
    GOLD,
    RUPEE,
    confirm,
    holding,
    stamp,
    trades,
    withdraw_last,
)


def live_pound():
    now = clock.now()
    assert latest_prices(now)[Asset.GBP].usd == latest_spots(now)["GBP"].usd_rate
    return str(latest_prices(now)[Asset.GBP].usd)


def priced(house):
    house.load("prices", f"{DAY},{GOLD},2422,Poll", f"{DAY},{RUPEE},115,Poll")


def test_a_pound_at_13_values_nothing_and_holds_the_run_until_it_is_withdrawn(desk):
    priced(desk)
    (warning,) = desk.load("spot", f"{DAY} 23:40,GBP,1.31", f"{DAY} 23:55,GBP,13.0").notes
    assert warning.startswith("Warning on line 3: The GBP spot rate")
    assert f"892.4% above the last rate before it (1.3100 of {DAY} 23:40)" in warning
    assert live_pound() == "1.31"
    assert "13.0000, is impossible" in desk.failure("settle", DAY)
    withdraw_last(SpotRate)
    desk.settle(DAY)
    assert set(desk.report("variation", DAY, "usd_rate", instrument=RUPEE)) == {"1.31"}
    with pytest.raises(Refusal, match="is a settled day"):
        withdraw_last(SpotRate)


def test_an_impossible_rate_witnesses_nothing_until_it_is_confirmed(desk):
    assert len(desk.load("spot", f"{DAY} 10:00,GBP,0.90", f"{DAY} 15:00,GBP,0.91").notes) == 2
    assert live_pound() == "1.30"
    before, first = read_version(clock.now()), SpotRate.objects.get(usd_rate="0.90")
    confirm_row(kind="spot", row_id=first.pk, reason="Devalued", stamp=stamp())
    assert live_pound() == "0.91"
    assert read_version(clock.now()) != before


def test_a_confirmed_rate_settles_and_another_holds_again(desk):
    priced(desk)
    desk.load("spot", f"{DAY} 23:55,GBP,0.90")
    confirm()
    desk.load("spot", f"{DAY} 23:55,GBP,0.09")
    assert holding() == [("GBP", "0.0900")]
    assert live_pound() == "0.90"
    withdraw_last(SpotRate)
    desk.settle(DAY)
    assert set(desk.report("variation", DAY, "usd_rate", instrument=RUPEE)) == {"0.9"}


def test_a_mistyped_first_rate_is_no_witness_against_its_correction(house):
    assert house.load("spot", f"{DAY} 10:00,GBP,13").notes == []
    (warning,) = house.load("spot", f"{DAY} 15:00,GBP,1.31").notes
    assert "If the rate before it is the wrong one, withdraw that" in warning
    assert house.load("spot", f"{DAY} 10:00,GBP,1.30").notes == []
    assert live_pound() == "1.31"


def test_withdrawing_a_mistyped_first_rate_lets_the_right_one_count(house):
    house.load("spot", f"{DAY} 10:00,GBP,13", f"{DAY} 15:00,GBP,1.31")
    withdraw(SpotRate.objects.filter(usd_rate=13), reason="Mistyped", stamp=stamp())
    assert live_pound() == "1.31"


def test_an_earlier_rate_that_comes_late_is_a_witness_but_unsettles_nothing(desk):
    desk.load("spot", f"{DAY} 10:00,EUR,11")
    (warning,) = desk.load("spot", f"{BEFORE} 10:00,EUR,1.1").notes
    assert warning.startswith(f"Warning: The EUR spot rate for {DAY}, 11.0000, is impossible")
    assert latest_spots(clock.now())["EUR"].usd_rate == Decimal("1.1")
    desk.load("spot", "2016-07-08 10:00,GBP,13")
    assert live_pound() == "1.30"


def test_an_impossible_rate_that_the_run_does_not_need_holds_nothing(desk):
    priced(desk)
    desk.load("spot", f"{DAY} 23:55,GBP,1.3", f"{DAY} 10:00,EUR,1.1", f"{DAY} 23:55,EUR,11")
    desk.settle(DAY)
    assert latest_spots(clock.now())["EUR"].usd_rate == Decimal("1.1")
    assert [each.usd_rate for each in withdraw_last(SpotRate)] == [11]


def test_an_unusual_rate_counts_and_holds_only_with_the_control_on(desk):
    priced(desk)
    assert "unusual: it is 7.7% below" in desk.load("spot", f"{DAY} 23:55,GBP,1.20").notes[0]
    assert (live_pound(), holding()) == ("1.20", [])
    turn_on(Control.HOLD_UNUSUAL)
    assert holding() == [("GBP", "1.2000")]


def test_years_of_rates_newest_first_draw_one_warning_for_one_slip(house):
    days = [date(2010, 1, 1) + timedelta(days=n) for n in range(2000)]
    rates = {day: 40 + Decimal(n) / 50 for n, day in enumerate(days)} | {days[1990]: Decimal(8)}
    (warning,) = house.load("rbi", *(f"{day},{rates[day]},," for day in reversed(days))).notes
    assert warning.startswith(f"Warning on line 11: The RBI USD rate for {days[1990]}, 8.0000")
    assert RbiRate.objects.in_force().count() == 1999


def test_a_whole_file_in_the_wrong_unit_is_set_aside_with_a_short_list(house):
    house.load("rbi", "2016-01-01,66,,")
    notes = house.load("rbi", *(f"2016-03-{n:02},6600,," for n in range(1, 31))).notes
    assert notes[20:] == ["Warning: 10 more figure(s) disagree with their witnesses."]
    assert RbiRate.objects.in_force().count() == 1


def test_euro_rates_loaded_as_rupee_rates_hold_the_run(house):
    house.load("accounts", "1001,C1,A client,segregated")
    house.load_path("rbi", FILES / "wrong-rate-file.ecb-layout.csv")
    house.load_path("trades", FILES / "wrong-rate-file.trades.csv")
    refusal = house.failure("settle", "2016-07-27")
    assert "9,090.91, is impossible: it is 6,013.6% above trade R1 (148.70)" in refusal
    house.load("rbi", "2016-07-27,67.2383,,")
    house.settle("2016-07-27")
    assert house.price_of("2016-07-27", "DINR-20160727") == ("148.72", "final")


def test_a_wrong_rate_for_the_final_conversion_holds_though_the_price_is_right(house):
    trades(house, RUPEE, "113.64", day="2016-07-27")
    house.load("rbi", "2016-07-26,67,,88", "2016-07-27,6.7,,88")
    assert holding("2016-07-27") == [("USD", "6.7000")]


def test_a_rate_that_stood_in_on_a_settled_day_cannot_be_withdrawn(house):
    house.load("holidays", f"mumbai,{DAY}")
    house.load("rbi", "2016-07-08,66,,", f"{BEFORE},67,,", f"{AFTER},68,,")
    trades(house, GOLD, 2422)
    house.settle(DAY)
    with pytest.raises(Refusal, match=f"{DAY} is a settled day"):
        withdraw(RbiRate.objects.all(), reason="Wrong file", stamp=stamp())
    assert len(withdraw(RbiRate.objects.exclude(day=BEFORE), reason="Wrong", stamp=stamp())) == 2
