"""Option products, and how their series come to be listed."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import pytest

from contracts.instruments import delist_instrument
from contracts.models import Instrument, Product
from contracts.terms import terms_on
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from tests.contracts.samples import NEW_OPTION
from tests.options import CALL, FUTURE, NEXT_FUTURE, PUT, series
from tests.web.reading import text

DAY = "2016-12-01"
GOLD_OPTION = "symbol,name,underlying,months,strikes,strikes_each_side"


def strikes(future=FUTURE, right="C"):
    listed = Instrument.objects.filter(underlying__name=future, right=right)
    return [each.strike for each in listed.order_by("strike_ticks")]


def upside_down(first, last):
    quarters = range(int(last * 4), int(first * 4) - 1, -1)
    return [(Decimal(40000) / n).quantize(Decimal("0.01"), ROUND_HALF_UP) for n in quarters]


def settle_at(house, day, price):
    house.trade(f"{day} 10:00", FUTURE, 1, price)
    house.settle(day)


def test_the_rupee_option_has_the_futures_tick_and_fees(house):
    option = Product.objects.get(symbol="DINRO")
    terms = terms_on(option, date(2016, 12, 1))
    assert (option.underlying.symbol, option.tick, option.tick_value) == (
        "DINR",
        Decimal("0.01"),
        2,
    )
    assert [terms.trade_fee, terms.clearing_fee, terms.sca_fee] == [
        *map(Decimal, ("0.35", "0.14", "0.03"))
    ]


def test_twenty_strikes_each_side_are_listed_in_two_months_and_follow_the_future(house):
    settle_at(house, DAY, "146.80")  # 68.12 rupees
    assert strikes() == strikes(right="P") == strikes(NEXT_FUTURE) == upside_down(63, 73.25)
    months = Instrument.objects.filter(series__isnull=False).distinct()
    assert [each.name for each in months] == [FUTURE, NEXT_FUTURE]
    settle_at(house, "2016-12-02", "149.00")  # 67.11 rupees
    assert strikes() == upside_down(62, 73.25)
    assert house.command("audit")


def test_a_base_price_lists_strikes_too(house):
    house.trade(f"{DAY} 10:00", "DG-20170127", 1, "1200")
    assert strikes() == []
    house.load("base-prices", f"{FUTURE},146.80")
    assert strikes() == upside_down(63, 73.25)


def test_a_strike_on_the_grid_lists_itself_when_it_is_named(house):
    house.trade(f"{DAY} 10:00", series("160"), 1, "0.05")
    assert Instrument.objects.get(strike_ticks=16000).name == "DINRO-20161228-160.00-C"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (series("147.00"), "the nearest strikes are 146.52 and 147.06"),
        (series("147.065"), "the strike 147.065 is off the tick"),
        (series("0"), "the strike must be above zero"),
        (series(future="DINR-20170223"), f"its series are on {FUTURE} and {NEXT_FUTURE}"),
        (series(future="DINR-20161128"), "expired on 2016-11-28"),
        ("DINRO-20161228", "DINRO is an option, so name a series"),
        ("DINR-20161228-147.06-C", "has a strike, but DINR is a future"),
    ],
)
def test_a_series_that_is_not_listed_is_refused_with_its_cause(house, name, cause):
    assert cause in house.refusal("trades", house.trade_row(f"{DAY} 10:00", name, 1, "1.00"))


def test_any_strike_and_month_can_be_listed_by_name(house):
    odd, far = series("147"), series(future="DINR-20170329")
    house.load("instruments", odd, far)
    assert not house.load("instruments", odd, far).changed_anything
    house.trade(f"{DAY} 10:00", series("147.00"), 1, "1.00")
    house.trade(f"{DAY} 10:00", far, 1, "1.00")
    refusal = house.refusal("instruments", series(future="DINR-20161227"))
    assert f"that month's is {FUTURE}" in refusal


def test_series_follow_their_future_until_one_has_traded(house):
    house.trade(f"{DAY} 10:00", CALL, 1, "1.00")
    house.load("instruments", series(future=NEXT_FUTURE))
    house.load("holidays", "dubai,2016-12-28", "dubai,2017-01-27")
    ends = Instrument.objects.exclude(underlying=None).values_list("name", "last_trading_day")
    assert list(ends) == [
        (CALL, date(2016, 12, 28)),
        ("DINRO-20170125-147.06-C", date(2017, 1, 25)),  # The 26th is Republic Day.
    ]
    header = "instrument,last_trading_day"
    assert "ends with its future" in house.refusal(
        "instruments", f"{CALL},2016-12-27", header=header
    )
    house.load("instruments", f"{FUTURE},2016-12-27", header=header)
    assert Instrument.objects.get(name=CALL).last_trading_day == date(2016, 12, 27)


def test_a_future_is_delisted_with_its_series_unless_one_has_traded(house):
    house.trade(f"{DAY} 10:00", PUT, 1, "1.00")
    house.load("instruments", series(future=NEXT_FUTURE))
    stamp = Stamp("test", clock.now())
    with pytest.raises(Refusal, match="has traded"):
        delist_instrument(name=FUTURE, reason="Test", stamp=stamp)
    delist_instrument(name=NEXT_FUTURE, reason="Test", stamp=stamp)
    assert Instrument.objects.get(name=series(future=NEXT_FUTURE)).is_delisted
    house.load("instruments", NEXT_FUTURE)
    house.trade(f"{DAY} 10:00", series(future=NEXT_FUTURE), 1, "1.00")


def test_staff_add_an_option_on_gold_with_no_code(house):
    house.load("products", "DGO,Gold option,DG,1 even months,every 25,2", header=GOLD_OPTION)
    house.trade(f"{DAY} 10:00", "DG-20170127", 1, "1210")
    house.settle(DAY)
    assert strikes("DG-20170127") == [1150, 1175, 1200, 1225, 1250, 1275]
    gold, option = (Product.objects.get(symbol=each) for each in ("DG", "DGO"))
    assert (option.tick, option.tick_value) == (gold.tick, gold.tick_value)


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        (GOLD_OPTION, "DGO,Option,DINRO,2 serial,every 1,2", "there is no future DINRO"),
        (GOLD_OPTION, "DGO,Option,DG,2 serial,,2", "so it needs: strikes"),
        (GOLD_OPTION, "DGO,Option,DG,2 serial,every 0,2", "write it like 'every 5'"),
        (f"{GOLD_OPTION},tick", "DGO,Option,DG,2 serial,every 1,2,0.05", "has DG's tick"),
        ("symbol,initial_margin", "DINRO,100", "an option takes no initial_margin"),
        ("symbol,strikes", "DG,every 5", "only an option has strikes"),
        ("symbol,underlying", "DS,DG", "DS is a future, and stays so"),
    ],
)
def test_terms_that_do_not_fit_an_option_are_refused(house, header, row, cause):
    assert cause in house.refusal("products", row, header=header)


def test_staff_add_an_option_and_change_its_strikes_on_pages(house, login):
    staff = login("MARKET")
    assert "Initial margin" not in text(staff.get("/products/new/option/"))
    assert "Strikes" not in text(staff.get("/products/new/"))
    staff.post("/products/new/option/", NEW_OPTION | {"strikes_each_side": 2})
    staff.post("/products/DGO/terms/", {"effective_from": DAY, "strikes": "every 50"})
    house.trade(f"{DAY} 10:00", "DG-20170127", 1, "1210")
    house.settle(DAY)
    assert strikes("DG-20170127") == [1100, 1150, 1200, 1250, 1300, 1350]
    assert "European option on DG" in text(staff.get("/products/DGO/"))
    listed = staff.post("/instruments/new/", {"instrument": "dgo-20170127-1210-p"}, follow=True)
    assert "Strike1,210.00" in text(listed)
