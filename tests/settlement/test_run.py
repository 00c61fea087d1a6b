from datetime import date, datetime

import pytest

from accounts.models import Posting
from clearing.models import Position
from contracts.days import settled_through
from contracts.models import SettlementPrice
from core.audit_log import Stamp
from core.clock import DUBAI
from core.models import AuditEntry
from core.refusals import Refusal
from settlement.models import Obligation
from settlement.run import close_early, settle_next_day
from tests.fixtures import everything_stored

DAY, GOLD = "2016-07-11", "DG-20160727"


def at(*time):
    return datetime(2016, 7, 11, *time, tzinfo=DUBAI)


def settle_at(moment):
    return settle_next_day(through=date(2016, 7, 11), actor="test", clock=lambda: moment)


def test_cash_nets_within_a_clearing_member_and_category_and_never_across(house):
    house.trade(f"{DAY} 10:00", GOLD, 1, 1300, "1001/H1", "1001/S1")
    house.trade(f"{DAY} 10:00", GOLD, 2, 1300, "50002/H2", "1001/N1")
    house.trade(f"{DAY} 10:00", GOLD, 4, 1300, "5001/S1", "1001/H2")
    house.price(DAY, GOLD, 1301)
    house.settle(DAY)
    columns = ("clearing_member", "category", "variation_usd", "fees_usd", "net_usd")
    assert house.report("obligations", DAY, *columns) == [
        ("3001", "house", "-32.00", "3.64", "-35.64"),
        ("3001", "non-segregated", "-64.00", "1.04", "-65.04"),
        ("3001", "segregated", "-32.00", "0.52", "-32.52"),
        ("7001", "segregated", "128.00", "2.08", "125.92"),
    ]
    assert dict(house.report("ledger", DAY, "account", "amount_usd", entry="fees")) == {
        "3001 house": "-3.64",
        "3001 non-segregated": "-1.04",
        "3001 segregated": "-0.52",
        "7001 segregated": "-2.08",
        "trade fees": "4.90",
        "clearing fees": "1.96",
        "sca fees": "0.42",
    }


@pytest.mark.parametrize(
    ("day", "instrument", "value_date"),
    [
        ("2016-07-15", GOLD, "2016-07-18"),
        ("2016-03-24", "DG-20160527", "2016-03-28"),
        ("2015-12-24", "DG-20160127", "2015-12-28"),
        ("2015-12-31", "DG-20160127", "2016-01-04"),
    ],
)
def test_cash_moves_on_the_next_business_day(house, day, instrument, value_date):
    house.trade(f"{day} 10:00", instrument, 1, 1300)
    house.settle(day)
    assert house.report("obligations", day, "value_date") == [value_date] * 2


def test_all_that_is_missing_is_listed_at_once_and_the_run_resumes(house):
    day = "2016-07-27"
    prices = {GOLD: 1290, "DINREUR-20160727": 135, "DINRGBP-20160829": 100, "DWTI-20160819": 100}
    for instrument, price in prices.items():
        house.trade(f"{day} 10:00", instrument, 1, price, kind="block")
    house.trade(f"{day} 10:00", "DG-20160928", 1, 1300)
    missing = house.failure("settle", day).splitlines()[1:]
    expected = (
        "DG-20160727",
        "DINRGBP-20160829",
        "DWTI-20160819",
        "RBI EUR",
        "RBI USD",
        "GBP spot",
    )
    assert all(what in line for what, line in zip(expected, missing, strict=True))
    assert not any(m.objects.exists() for m in (Position, SettlementPrice, Obligation, Posting))

    for instrument in expected[:3]:
        house.price(day, instrument, prices[instrument])
    house.load("rbi", f"{day},67,74,")
    house.load("spot", f"{day} 23:55,GBP,1.3")
    assert house.settle(day) == f"{day} settled\n"
    assert house.command("audit").startswith("Audit clean")


def test_days_settle_in_order_and_a_price_is_never_carried_forward(house):
    house.trade("2016-07-18 10:00", GOLD, 1, 1302)
    house.trade("2016-07-14 10:00", GOLD, 1, 1300)
    assert f"{GOLD} has no price for 2016-07-15" in house.failure("settle", "2016-07-18")
    assert settled_through() == date(2016, 7, 14)
    house.price("2016-07-15", GOLD, 1301)
    assert house.settle("2016-07-18") == "2016-07-15 settled\n2016-07-18 settled\n"
    assert house.report("positions", "2016-07-15", "quantity") == ["1", "-1"]
    assert house.report("variation", "2016-07-18", "amount_usd") == ["32.00", "-32.00"]


def test_settling_again_changes_nothing(house):
    house.trade(f"{DAY} 10:00", GOLD, 1, 1300)
    house.settle(DAY)
    before = everything_stored()
    assert house.settle(DAY) == ""
    assert everything_stored() == before


def test_a_home_with_no_business_day_has_nothing_to_settle(house):
    assert "no business day" in house.failure("settle", DAY)


def test_a_run_that_could_not_reach_its_last_day_settles_none(house):
    house.trade(f"{DAY} 10:00", GOLD, 1, 1300)
    assert "2199-07-11 has not closed yet" in house.failure("settle", "2199-07-11")
    assert settled_through() is None


def test_a_day_cannot_be_settled_until_it_has_closed(house):
    house.trade(f"{DAY} 10:00", GOLD, 1, 1300)
    with pytest.raises(Refusal, match="closes at 23:55"):
        settle_at(at(23, 55))
    assert settle_at(at(23, 55, 1)) == date(2016, 7, 11)


def test_closing_early_moves_the_price_window_and_is_logged(house):
    house.trade(f"{DAY} 10:00", GOLD, 9, 1200)
    house.load("trades", *(house.trade_row(f"{DAY} 13:57", GOLD, 1, 1300) for _ in range(5)))
    with pytest.raises(Refusal, match="needs a reason"):
        close_early(day=date(2016, 7, 11), reason=" ", stamp=Stamp("test", at(14)))
    close_early(day=date(2016, 7, 11), reason="Power cut", stamp=Stamp("test", at(14)))
    settle_at(at(14))
    assert house.price_of(DAY, GOLD) == ("1300.00", "vwap_5m")
    assert AuditEntry.objects.get(action="day closed early").after["reason"] == "Power cut"


def test_only_the_open_day_can_be_closed_early(house):
    house.load("instruments", "DG-21990729")
    house.trade("2199-07-11 10:00", "DG-21990729", 1, 1300)
    assert "Only the open day" in house.failure("settle", "2199-07-12", "--close-early", "Test")
    assert house.command("settle", "2199-07-11", "--close-early", "Test") == "2199-07-11 settled\n"


def test_loaded_hours_move_the_close(house):
    house.load("hours", f"{DAY},07:00,18:00")
    house.load("trades", *(house.trade_row(f"{DAY} 17:55", GOLD, 1, 1300) for _ in range(5)))
    settle_at(at(18, 1))
    assert house.price_of(DAY, GOLD) == ("1300.00", "vwap_5m")
