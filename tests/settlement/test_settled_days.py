"""Whatever is written later, short of a repair, every figure of a settled day stays."""

from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Account
from contracts.holidays import add_holiday, remove_holiday
from contracts.instruments import move_instrument
from contracts.models import Instrument, Product, SpotRate
from contracts.terms import terms_on
from contracts.withdrawals import withdraw
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.adequacy.shocks import save_scenario
from margin.adequacy.stress import default_fund_on, set_default_fund
from margin.changes import change_parameters, set_credit
from margin.collateral.haircuts import change_haircut
from margin.deliveries import mark_delivered
from margin.models import Delivery
from settlement.audit import find_differences
from settlement.reports import REPORTS
from tests.fixtures import built_once
from tests.margin.collateral.pools import standing
from tests.web.book import variation_url
from tests.web.reading import rows, text

# July's gold expires on the first day, and awaits delivery on 1 August.
FIRST, LAST, OPEN = date(2016, 7, 27), date(2016, 7, 28), date(2016, 7, 29)
EXPIRED, GOLD, STERLING = "DG-20160727", "DG-20160928", "DINRGBP-20160829"
NEW_PRODUCT = {
    **{"symbol": "NEW", "name": "Test product", "class": "other", "currency": "CHF"},
    **{"tick": 1, "tick_value": 1, "initial_margin": 9, "max_lots": 9, "max_lots_bank": 9},
    **{"trade_fee": 0, "clearing_fee": 0, "sca_fee": 0},
}


def stamp():
    return Stamp("test", clock.now())


def product(symbol):
    return Product.objects.get(symbol=symbol)


@pytest.fixture
@built_once
def settled(house):
    house.load("holidays", "exchange,2016-07-26", "exchange,2016-12-26")
    held = {"USD": 9000, "EUR": 1000, "gold": 5, "silver": 100}
    house.load("collateral", *(f"{FIRST},3001,house,{asset},{n}" for asset, n in held.items()))
    house.trade(f"{FIRST} 10:00", EXPIRED, 2, 1300)
    house.trade(f"{FIRST} 10:00", GOLD, 10, 1310)
    house.trade(f"{FIRST} 10:00", STERLING, 5, 114, "1001/S1", "5001/S1")
    house.price(FIRST, EXPIRED, 1301)
    house.load("prices", f"{LAST},{GOLD},1450,test", f"{LAST},{STERLING},114.25,test")
    house.load("spot", *(f"{day} 23:55,GBP,1.3" for day in (FIRST, LAST)), f"{FIRST} 09:00,EUR,1.1")
    set_default_fund(amount_usd=Decimal(50_000), effective_from=FIRST, stamp=stamp())
    house.settle(str(LAST))
    return house


def figures_of(house, pages, client, day):
    def fetched(asker, path):
        response = asker.get(path)
        assert response.status_code == 200, path
        return response

    account = Account.objects.get(member__code="1001", code="H1").pk
    found = {f"report {name}": house.report(name, str(day)) for name in REPORTS}
    for path in (
        *(f"prices/{day}/", f"prices/{day}/{GOLD}/", f"prices/{day}/{GOLD}/trades/"),
        *(f"statements/3001/{day}/", f"obligations/?day={day}", f"margin/span/?day={day}"),
        *(f"margin/accounts/?day={day}", f"margin/accounts/{account}/?day={day}"),
        *(f"margin/members/?day={day}", f"margin/parameters/?day={day}"),
        f"backtests/DG/?last_day={day}",
    ):
        found[path] = fetched(client, path).getvalue()
    for path in (
        *(f"/prices/?day={day}", f"/positions/?day={day}", f"/margin/?day={day}"),
        f"/trading/prices/?day={day}",
    ):
        found[path] = rows(fetched(pages, path))
    for path in (f"/margin/{day}/{account}/", variation_url("1001", "H1", GOLD, day)):
        found[path] = text(fetched(pages, path))
    for result in fetched(client, f"stress/?day={day}").json()["results"]:
        found[f"stress {result.pop('scenario')['name']}"] = result
    return found


def taken_writes(house):
    def products(**values):
        row = ",".join(map(str, values.values()))
        return house.load("products", row, header=",".join(values))

    def listed(symbol):
        later = Instrument.objects.filter(product__symbol=symbol, last_trading_day__gt=OPEN)
        return later.filter(near=None).first()

    rules = terms_on(product("DG"), LAST)
    phrases = {"months": f'"{rules.months}"', "last_trading_day": f'"{rules.last_trading_day}"'}
    euro = SpotRate.objects.filter(currency="EUR", as_of__date=FIRST)
    return {
        "collateral": lambda: house.load("collateral", f"{LAST},3001,house,USD,500000"),
        "spots": lambda: house.load(
            "spot", f"{LAST} 12:00,EUR,1.12", f"{LAST} 12:00,XAG,20", f"{LAST} 23:56,GBP,1.31"
        ),
        "a spot withdrawn": lambda: withdraw(euro, reason="x", stamp=stamp(), even_settled=True),
        "RBI rates": lambda: house.load("rbi", f"{FIRST},67,74,88", f"{LAST},67,74,88"),
        "a base price": lambda: house.load("base-prices", f"{GOLD},1400"),
        "undated terms": lambda: products(symbol="DEUR", initial_margin=7),
        "early terms": lambda: products(symbol="DS", effective_from=FIRST, trade_fee=7),
        "a tick": lambda: products(symbol="DEUR", tick_value=7),
        "a name and a size": lambda: products(symbol="DG", name="Renamed", size="1 kilo"),
        "a new product": lambda: products(**NEW_PRODUCT, **phrases),
        "a month by name": lambda: house.load("instruments", "DG-20200129"),
        "a moved month": lambda: move_instrument(name=GOLD, day=date(2016, 9, 27), stamp=stamp()),
        "a renamed month": lambda: add_holiday(
            calendar="exchange", day=listed("DS").last_trading_day, name="x", stamp=stamp()
        ),
        "a holiday on the delivery day": lambda: add_holiday(
            calendar="dubai", day=date(2016, 8, 1), name="x", stamp=stamp()
        ),
        "past holidays": lambda: house.load(
            "holidays",
            "exchange,2016-07-25",
            f"mumbai,{FIRST}",
            f"dubai,{LAST}",
            "dubai,2016-08-01",
        ),
        "a past holiday removed": lambda: remove_holiday(calendar="dubai", day=LAST, stamp=stamp()),
        "hours": lambda: house.load("hours", f"{OPEN},08:00,20:00"),
        "a scenario": lambda: save_scenario(
            name="N", prices={"DG": "-1%"}, rates={}, stamp=stamp()
        ),
        "the fund": lambda: set_default_fund(
            amount_usd=Decimal(1), effective_from=FIRST, stamp=stamp()
        ),
        "a delivery": lambda: mark_delivered(
            delivery=Delivery.objects.first(), reference="x", stamp=stamp()
        ),
        **dated_writes(house, OPEN),
    }


def dated_writes(house, day):
    dated, risk = {"effective_from": day, "stamp": stamp()}, house.user("RISK")
    margins = {"rate": Decimal(9), "delivery_multiple": Decimal(9)}
    haircut = {"term": "gold", "percent": Decimal(50), "reason": "x", "user": risk}
    return {
        "a haircut": lambda: change_haircut(**haircut, effective_from=day, now=clock.now()),
        "margin": lambda: change_parameters(product=product("DG"), values=margins, **dated),
        "a credit": lambda: set_credit(
            first=product("DG"), second=product("DINRGBP"), percent=Decimal(50), **dated
        ),
        "a fee": lambda: house.load(
            "products", f"DG,{day},9", header="symbol,effective_from,trade_fee"
        ),
    }


def refused_writes(house):
    return dated_writes(house, LAST) | {
        "an undated fee": lambda: house.load("products", "DG,9", header="symbol,trade_fee"),
        "hours": lambda: house.load("hours", f"{LAST},08:00,20:00"),
        "a trade": lambda: house.trade(f"{LAST} 10:00", GOLD, 1, 1450),
        "a price": lambda: house.price(LAST, GOLD, 1451),
        "a quote": lambda: house.load("quotes", f"{LAST},{GOLD},1449,1,1451,1"),
        "a spot": lambda: house.load("spot", f"{LAST} 23:55,GBP,1.31"),
        "a holiday": lambda: house.load("holidays", f"exchange,{LAST}"),
    }


def test_no_later_write_changes_a_figure(settled, login, api):
    pages, client = login("CLEARING RISK"), api("CLEARING RISK")
    before = {day: figures_of(settled, pages, client, day) for day in (FIRST, LAST)}
    assert before[LAST]["report deliveries"][0]["delivery_day"] == "2016-08-01"
    for write in refused_writes(settled).values():
        with pytest.raises(Refusal, match=r"settled|closed"):
            write()
    for write in taken_writes(settled).values():
        write()
    for day, was in before.items():
        now = figures_of(settled, pages, client, day)
        assert [name for name in was if now[name] != was[name]] == [], day
    assert find_differences() == []

    # They were all taken, and count from the open day.
    assert standing().cover.amount_of("USD") == 509_000
    assert settled.report("products", str(OPEN), "initial_margin", symbol="DEUR") == ["7"]
    assert set(settled.report("deliveries", str(OPEN), "delivery_day")) == {"2016-08-02"}
    assert (default_fund_on(LAST), default_fund_on(OPEN)) == (50_000, 1)


def test_what_is_dated_back_says_when_it_counts_from(settled, api):
    row = f"{LAST},3001,house,USD,500000"
    (note,) = settled.load("collateral", row).notes
    assert note.endswith(f"is settled and does not change. They count from {OPEN}.")
    assert settled.load("collateral", row).notes == []
    (note,) = settled.load("products", "DEUR,7", header="symbol,initial_margin").notes
    assert note.endswith(f"The new terms of DEUR count from {OPEN}.")
    fund = api("RISK").send("stress/fund/", {"amount_usd": "1", "effective_from": str(FIRST)})
    assert fund.json()["effective_from"] == str(OPEN)


def test_the_tick_is_fixed_by_a_price_that_came_from_a_formula(house):
    house.trade("2016-07-19 10:00", "DWTI-20160719", 1, 45)
    house.price("2016-07-19", "DWTI-20160719", 45)
    house.settle("2016-07-19")
    assert house.price_of("2016-07-19", "DWTIM-20160719")[0] == "45.00"
    assert "is fixed" in house.refusal("products", "DWTIM,1", header="symbol,tick")


def test_a_price_page_gives_the_last_trading_day_that_its_day_settled_with(house, ops):
    house.trade(f"{LAST} 10:00", GOLD, 1, "1350.00")
    house.settle(str(LAST))
    house.load("instruments", f"{GOLD},2016-09-27", header="instrument,last_trading_day")
    house.trade(f"{OPEN} 10:00", GOLD, 1, "1350.00")
    house.settle(str(OPEN))
    assert "Last trading day2016-09-28" in text(ops.get(f"/prices/{LAST}/{GOLD}/"))
    assert "Last trading day2016-09-27" in text(ops.get(f"/prices/{OPEN}/{GOLD}/"))
