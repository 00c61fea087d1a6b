import pytest

# The notices give the first eleven. The rest were counted on a calendar.
BY_RULE = [
    ("DINREUR", "2014-11", "2015-01", "20141126 20141229 20150128"),
    ("DINRGBP", "2014-11", "2015-01", "20141126 20141229 20150128"),
    ("DICO", "2016-07", "2016-08", "20160719 20160819"),
    ("DAUD", "2013-01", "2013-06", "20130318 20130617"),
    ("DCAD", "2013-01", "2013-06", "20130319 20130618"),
    ("DCHF", "2013-01", "2013-06", "20130318 20130617"),
    ("DEUR", "2013-01", "2013-06", "20130318 20130617"),
    ("DG", "2013-02", "2013-06", "20130326 20130529"),
    ("DCU", "2013-01", "2013-05", "20130226 20130426"),
    ("DWTI", "2013-03", "2013-04", "20130319 20130419"),
    ("DINR", "2013-02", "2013-02", "20130226"),
    ("DWTI", "2016-09", "2016-12", "20160919 20161019 20161118 20161219"),
    ("DICO", "2016-11", "2016-11", "20161121"),
    ("DBRC", "2016-07", "2016-08", "20160728 20160830"),
]


@pytest.mark.parametrize(("symbol", "first", "last", "days"), BY_RULE)
def test_each_rule_gives_its_last_trading_days(house, symbol, first, last, days):
    names = house.command("expiries", symbol.lower(), first, last).splitlines()
    assert names == [f"{symbol}-{day}" for day in days.split()]


@pytest.mark.parametrize(
    ("holidays", "name"),
    [
        (["mumbai,2016-06-30"], "DINR-20160627"),
        (["dubai,2016-06-29"], "DINR-20160628"),
        (["dubai,2016-06-28", "mumbai,2016-06-27"], "DINR-20160624"),
        (["us,2016-07-21"], "DWTI-20160718"),
        (["mumbai,2016-07-21", "us,2016-07-20"], "DICO-20160719"),
        (["mumbai,2016-07-19", "mumbai,2016-07-18"], "DICO-20160715"),
        (["dubai,2016-06-15"], "DEUR-20160610"),
        (["dubai,2016-06-14"], "DEUR-20160613"),
        (["dubai,2016-06-14"], "DCAD-20160613"),
    ],
)
def test_each_rule_counts_on_its_own_calendar_and_steps_back_off_others(house, holidays, name):
    house.load("holidays", *holidays)
    symbol, day = name.split("-")
    month = f"{day[:4]}-{day[4:6]}"
    assert house.command("expiries", symbol, month, month) == f"{name}\n"


def test_an_unknown_product_or_reversed_months_are_refused(house):
    assert "no product DX" in house.failure("expiries", "DX", "2016-07", "2016-08")
    assert "comes before" in house.failure("expiries", "DG", "2016-08", "2016-07")
    assert "not a month" in house.failure("expiries", "DG", "2016-13", "2017-01")
