from datetime import date, datetime, timedelta
from decimal import Decimal as D

import pytest

from core.clock import DUBAI
from core.refusals import Forbidden, Refusal
from margin.collateral.haircuts import change_haircut
from margin.collateral.holdings import read_covers
from margin.collateral.valuation import Cover
from members.models import Member
from tests.web.book import DAY, OPEN_DAY

NOON = datetime(2016, 7, 13, 12, tzinfo=DUBAI)


def house_cover(**when):
    return read_covers(**{"now": NOON} | when)[Member.objects.get(code="3001").pk, "house"]


def test_each_asset_is_priced_cut_and_capped(book, django_assert_max_num_queries):
    held = {"USD": 1000, "GBP": "100.01", "EUR": 500, "guarantee": 2000, "gold": 10}
    book.load("collateral", *(f"{DAY},3001,house,{asset},{n}" for asset, n in held.items()))
    book.load("collateral", f"{DAY},3001,segregated,USD,7", "2016-07-14,3001,house,USD,9")
    with django_assert_max_num_queries(5):
        assert len(read_covers(now=NOON)) == 2

    cover = house_cover()
    assert {h.asset: (h.market_value, h.value) for h in cover.holdings} == {
        "USD": (1000, 1000),
        "EUR": (0, 0),  # no rate
        "GBP": (D("162.62"), D("154.48")),  # at 1.6261, less 5%
        "guarantee": (2000, 2000),
        "gold": (13530, D("11229.90")),  # at 1353.00, less 17%
    }
    assert (cover.cash, cover.non_cash) == (D("1154.48"), D("13229.90"))
    assert cover.counted(D(0)) == D("1154.48")
    assert cover.counted(D("10000.01")) == D("7154.48")
    assert cover.counted(D(100_000)) == D("14384.38")
    assert Cover().counted(D(100)) == 0


def test_a_metal_takes_the_newer_of_its_spot_and_its_future(book):
    book.load("collateral", f"{DAY},3001,house,gold,1", f"{DAY},3001,house,silver,100")
    book.load("spot", f"{DAY} 09:00,XAU,1300", f"{OPEN_DAY} 13:00,XAU,1400")
    gold, silver = house_cover().holdings
    assert (gold.price.usd, silver.price) == (1353, None)

    future = min(name for name in book.report("prices", DAY, "instrument") if name[:3] == "DS-")
    book.price(OPEN_DAY, future, "2035.50")
    book.trade(f"{OPEN_DAY} 10:00", "DG-20160727", 1, "1360.00")
    book.price(OPEN_DAY, "DINRGBP-20160727", "114.25")
    assert house_cover(now=NOON + timedelta(hours=1)).holdings[0].price.usd == 1400
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    book.settle(OPEN_DAY)
    gold, silver = house_cover(now=NOON + timedelta(days=1)).holdings
    assert (gold.price.usd, silver.price.usd, silver.value) == (1360, D("20.355"), D("1282.36"))


def test_a_haircut_changes_from_a_day_that_is_not_settled(book):
    book.load("collateral", f"{DAY},3001,house,gold,10")
    risk = book.user("RISK")

    def change(term, percent, day, user=risk):
        when = {"effective_from": date.fromisoformat(day), "now": NOON}
        change_haircut(term=term, percent=D(percent), reason="Review", user=user, **when)

    change("gold", "20", "2016-07-14")
    change("non_cash_cap", "50", OPEN_DAY)
    assert (house_cover().non_cash, house_cover().counted(D(1000))) == (D("11229.90"), 500)
    assert house_cover(day=date(2016, 7, 14)).non_cash == 10824
    for arguments, cause in [
        (("gold", "25", DAY), "settled day"),
        (("gold", "100.01", OPEN_DAY), "from 0 to 100"),
        (("gold", "1.005", OPEN_DAY), "two places"),
        (("gold", "20", "2016-07-15"), "already"),
        (("USD", "1", OPEN_DAY), "no haircut"),
    ]:
        with pytest.raises(Refusal, match=cause):
            change(*arguments)
    with pytest.raises(Forbidden):
        change("gold", "30", OPEN_DAY, book.user("CLEARING"))
