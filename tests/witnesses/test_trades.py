"""A loaded trade by itself only warns, but an impossible one sets no price."""

import io
from datetime import date

from django.core.management import call_command

from clearing.models import Trade
from contracts.models import Instrument, SetAside
from core import clock
from core.clock import dubai_moment
from margin.live.marks import read_marks
from matching.desk.prices import price_lines, price_list
from tests.witnesses.desk import (
    AFTER,
    BEFORE,
    DAY,
    FILES,
    GOLD,
    RUPEE,
    all_but_gold,
    confirm,
    holding,
    trades,
)


def live_mark(name=GOLD, day=DAY):
    pk = Instrument.objects.get(name=name).pk
    mark = read_marks(date.fromisoformat(day), [pk], {}).get(pk)
    return mark and mark.price_ticks


def set_aside():
    aside = Trade.objects.filter(pk__in=SetAside.objects.filter(kind="trade").values("figure_id"))
    return sorted(aside.values_list("price_ticks", flat=True))


def test_a_trade_in_the_wrong_unit_is_booked_with_a_warning_on_standard_error(house):
    house.load("accounts", "1001,C1,A client,segregated")
    output, errors = io.StringIO(), io.StringIO()
    path = FILES / "trade-price-in-wrong-unit.csv"
    call_command("load", "trades", path, stdout=output, stderr=errors)
    assert output.getvalue().startswith("trades: 2 added")
    assert (
        "Warning on line 3: The trade T2 in DEUR-20160919 for 2016-07-11, 1.11, is impossible: "
        "it is 99% below trade T1 (110.80)."
    ) in errors.getvalue()
    assert "line 2" not in errors.getvalue()
    assert live_mark("DEUR-20160919", BEFORE) == 11080
    assert holding(BEFORE) == [("DEUR-20160919", "1.11")]


def test_a_trade_dated_in_the_future_warns_with_its_line(house):
    house.load("accounts", "1001,C1,A client,segregated")
    now = dubai_moment(date(2026, 6, 1), clock.now().time())
    (warning,) = house.load_path("trades", FILES / "trade-dated-in-future.csv", now=now).notes
    assert warning.startswith("Warning on line 2: The trade is unusual: it is dated 2027-06-01")


def test_an_impossible_trade_is_no_mark_and_no_last_price(desk):
    trades(desk, GOLD, 2420, 2424, "242.40")
    assert live_mark() == 24240
    day = date.fromisoformat(DAY)
    (line,) = price_lines(price_list(day).filter(name=GOLD), day)
    assert (line.low, line.last, line.average, line.volume) == (2420, 2424, 2422, 3)


def test_one_that_makes_no_price_does_not_hold_the_run(desk):
    desk.price(DAY, GOLD, 2422)
    desk.load("spot", f"{DAY} 23:55,GBP,1.30")
    rows = [desk.trade_row(f"{DAY} 10:00", GOLD, 1, "242.20")]
    rows += [desk.trade_row(f"{DAY} 10:00", RUPEE, 1, 114)]
    assert len(desk.load("trades", *rows).notes) == 1
    desk.settle(DAY)
    assert desk.price_of(DAY, GOLD) == ("2422.00", "manual")


def test_one_that_is_lost_in_an_average_still_holds_it(desk):
    all_but_gold(desk)
    trades(desk, GOLD, 2422, 2422, lots=50)
    trades(desk, GOLD, "242.20")
    # (100 x 2422 + 242.20) / 101 lies inside the band.
    assert holding() == [(GOLD, "2400.40")]
    assert "without such trades it would be 2,422.00" in desk.failure("settle", DAY)


def test_a_whole_file_in_the_wrong_unit_holds_and_marks_nothing_until_confirmed(desk):
    notes = trades(desk, GOLD, *["242.20"] * 25).notes
    assert "at most 1/5 of the previous settlement (2,422.00)" in notes[0]
    assert notes[20:] == ["Warning: 5 more figure(s) disagree with their witnesses."]
    assert (live_mark(), holding()) == (None, [(GOLD, "242.20")])
    confirm()
    assert (live_mark(), holding(), set_aside()) == (2422, [], [])


def test_a_later_file_bears_out_a_trade_or_shows_it_up(house):
    assert trades(house, GOLD, "242.20").notes == []
    (warning,) = trades(house, GOLD, 2422, 2423).notes
    assert warning.startswith("Warning: The trade T")
    assert set_aside() == [2422]
    house.price(DAY, GOLD, 2422)
    house.settle(DAY)
    trades(house, GOLD, 1500, day=AFTER)
    assert live_mark(day=AFTER) is None
    assert trades(house, GOLD, 1501, day=AFTER).notes == []
    assert set_aside() == [2422]


def test_trades_loaded_early_are_judged_when_the_day_before_settles(house):
    trades(house, GOLD, 2422)
    assert trades(house, GOLD, "242.20", "242.30", day=AFTER).notes == []
    house.settle(DAY)
    assert (set_aside(), live_mark(day=AFTER)) == ([2422, 2423], None)


def test_trades_count_again_when_the_base_price_was_the_wrong_one(house):
    house.load("base-prices", f"{GOLD},242.20")
    assert "at least 5 times the base price (242.20)" in trades(house, GOLD, 2422, 2423).notes[0]
    assert house.load("base-prices", f"{GOLD},2420").notes == []
    assert live_mark() == 24230


def test_the_right_trade_is_set_aside_in_a_file_that_repeats_others(desk):
    first = desk.trade_row(f"{DAY} 10:00", GOLD, 1, 2422)
    desk.load("trades", first)
    rows = [desk.trade_row(f"{DAY} 11:00", GOLD, 1, price) for price in (24220, 2423)]
    (warning,) = desk.load("trades", rows[0], first, rows[1]).notes
    assert "line 2" in warning
    assert set_aside() == [242200]
