"""The futures that ship beyond the first sixteen, and the terms that they need.

Dates were counted on a calendar, and amounts worked by hand.
"""

from datetime import date
from decimal import Decimal

import pytest

from contracts import catalogue
from contracts.calendars import Calendars
from contracts.expiry_rules import ExpiryRule, MonthCycle
from contracts.models import Product
from core.refusals import Refusal
from margin.parameters import credits_on
from settlement.busts.ranges import range_of
from tests.contracts.samples import NEW_PRODUCT
from tests.fixtures import ACCOUNTS, MEMBERS, House, everything_stored

DAY, NEXT_DAY = "2016-07-26", "2016-07-27"
QUANTO, WON, YUAN = "DINRI-20160727", "DUSDKRW-20160812", "DUSDCNH-20160728"


def add_product(house, **values):
    row = {"class": "equity"} | NEW_PRODUCT | values
    del row["asset_class"]
    line = ",".join(f'"{value}"' for value in row.values())
    return house.load("products", line, header=",".join(row))


def test_each_ends_on_its_own_day(house):
    for symbol, first, last, days in [
        ("DINRM", "2016-07", "2016-07", "20160727"),
        ("DIG", "2016-07", "2016-10", "20160728 20160929"),
        ("DIS", "2016-07", "2016-12", "20160830 20161129"),
        ("DBSX", "2014-11", "2014-12", "20141127 20141224"),  # Christmas
        ("DAAPL", "2014-03", "2014-04", "20140321 20140417"),  # Good Friday
        ("DMSU", "2016-02", "2016-04", "20160218 20160318 20160413"),  # Mumbai's holidays
        ("DUSDCNH", "2016-07", "2016-08", "20160728 20160830"),
        ("DUSDKRW", "2016-07", "2016-09", "20160718 20160812 20160919"),  # Liberation Day
    ]:
        names = house.command("expiries", symbol, first, last).split()
        assert names == [f"{symbol}-{day}" for day in days.split()]
    house.load("holidays", "seoul,2016-07-18")
    assert house.command("expiries", "DUSDKRW", "2016-07", "2016-07") == "DUSDKRW-20160715\n"


@pytest.mark.parametrize(
    ("phrase", "day"),
    [
        ("first business day", 4),  # 1 January 2016 was a Friday.
        ("10th business day of the month", 15),
        ("23rd business day", 29),
        ("first Friday", 4),
        ("last Friday", 29),
        ("Friday before the third Friday", 8),
        ("third Monday, back off US holidays", 15),
    ],
)
def test_a_phrase_stays_in_its_month(phrase, day):
    found = ExpiryRule.parse(phrase).last_trading_day(Calendars([]), date(2016, 1, 1))
    assert found == date(2016, 1, day)


@pytest.mark.parametrize(
    ("kind", "phrase", "cause"),
    [
        (ExpiryRule, "fifth Friday", "a rule like"),
        (ExpiryRule, "0th business day", "a rule like"),
        (ExpiryRule, "Monday before the first Wednesday", "a rule like"),
        (ExpiryRule, "third Friday, back off Tokyo holidays", "the calendars are"),
        (MonthCycle, "3 serial, 4", "write it like"),
        (MonthCycle, "3 serial, 0 quarterly", "1 to 60"),
        (MonthCycle, "40 serial, 21 quarterly", "1 to 60"),
    ],
)
def test_a_phrase_with_no_meaning_is_refused(kind, phrase, cause):
    with pytest.raises(ValueError, match=cause):
        kind.parse(phrase)


def test_quarter_months_follow_the_serial_ones(house):
    names = house.report("instruments", "2016-07-12", "instrument", product="DMSU")
    days = "20160715 20160819 20160916 20161216 20170317 20170616 20170915"
    assert [name[5:] for name in names if name.count("-") == 1] == days.split()


def test_a_final_price_lies_between_ticks_and_no_other_does(house):
    row = house.trade_row(f"{DAY} 10:00", QUANTO, 3, "67.2526")
    assert "DINRI moves in steps of 0.0025" in house.refusal("trades", row)
    assert "steps of 0.0025" in house.refusal("prices", f"{DAY},{QUANTO},67.2526,test")
    house.trade(f"{DAY} 10:00", QUANTO, 3, "67.2525")
    house.load("quotes", f"{DAY},DINRI-20160829,67.5000,2,67.5100,1")
    house.settle(DAY)
    assert house.price_of(DAY, "DINRI-20160829") == ("67.5025", "quotes")  # from 67.50333

    house.load("rbi", f"{NEXT_DAY},67.2371,74.0,88.0")
    house.settle(NEXT_DAY)
    assert house.price_of(NEXT_DAY, QUANTO) == ("67.2371", "final")
    # 3 lots x USD 100 x (67.2371 - 67.2525)
    assert house.report("variation", NEXT_DAY, "amount_usd", member="1001") == ["-4.62"]
    house.load("prices", "2016-08-29,DINRI-20160829,67.1234,test")
    assert house.command("audit").startswith("Audit clean")

    ticks = house.report("products", DAY, "tick", "tick_value", "final_tick", symbol="DINRI")
    assert ticks == [("0.0025", "0.25", "0.0001")]
    product = Product.objects.get(symbol="DINRI")
    limits = range_of(product, date(2016, 7, 26)).around(672_525, product.step)
    assert [product.price(width) for width in limits[1:]] == [Decimal("0.25"), Decimal("0.5")]
    fixed = house.refusal("products", "DINRI,0.0005", header="symbol,final_tick")
    assert "its final_tick is fixed" in fixed


def test_won_and_yuan_are_converted_and_asked_for_only_when_held(house):
    house.trade(f"{DAY} 10:00", WON, 2, "1150.0")
    house.price(DAY, WON, "1152.3")
    waiting = house.failure("settle", DAY)
    assert "No KRW spot" in waiting
    assert "CNH" not in waiting

    house.trade(f"{DAY} 10:00", YUAN, 1, "6.7000")
    house.price(DAY, YUAN, "6.7124")
    house.load("spot", f"{DAY} 23:55,KRW,1152.3", f"{DAY} 23:55,CNH,0.14898")
    assert "upside down" in house.failure("settle", DAY)
    house.load("spot", f"{DAY} 23:55,KRW,0.00086783")
    house.settle(DAY)

    # CNH 620 and KRW 230,000, on margins of CNH 6,500 and KRW 3,000,000.
    assert house.report("variation", DAY, "amount_usd", member="1001") == ["92.37", "199.60"]
    assert house.report("margin", DAY, "amount_usd", member="1001") == ["968.37", "2603.49"]
    assert house.command("audit").startswith("Audit clean")


def test_a_percent_band_judges_an_entered_price(house):
    apple = "DAAPL-20160819"
    house.trade(f"{DAY} 10:00", apple, 1, "100.00")
    house.settle(DAY)
    assert "unusual" not in " ".join(house.price(NEXT_DAY, apple, "105.00").notes)
    assert "beyond the static band" in " ".join(house.price(NEXT_DAY, apple, "105.02").notes)
    stocks = range_of(Product.objects.get(symbol="DAAPL"), date(2016, 7, 27))
    assert stocks.around(5000)[1:] == (83, 166)


def test_staff_add_such_a_future(house):
    terms = {"currency": "ZAR", "months": "2 serial, 1 quarterly", "static_band_percent": "6"}
    terms |= {"last_trading_day": "3rd business day"}
    with pytest.raises(Refusal, match="must go into the tick"):
        add_product(house, final_tick="0.3", **terms)
    add_product(house, final_tick="0.01", **terms)
    names = house.report("instruments", DAY, "instrument", product="DTIN")
    assert [n[5:] for n in names if n.count("-") == 1] == ["20160803", "20160905", "20161205"]
    by_band = range_of(Product.objects.get(symbol="DTIN"), date(2016, 7, 26))
    assert (by_band.unit, by_band.no_cancel, by_band.discretionary) == ("percent", 2, 4)


@pytest.mark.parametrize("has_its_own", [True, False])
def test_an_older_home_gains_them_from_its_open_day(db, tmp_path, monkeypatch, has_its_own):
    house = House(tmp_path)
    assert not Product.objects.exists()
    with monkeypatch.context() as older:
        older.setattr(catalogue, "_lacking", lambda: ["DINR", "DWTI", "DICO"])
        catalogue.install_catalogue()
    house.load("members", *MEMBERS)
    house.load("accounts", *ACCOUNTS)
    if has_its_own:
        add_product(house, symbol="DINRM")
    house.trade(f"{DAY} 10:00", "DINR-20160829", 1, "148.00")
    house.settle(DAY)
    settled = [house.report(name, DAY) for name in ("products", "instruments", "prices", "margin")]

    catalogue.install_catalogue()

    assert [
        house.report(n, DAY) for n in ("products", "instruments", "prices", "margin")
    ] == settled
    assert house.command("audit").startswith("Audit clean")
    assert "DBSX-20160728" in house.report("instruments", NEXT_DAY, "instrument")
    assert (Product.objects.get(symbol="DINRM").name == "Tin") is has_its_own
    credited = [any(c.second == "DINRM" for c in credits_on(date(2016, 7, d))) for d in (26, 27)]
    assert credited == [False, not has_its_own]
    before = everything_stored()
    catalogue.install_catalogue()
    assert everything_stored() == before
