import pytest

from tests.fixtures import everything_stored

SPREADS_OF_2013 = (
    *(f"{symbol}-20130318-20130617" for symbol in ("DAUD", "DEUR", "DJPY", "DGBP", "DCHF")),
    "DBRC-20130313-20130412",
    "DCAD-20130319-20130618",
    "DCU-20130226-20130426",
    "DG-20130326-20130529",
    "DINR-20130226-20130328",
    "DS-20130307-20130705",
    "DWTI-20130319-20130419",
)
MOVING = "instrument,last_trading_day"


def listed(house, day, product):
    return house.report("instruments", day, "instrument", product=product)


def calendar(house, day, product):
    columns = ("instrument", "listed_on", "last_trading_day")
    return house.report("instruments", day, *columns, product=product)


@pytest.mark.parametrize("symbol", ["DINREUR", "DINRGBP"])
def test_the_mini_rupee_contracts_open_with_their_published_calendar(house, symbol):
    house.trade("2014-10-23 10:00", "DG-20141126", 1, 1230)
    house.settle("2014-10-23")
    assert listed(house, "2014-10-23", symbol) == []
    assert calendar(house, "2014-10-24", symbol) == [
        (f"{symbol}-20141126", "2014-10-24", "2014-11-26"),
        (f"{symbol}-20141126-20141229", "2014-10-24", "2014-11-26"),
        (f"{symbol}-20141229", "2014-10-24", "2014-12-29"),
        (f"{symbol}-20150128", "2014-10-24", "2015-01-28"),
    ]


def test_the_quanto_opens_with_its_published_calendar(house):
    house.trade("2016-06-30 10:00", "DG-20160727", 1, 1320)
    house.settle("2016-06-30")
    assert listed(house, "2016-06-30", "DICO") == []
    assert calendar(house, "2016-07-01", "DICO") == [
        ("DICO-20160719", "2016-07-01", "2016-07-19"),
        ("DICO-20160719-20160819", "2016-07-01", "2016-07-19"),
        ("DICO-20160819", "2016-07-01", "2016-08-19"),
    ]


def test_a_new_month_and_spread_list_on_the_day_after_an_expiry(house):
    house.trade("2016-07-19 10:00", "DICO-20160819", 1, 3000)
    early = house.trade_row("2016-07-19 10:00", "DICO-20160919", 1, 3000)
    assert "is not listed on 2016-07-19" in house.refusal("trades", early)
    house.settle("2016-07-19")
    assert calendar(house, "2016-07-20", "DICO") == [
        ("DICO-20160819", "2016-07-19", "2016-08-19"),
        ("DICO-20160819-20160919", "2016-07-20", "2016-08-19"),
        ("DICO-20160919", "2016-07-20", "2016-09-19"),
    ]


def test_the_listings_of_a_day_not_yet_reached_are_shown_and_not_stored(house):
    before = everything_stored()
    assert len(listed(house, "2016-07-11", "DWTI")) == 12 + 1
    assert len(listed(house, "2016-07-11", "DEUR")) == 4 + 1
    assert everything_stored() == before


def test_every_name_of_2013_can_be_listed_and_traded(house):
    house.load("instruments", *SPREADS_OF_2013)
    legs = [f"{s}-{day}" for s, *days in (n.split("-") for n in SPREADS_OF_2013) for day in days]
    house.load("trades", *(house.trade_row("2013-02-11 10:00", leg, 1, 100) for leg in legs))
    house.settle("2013-02-11")
    assert set(house.report("positions", "2013-02-11", "instrument")) == set(legs)
    assert set(house.report("instruments", "2013-02-12", "instrument")) >= set(SPREADS_OF_2013)


def test_a_name_takes_the_place_of_that_months_untraded_instrument(house):
    house.trade("2016-07-11 10:00", "DICO-20160719", 1, 3000)
    house.load("instruments", "DICO-20160818")
    names = ["DICO-20160719", "DICO-20160719-20160818", "DICO-20160818"]
    assert listed(house, "2016-07-11", "DICO") == names
    assert "cannot replace DICO-20160719" in house.refusal("instruments", "DICO-20160718")


def test_a_new_holiday_renames_only_what_has_not_traded(house):
    house.trade("2016-07-11 10:00", "DICO-20160719", 1, 3000)
    notes = house.load("holidays", "mumbai,2016-07-19", "mumbai,2016-08-19").notes
    assert any(note.startswith("Warning: DICO-20160719 keeps its name") for note in notes)
    house.load("instruments", "DICO-20160719,2016-07-18", header=MOVING)
    assert calendar(house, "2016-07-11", "DICO") == [
        ("DICO-20160719", "2016-07-11", "2016-07-18"),
        ("DICO-20160719-20160818", "2016-07-11", "2016-07-18"),
        ("DICO-20160818", "2016-07-11", "2016-08-18"),
    ]


def test_a_last_day_that_becomes_a_holiday_overnight_can_be_moved_on(house):
    house.trade("2016-07-26 10:00", "DG-20160727", 1, 1300)
    house.settle("2016-07-26")
    house.load("holidays", "exchange,2016-07-27")
    house.load("instruments", "DG-20160727,2016-07-28", header=MOVING)
    house.price("2016-07-28", "DG-20160727", 1301)
    assert house.settle("2016-07-28") == "2016-07-28 settled\n"
    assert house.price_of("2016-07-28", "DG-20160727") == ("1301.00", "final")


def test_a_last_day_cannot_move_before_a_trade(house):
    house.trade("2016-07-26 10:00", "DG-20160727", 1, 1300)
    refusal = house.refusal("instruments", "DG-20160727,2016-07-25", header=MOVING)
    assert "has trades on 2016-07-26" in refusal
