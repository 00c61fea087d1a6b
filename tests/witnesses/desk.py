"""A house whose gold settled at 2,422.00 and whose GBP closed at 1.30, the day before `DAY`."""

from datetime import date
from pathlib import Path

from contracts.listings import Listings
from contracts.withdrawals import withdraw
from core import clock
from core.audit_log import Stamp
from settlement.prices.confirming import confirm_day
from settlement.prices.fixing import fix_prices

FILES = Path(__file__).parent / "files"
BEFORE, DAY, AFTER = "2016-07-11", "2016-07-12", "2016-07-13"
GOLD, FAR_GOLD, RUPEE = "DG-20160727", "DG-20160928", "DINRGBP-20160727"


def stamp():
    return Stamp("test", clock.now())


def settle_first_day(house):
    """1001 is long ten lots of gold and one of rupees for pounds."""
    house.trade(f"{BEFORE} 10:00", GOLD, 10, 2422)
    house.trade(f"{BEFORE} 10:00", RUPEE, 1, 114)
    house.price(BEFORE, FAR_GOLD, 2430)
    house.load("spot", f"{BEFORE} 23:55,GBP,1.30")
    house.settle(BEFORE)


def all_but_gold(house):
    house.price(DAY, RUPEE, 114)
    house.load("spot", f"{DAY} 23:55,GBP,1.30")


def trades(house, instrument, *prices, day=DAY, lots=1):
    """A minute apart, in one file, so the first is on line 2."""
    rows = (house.trade_row(f"{day} 10:{n:02}", instrument, lots, p) for n, p in enumerate(prices))
    return house.load("trades", *rows)


def holding(day=DAY):
    return [
        (each.subject, f"{each.value}")
        for each in fix_prices(date.fromisoformat(day), Listings()).holding
    ]


def confirm(day=DAY, **options):
    return confirm_day(
        day=date.fromisoformat(day), reason="Checked with the source", stamp=stamp(), **options
    )


def withdraw_last(model, **options):
    last = model.objects.standing().latest("id")
    return withdraw(model.objects.filter(pk=last.pk), reason="Mistyped", stamp=stamp(), **options)
