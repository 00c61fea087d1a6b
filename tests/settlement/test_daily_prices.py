from datetime import date

import pytest

from contracts.models import SettlementPrice
from settlement.prices.daily import trades_behind

DAY, GOLD, EURO = "2016-07-11", "DG-20160727", "DEUR-20160919"


def settled(house, *fills, instrument=GOLD):
    """The price and method that fills written as `time lots price [kind]` give."""
    rows = [
        house.trade_row(f"{DAY} {at}", instrument, lots, price, kind="".join(kind))
        for at, lots, price, *kind in map(str.split, fills)
    ]
    house.load("trades", *rows)
    house.settle(DAY)
    return house.price_of(DAY, instrument)


def use_original_method(house, effective_from=""):
    header = "symbol,effective_from,settlement_method"
    house.load("products", f"DG,{effective_from},original", header=header)


EARLY = "09:00:00 5 1290"
FOUR_LATE = ("23:52:00 1 1301", "23:53:00 1 1302", "23:54:00 1 1303", "23:55:00 1 1304")


@pytest.mark.parametrize(
    ("fifth_from_last", "expected"),
    [
        ("23:50:00", ("1302.00", "vwap_5m")),
        ("23:49:59.999", ("1302.00", "vwap_10m")),
        ("23:45:00", ("1302.00", "vwap_10m")),
        ("23:44:59.999", ("1296.00", "vwap_day")),
    ],
)
def test_windows_include_both_ends(house, fifth_from_last, expected):
    assert settled(house, EARLY, f"{fifth_from_last} 1 1300", *FOUR_LATE) == expected


def test_only_the_last_five_count_each_by_its_lots(house):
    fills = ("23:50:30 90 1200", "23:51:00 6 1300", *FOUR_LATE)
    assert settled(house, *fills) == ("1301.00", "vwap_5m")


def test_trades_of_equal_time_keep_their_order_of_arrival(house):
    house.trade(f"{DAY} 23:54:00", GOLD, 1, 1400)
    fills = [f"23:54:00 1 {price}" for price in (1200, 1300, 1301, 1302, 1303, 1304)]
    assert settled(house, *fills) == ("1302.00", "vwap_5m")
    behind = trades_behind(SettlementPrice.objects.get(day=date(2016, 7, 11), name=GOLD))
    assert sorted(trade.price for trade in behind) == [1300, 1301, 1302, 1303, 1304]


@pytest.mark.parametrize(
    ("one", "other", "price"),
    [("1300.00", "1300.10", "1300.10"), ("-2.00", "-2.10", "-2.10"), ("-0.10", "0.10", "0.00")],
)
def test_half_a_tick_goes_away_from_zero(house, one, other, price):
    assert settled(house, f"10:00 1 {one}", f"11:00 1 {other}") == (price, "vwap_day")


def test_only_regular_trades_up_to_the_close_form_a_price(house):
    others = [f"23:54 1 1400 {kind}" for kind in ("spread_leg", "block", "moc", "efp", "efs")]
    assert settled(house, EARLY, *others, "23:55:01 1 1400") == ("1290.00", "vwap_day")
    assert house.report("prices", DAY, "open_interest", instrument=GOLD) == ["11"]


def test_a_currency_takes_its_last_trade_by_time_then_arrival(house):
    fills = ("23:54 9 110.10", "23:54 1 110.20", *["23:53 9 110.00"] * 5, "23:55 1 111 block")
    assert settled(house, *fills, instrument=EURO) == ("110.20", "last_trade")


@pytest.mark.parametrize("instrument", [GOLD, EURO])
def test_with_no_trade_each_quote_is_weighted_by_its_own_lots(house, instrument):
    house.load("quotes", f"{DAY},{instrument},100,3,104,1")
    assert settled(house, "10:00 1 90 block", instrument=instrument) == ("101.00", "quotes")


def test_any_trade_comes_before_the_quotes(house):
    house.load("quotes", f"{DAY},{GOLD},1300,3,1304,1")
    assert settled(house, EARLY) == ("1290.00", "vwap_day")


def test_a_bid_alone_or_nothing_leaves_an_unheld_instrument_without_a_price(house):
    house.load("quotes", f"{DAY},{EURO},110,3,,")
    settled(house, EARLY)
    assert house.price_of(DAY, EURO) == ("", "none")
    assert house.price_of(DAY, "DWTI-20160719") == ("", "none")


def test_the_latest_price_that_staff_entered_wins(house):
    house.price(DAY, GOLD, 1310)
    house.price(DAY, GOLD, 1311)
    assert settled(house, "23:51 1 1300", *FOUR_LATE) == ("1311.00", "manual")


@pytest.mark.parametrize(
    ("fills", "expected"),
    [
        ((EARLY, "23:45:00 2 1295", "23:46 4 1300", *FOUR_LATE), ("1300.00", "vwap_10m_all")),
        ((EARLY, "23:45:00 1 1300"), ("1300.00", "vwap_10m_all")),
        ((EARLY, "10:00 1 1315", *["11:00 1 1300"] * 14), ("1301.00", "vwap_last_15")),
        (("10:00 1 1315", *["11:00 1 1300"] * 14), ("1301.00", "vwap_last_15")),
        (("10:00 1 1314", *["11:00 1 1300"] * 13), ("1301.00", "vwap_day")),
    ],
)
def test_the_original_method_takes_ten_minutes_then_fifteen_trades_then_the_day(
    house, fills, expected
):
    use_original_method(house)
    assert settled(house, *fills) == expected


def test_the_original_method_takes_the_plain_midpoint_of_the_quotes(house):
    use_original_method(house)
    house.load("quotes", f"{DAY},{GOLD},1300,3,1304,1")
    assert settled(house, "10:00 1 1290 block") == ("1302.00", "midpoint")


def test_a_method_applies_from_its_effective_date(house):
    use_original_method(house, "2016-07-12")
    assert settled(house, EARLY, "23:54 5 1300") == ("1295.00", "vwap_day")
    house.trade("2016-07-12 09:00", GOLD, 5, 1290)
    house.trade("2016-07-12 23:54", GOLD, 5, 1300)
    house.settle("2016-07-12")
    assert house.price_of("2016-07-12", GOLD) == ("1300.00", "vwap_10m_all")
