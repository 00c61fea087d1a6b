from importlib import import_module

import pgtrigger
from django.db import connection

from matching.desk.models import DayRange
from settlement.busts.request_kinds import CancelTrades
from tests.matching.fixtures import GOLD
from tests.settlement.corrections.slips import Operator
from tests.web.reading import rows

FIGURES = ("value", "percent_change", "last_traded_at", "lifetime_high", "lifetime_low")


def test_the_price_list_has_value_time_percent_change_and_the_lifetimes_range(house, api, login):
    house.trade("2026-03-02 09:00", GOLD, 1, "2420")
    house.trade("2026-03-02 10:00", GOLD, 1, "2380")
    house.trade("2026-03-02 11:00", GOLD, 1, "2430", kind="block")
    house.settle("2026-03-02")
    house.trade("2026-03-03 09:30", GOLD, 2, "2370")
    house.settle("2026-03-03")
    staff = api("MARKET")

    def figures(day):
        (row,) = staff.rows(f"market/price-list/?day={day}&instrument={GOLD}")
        return [row[name] for name in FIGURES]

    # A lot is 32 ounces. The first day settled at 2400, and a block trade sets no price.
    first = ["231360.00", None, "2026-03-02T10:00:00+04:00", "2420.00", "2380.00"]
    second = ["151680.00", "-1.25", "2026-03-03T09:30:00+04:00", "2420.00", "2370.00"]
    assert (figures("2026-03-02"), figures("2026-03-03")) == (first, second)
    assert figures("2026-03-04") == ["0.00", None, None, "2420.00", "2370.00"]
    assert rows(login("TU", "1001").get("/trading/prices/"))[0][-2:] == ["2,420.00", "2,370.00"]

    kept = set(DayRange.objects.values_list("day", "high_ticks", "low_ticks"))
    migration = import_module("matching.desk.migrations.0002_ranges_and_directions")
    with pgtrigger.ignore("desk.DayRange:append_only"), connection.cursor() as cursor:
        DayRange.objects.all().delete()
        cursor.execute(migration.EARLIER_DAYS)
    assert set(DayRange.objects.values_list("day", "high_ticks", "low_ticks")) == kept


def test_a_lifetimes_range_follows_the_repair_of_a_settled_day(house, api):
    operator, staff = Operator(house), api("MARKET")
    days = [f"2026-03-0{n}" for n in range(2, 6)]
    house.trade(f"{days[0]} 09:00", GOLD, 1, "2400")
    wrong = operator.file("trades", house.trade_row(f"{days[0]} 10:00", GOLD, 1, "2440"))
    operator.instrument = GOLD
    operator.settle(days[0], "2400")
    operator.unload("trades", wrong)
    right = house.trade_row(f"{days[0]} 10:00", GOLD, 1, "2404")
    operator.late("trades", right)
    operator.settle(days[1], "2400")
    operator.approve(CancelTrades(), days[2], trade_ids=[right.partition(",")[0]])
    operator.settle(days[2], "2400")
    highs = [
        staff.rows(f"market/price-list/?day={day}&instrument={GOLD}")[0]["lifetime_high"]
        for day in days
    ]
    assert highs == ["2440.00", "2440.00", "2404.00", "2400.00"]
