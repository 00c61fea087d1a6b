from datetime import date, datetime

import pytest

from contracts.days import open_today
from contracts.holidays import add_holiday, remove_holiday
from core import clock
from core.audit_log import Stamp
from core.clock import DUBAI
from margin.collateral.request_kinds import Deposit
from novate.unloading.services import unload_file
from tests.banking.statements.test_matching import lodged

DAY, NEXT = "2016-07-12", "2016-07-13"
STAMP = Stamp("test", datetime(2016, 7, 12, 6, tzinfo=DUBAI))


def test_a_deposit_taken_off_during_a_holiday_that_is_called_off(house):
    """It counts for nothing at once, in the run and in the books alike."""
    open_today(now=STAMP.at)
    path = house.file("collateral", f"{DAY},3001,house,USD,500")
    house.load_path("collateral", path, now=STAMP.at)
    holiday = {"calendar": "exchange", "day": date.fromisoformat(DAY), "stamp": STAMP}
    add_holiday(name="Mourning", **holiday)
    unload_file(kind="collateral", path=path, reason="It never came", stamp=STAMP)
    remove_holiday(**holiday)
    house.trade(f"{DAY} 10:00", "DG-20160727", 1, 1300)
    house.price(DAY, "DG-20160727", 1300)
    house.settle(DAY)
    assert house.report("dues", DAY, "amount_usd", kind="night_call") == ["4000.00", "4000.00"]
    assert house.report("trial-balance", DAY, "balance_usd", account="bank") == ["0.00"]
    assert house.report("trial-balance", NEXT, "balance_usd", account="bank") == ["0.00"]
    assert house.command("audit").startswith("Audit clean")


@pytest.mark.parametrize("is_up", [True, False])
def test_a_deposit_made_before_any_business_is_in_the_books_of_the_first_day(house, is_up):
    if is_up:
        open_today(now=clock.now())
    lodged(house, Deposit, "500", "W1")
    house.trade(f"{DAY} 10:00", "DG-20160727", 1, 1300)
    house.price(DAY, "DG-20160727", 1300)
    house.settle(DAY)
    assert house.report("dues", DAY, "amount_usd", kind="night_call") == ["3500.00", "4000.00"]
    assert house.report("trial-balance", DAY, "balance_usd", account="bank") == ["-500.00"]
    assert house.report("ledger", DAY, "amount_usd", account="bank") == ["-500.00"]
    assert house.command("audit").startswith("Audit clean")
