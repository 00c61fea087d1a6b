from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Account
from contracts.days import settled_through
from contracts.models import Product
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.changes import change_parameters, set_credit
from margin.deliveries import mark_delivered
from margin.holdings import current_holdings
from margin.hooks import AFTER_MARGIN
from margin.initial import initial_margin
from margin.models import Delivery, MemberMargin
from margin.parameters import Parameters
from settlement import holdings

MONDAY, TUESDAY, WEDNESDAY = "2016-07-11", "2016-07-12", "2016-07-13"
WTI, NEXT_WTI, BRENT = "DWTI-20160719", "DWTI-20160819", "DBRC-20160728"
GOLD, RUPEE = "DG-20160727", "DINREUR-20160727"


def stamp():
    return Stamp("test", clock.now())


def change(symbol, day, **values):
    return change_parameters(
        product=Product.objects.get(symbol=symbol),
        effective_from=date.fromisoformat(day),
        values={name: Decimal(value) for name, value in values.items()},
        stamp=stamp(),
    )


def charged(house, day, member="1001", account="H1"):
    return house.report(
        "margin", day, "product", "amount", "amount_usd", member=member, account=account
    )


def totals(day):
    rows = MemberMargin.objects.filter(day=day)
    return {(row.member.code, row.category): str(row.amount_usd) for row in rows}


def test_the_run_stores_each_account_and_the_totals_under_each_days_parameters(house, monkeypatch):
    seen = []

    def follow_up(*, day, value_date, now):
        seen.append((str(day), str(value_date), settled_through(), len(totals(day))))

    monkeypatch.setattr("settlement.posting.AFTER_MARGIN", [follow_up, *AFTER_MARGIN])
    house.trade(f"{MONDAY} 10:00", WTI, 5, 45, seller="1001/H2")
    house.trade(f"{MONDAY} 10:00", NEXT_WTI, 2, 46, buyer="50002/H1", seller="1001/H1")
    house.trade(f"{MONDAY} 10:00", BRENT, 1, 47, buyer="5001/S1", seller="1001/H1")
    house.trade(f"{MONDAY} 10:00", RUPEE, 1, 134, seller="5001/S1")
    for day in (MONDAY, TUESDAY):
        house.load("prices", *(f"{day},{name},50,test" for name in (WTI, NEXT_WTI, BRENT)))
        house.price(day, RUPEE, 134)
        house.load("spot", f"{day} 23:55,EUR,1.10075")
    assert change("DWTI", TUESDAY, rate=8000, spread_benefit=75, extra_margin="100.50")
    assert not change("DWTI", TUESDAY, rate=8000, spread_benefit=75)
    brent, wti = Product.objects.filter(symbol__in=["DBRC", "DWTI"])
    day = date.fromisoformat(TUESDAY)
    set_credit(first=wti, second=brent, percent=Decimal(50), effective_from=day, stamp=stamp())
    house.settle(TUESDAY)

    # 3 x 7,500 less 80% of one lot, and 60 EUR is 66.045 USD.
    assert charged(house, MONDAY) == [
        ("DBRC", "1440.00", "1440.00"),
        ("DINREUR", "60.00", "66.05"),
        ("DWTI", "16500.00", "16500.00"),
    ]
    assert charged(house, MONDAY, account="H2") == [("DWTI", "37500.00", "37500.00")]
    assert totals(MONDAY) == {
        ("1001", "house"): "55506.05",
        ("50002", "house"): "15000.00",
        ("3001", "house"): "70506.05",
        ("5001", "segregated"): "7266.05",
        ("7001", "segregated"): "7266.05",
    }
    # 8,000 x (3 + 2 x 2 x 25% - 50%) + 7 x 100.50
    assert charged(house, TUESDAY)[::2] == [
        ("DBRC", "3600.00", "3600.00"),
        ("DWTI", "28703.50", "28703.50"),
    ]
    assert seen == [(MONDAY, TUESDAY, None, 5), (TUESDAY, WEDNESDAY, date(2016, 7, 11), 5)]
    assert house.command("audit").startswith("Audit clean")
    with pytest.raises(Refusal, match="is a settled day"):
        change("DWTI", TUESDAY, extra_margin=1)

    house.trade(f"{WEDNESDAY} 10:00", WTI, 1, 45, buyer="1001/H2")
    account = Account.objects.get(member__code="1001", code="H2")
    now = initial_margin(Parameters.current(clock.now()), *current_holdings([account.pk]))
    assert now.total_usd_cents.tolist() == [4 * 810_050]


def test_lots_that_expire_open_pay_five_times_the_rate_until_delivered(house, monkeypatch):
    monkeypatch.setattr(holdings, "ROWS_AT_ONCE", 1)
    last, after, later = "2016-07-27", "2016-07-28", "2016-07-29"
    house.load("products", "DINREUR,physical", header="symbol,delivery")
    house.trade(f"{last} 10:00", GOLD, 2, 1300)
    house.trade(f"{last} 10:00", "DINR-20160727", 2, 148)
    house.trade(f"{last} 10:00", RUPEE, 1, 134, buyer="50002/H1")
    house.price(last, GOLD, 1300)
    house.load("rbi", f"{last},67,74,")
    assert f"No EUR spot rate is stamped {last}" in house.failure("settle", last)
    house.load("spot", f"{last} 23:55,EUR,1.1", f"{later} 23:55,EUR,1.2")
    house.settle(last)
    assert charged(house, last) == [("DG", "40000.00", "40000.00")]

    # A later month offsets nothing of a delivery.
    house.trade(f"{after} 10:00", "DG-20160928", 1, 1300, buyer="1001/H2", seller="1001/H1")
    assert f"No EUR spot rate is stamped {after}" in house.failure("settle", after)
    house.load("spot", f"{after} 23:55,EUR,1.2")
    house.settle(after)
    taken = Delivery.objects.get(lots=2)
    marked = [mark_delivered(delivery=taken, reference="V1", stamp=stamp()) for _ in range(2)]
    assert marked == [True, False]
    house.price(later, "DG-20160928", 1300)
    house.settle(later)
    assert charged(house, after) == [("DG", "44000.00", "44000.00")]
    assert charged(house, later) == [("DG", "4000.00", "4000.00")]
    assert charged(house, later, "5001") == [
        ("DG", "40000.00", "40000.00"),
        ("DINREUR", "300.00", "360.00"),
    ]
    assert house.command("audit").startswith("Audit clean")


@pytest.mark.parametrize(("spots", "usd"), [([], ""), (["2016-07-08 15:00,EUR,1.1"], "198.00")])
def test_an_opening_day_converts_at_the_latest_rate_if_there_is_one(house, spots, usd):
    house.price(MONDAY, RUPEE, 134)
    house.load("spot", "2016-07-08 15:00,GBP,1.3", *spots)
    house.load("positions", f"{MONDAY},1001,H1,{RUPEE},3", f"{MONDAY},5001,H1,{RUPEE},-3")
    assert charged(house, MONDAY) == [("DINREUR", "180.00", usd)]
    assert house.command("audit").startswith("Audit clean")
