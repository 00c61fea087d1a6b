"""The figures worked out in the exchange's notices, and two real expiries, through the run."""

import pytest

HOLDING = ("member", "currency", "amount", "usd_rate", "amount_usd")


@pytest.mark.parametrize(
    ("currency", "bought_at", "settles_at", "spot", "usd"),
    [
        ("EUR", "126.75", "128.00", "1.2936", "64.68"),
        ("GBP", "102.01", "103.26", "1.6261", "81.30"),
    ],
)
def test_fifty_of_daily_margin_converts_at_the_closing_spot(
    house, currency, bought_at, settles_at, spot, usd
):
    instrument = f"DINR{currency}-20141126"
    house.trade("2014-10-24 10:00", instrument, 1, bought_at)
    house.price("2014-10-24", instrument, settles_at)
    house.load("spot", f"2014-10-24 23:55,{currency},{spot}")
    house.settle("2014-10-24")
    assert house.report("variation", "2014-10-24", *HOLDING) == [
        ("1001", currency, "50.00", spot, usd),
        ("5001", currency, "-50.00", spot, f"-{usd}"),
    ]


@pytest.mark.parametrize(
    ("currency", "bought_at", "final", "cross_rate", "usd"),
    [
        ("EUR", "129.23", "130.48", "1.2597", "62.99"),
        ("GBP", "100.04", "101.29", "1.6227", "81.14"),
    ],
)
def test_fifty_of_final_margin_converts_at_the_rbi_cross_rate(
    house, currency, bought_at, final, cross_rate, usd
):
    instrument = f"DINR{currency}-20141126"
    house.trade("2014-11-26 10:00", instrument, 1, bought_at)
    house.load("rbi", "2014-11-26,60.8400,76.6418,98.7251")
    house.load("spot", f"2014-11-26 23:55,{currency},2")
    house.settle("2014-11-26")
    assert house.price_of("2014-11-26", instrument) == (final, "final")
    assert house.report("variation", "2014-11-26", *HOLDING) == [
        ("1001", currency, "50.00", cross_rate, usd),
        ("5001", currency, "-50.00", cross_rate, f"-{usd}"),
    ]


@pytest.mark.parametrize(
    ("crude", "rupees", "final", "usd"),
    [("50.00", "67.0025", "3350", "2100.00"), ("44.65", "67.1462", "2998", "-12.00")],
)
def test_the_quanto_settles_at_crude_times_the_rupee(house, crude, rupees, final, usd):
    house.trade("2016-07-19 10:00", "DICO-20160719", 2, 3000)
    house.price("2016-07-19", "DWTI-20160719", crude)
    house.load("rbi", f"2016-07-19,{rupees},,")
    house.settle("2016-07-19")
    assert house.price_of("2016-07-19", "DICO-20160719") == (final, "final")
    assert house.report("variation", "2016-07-19", "amount_usd", member="1001") == [usd]


def test_the_first_rupee_euro_contract_settles_at_its_published_rate(house):
    house.trade("2014-11-26 10:00", "DINREUR-20141126", 1, "129.00")
    house.load("rbi", "2014-11-26,61.8658,77.2147,")
    house.settle("2014-11-26")
    assert house.price_of("2014-11-26", "DINREUR-20141126") == ("129.51", "final")
