import pytest

MONDAY, TUESDAY, WEDNESDAY = "2016-07-11", "2016-07-12", "2016-07-13"
GOLD, CRUDE, RUPEE_EURO = "DG-20160727", "DWTI-20160719", "DINREUR-20160727"


def gained(house, day):
    return house.report("variation", day, "amount_usd", member="1001")


def test_a_position_that_flips_gains_on_each_lot_only_while_it_is_held(house):
    house.trade(f"{MONDAY} 10:00", GOLD, 10, 1300)
    house.trade(f"{TUESDAY} 10:00", GOLD, 15, 1304, "5001/H1", "1001/H1")
    for day, price in ((MONDAY, 1301), (TUESDAY, 1306), (WEDNESDAY, 1305)):
        house.price(day, GOLD, price)
    house.settle(WEDNESDAY)
    # A dollar an ounce is 32 a lot. On Tuesday 10 long gain 3, and 5 short lose 2.
    days = (MONDAY, TUESDAY, WEDNESDAY)
    assert [gained(house, day) for day in days] == [["320.00"], ["640.00"], ["160.00"]]
    assert house.report("positions", TUESDAY, "member", "quantity") == [
        ("1001", "-5"),
        ("5001", "5"),
    ]


def test_prices_may_pass_through_zero(house):
    house.trade(f"{MONDAY} 10:00", CRUDE, 2, "1.50")
    house.price(MONDAY, CRUDE, 0)
    house.trade(f"{TUESDAY} 10:00", CRUDE, 1, "-37.63")
    house.settle(TUESDAY)
    assert house.price_of(MONDAY, CRUDE) == ("0.00", "manual")
    assert house.price_of(TUESDAY, CRUDE) == ("-37.63", "vwap_day")
    assert [gained(house, day) for day in (MONDAY, TUESDAY)] == [["-3000.00"], ["-75260.00"]]


def test_a_round_trip_pays_its_difference_and_leaves_nothing_to_price(house):
    house.trade(f"{MONDAY} 10:00", GOLD, 2, 1300)
    house.trade(f"{MONDAY} 11:00", GOLD, 2, "1300.50", "5001/H1", "1001/H1")
    house.settle(TUESDAY)
    assert gained(house, MONDAY) == ["32.00"]
    assert house.report("positions", MONDAY) == house.report("variation", TUESDAY) == []


def test_an_account_that_trades_with_itself_pays_only_fees(house):
    house.trade(f"{MONDAY} 10:00", GOLD, 2, 1300, "1001/H1", "1001/H1")
    house.settle(MONDAY)
    assert house.report("obligations", MONDAY, "variation_usd", "fees_usd") == [("0.00", "2.08")]


def test_margin_converts_once_an_account_and_the_rounding_account_takes_the_residue(house):
    for seller in ("5001/H1", "5001/H2", "5001/S1"):
        house.trade(f"{MONDAY} 10:00", RUPEE_EURO, 1, "134.00", seller=seller)
    house.price(MONDAY, RUPEE_EURO, "134.01")
    house.load("spot", f"{MONDAY} 23:55,EUR,1.11")
    house.settle(MONDAY)
    # 1.20 EUR is 1.332 USD, and 0.40 EUR is 0.444.
    assert house.report("variation", MONDAY, "amount_usd") == ["1.33", "-0.44", "-0.44", "-0.44"]
    assert house.report("rounding", MONDAY, "amount_usd", "balance_usd") == [("-0.01", "-0.01")]


@pytest.mark.parametrize(("rate", "usd"), [("1.1125", "0.44"), ("1.1375", "0.46")])
def test_half_a_cent_of_daily_margin_goes_to_the_even_cent(house, rate, usd):
    house.trade(f"{MONDAY} 10:00", RUPEE_EURO, 1, "134.00")
    house.price(MONDAY, RUPEE_EURO, "134.01")
    house.load("spot", f"{MONDAY} 23:55,EUR,{rate}")
    house.settle(MONDAY)
    assert house.report("variation", MONDAY, "amount_usd") == [usd, f"-{usd}"]


@pytest.mark.parametrize(
    ("stamps", "rate"),
    [
        (["2016-07-11 23:25:00,EUR,1.1"], "1.1"),
        (["2016-07-11 23:59:59,EUR,1.2", "2016-07-11 23:55:00,EUR,1.1"], "1.2"),
        (["2016-07-11T19:30:00Z,EUR,1.1", "2016-07-12 00:00:00,EUR,1.2"], "1.1"),
    ],
)
def test_the_days_latest_spot_rate_converts(house, stamps, rate):
    house.trade(f"{MONDAY} 10:00", RUPEE_EURO, 1, "134.00")
    house.load("spot", *stamps)
    house.settle(MONDAY)
    assert house.report("variation", MONDAY, "usd_rate") == [rate, rate]


def test_a_spot_rate_outside_the_window_or_for_another_currency_stops_the_run(house):
    house.trade(f"{MONDAY} 10:00", RUPEE_EURO, 1, "134.00")
    stamps = (f"{MONDAY} 23:24:59,EUR,1.1", f"{TUESDAY} 00:00,EUR,1.1", f"{MONDAY} 23:55,GBP,1.3")
    house.load("spot", *stamps)
    assert "No EUR spot rate is stamped 2016-07-11 at 23:25" in house.failure("settle", MONDAY)
