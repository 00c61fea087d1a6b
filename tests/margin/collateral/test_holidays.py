"""Collateral that moves during a holiday which is then called off. The book is that of `pools`."""

from datetime import date, time

from approvals.services import approve
from contracts.days import current_day
from contracts.holidays import add_holiday, remove_holiday
from core import clock
from core.audit_log import Stamp
from margin.collateral.models import ClosingHolding
from margin.collateral.request_kinds import Deposit, Withdrawal
from tests.margin.collateral.pools import ask, standing
from tests.matching.fixtures import refusal
from tests.web.book import GOLD, OPEN_DAY, RUPEE

HOLIDAY, NEXT_DAY = date.fromisoformat(OPEN_DAY), date(2016, 7, 14)


def test_what_moved_counts_at_once_and_nobody_withdraws_twice(book):
    asker, approver = book.user("CRU", "3001"), book.user("CLEARING")

    def move(kind, amount, asset="USD"):
        approve(request=ask(kind, asker, amount, asset), user=approver, now=clock.now())

    # Against margin of 28,000 and 5.20 that is unpaid.
    book.load("collateral", f"{OPEN_DAY},3001,house,USD,88005.20")
    holiday = {"calendar": "exchange", "day": HOLIDAY}
    holiday["stamp"] = Stamp("staff", clock.dubai_moment(HOLIDAY, time(6)))
    add_holiday(**holiday, name="Mourning")
    assert current_day() == NEXT_DAY
    move(Deposit, 1000)
    move(Withdrawal, 61_000)
    remove_holiday(**holiday)
    assert current_day() == HOLIDAY

    book.load("collateral", f"{NEXT_DAY},3001,house,USD,7000")
    assert standing().excess == 0
    assert refusal(ask, Withdrawal, asker, 61_000).code == "not_held"
    assert refusal(ask, Withdrawal, asker, 1).code == "shortfall"

    book.load("prices", f"{OPEN_DAY},{GOLD},1353,test", f"{OPEN_DAY},{RUPEE},114.25,test")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.6261")
    book.settle(OPEN_DAY)
    assert str(ClosingHolding.objects.get(day=HOLIDAY).amount) == "28005.2000"
    assert str(standing().cover.amount_of("USD")) == "35005.20"
