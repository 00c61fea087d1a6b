"""No reader locks the positions of a day that it does not need."""

from collections import Counter
from datetime import date, timedelta

import pytest
from django.db import connection

from clearing.models import OpenPosition
from clearing.partitions import new_positions_table
from contracts.models import BusinessDay
from margin.live.follower import Follower
from matching.desk.interest import open_interest
from members.web.days import DayPage
from settlement.audit import find_differences
from settlement.reports import REPORTS
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE, STATEMENT, settle_two_days

LONG_AGO = date(2006, 7, 12)
LOCKS = "SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid()"
LOCKS_ON_LONG_AGO = f"""{LOCKS} AND mode = 'AccessShareLock'
    AND relation IN (SELECT indexrelid FROM pg_index
                     WHERE indrelid = 'clearing_position_20060712'::regclass)"""


def count(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]


@pytest.fixture
def old_book(house):
    with new_positions_table(LONG_AGO):
        pass
    return settle_two_days(house)


def test_readers_and_the_run_leave_an_old_day_alone(old_book, ops, api, redis):
    assert OpenPosition.objects.filter(net__gt=0).count() == 5
    assert sum(open_interest(date.fromisoformat(OPEN_DAY)).values()) == 11 + 5
    now = BusinessDay.objects.get(date=DAY).settled_at
    Follower(now=now).catch_up(now)
    for report in REPORTS.values():
        list(report(date.fromisoformat(DAY)).rows)
    for path in ("/", "/positions/", STATEMENT, f"{STATEMENT}pdf/"):
        assert ops.get(path).status_code == 200
    assert api("CLEARING").rows("positions/open/")
    old_book.trade(f"{OPEN_DAY} 10:00", GOLD, 2, "1354.00")
    old_book.price(OPEN_DAY, RUPEE, "114.25")
    old_book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.62")
    old_book.settle(OPEN_DAY)
    assert count(LOCKS_ON_LONG_AGO) == 0
    count("SELECT count(*) FROM clearing_position WHERE day = (SELECT current_date)")
    assert count(LOCKS_ON_LONG_AGO) == 1


def test_the_audit_keeps_no_lock_from_one_day_to_the_next(house):
    settle_two_days(house)
    held = []
    assert find_differences(lambda *_: held.append(count(LOCKS))) == []
    _, after_one_day, after_two_days = held
    assert after_two_days == after_one_day


def test_the_list_of_days_has_one_for_each_far_month():
    page = DayPage()
    page.days = [date(2016, 12, 31) - timedelta(days=n) for n in range(366)]
    page.day = date(2016, 5, 31)
    assert Counter(day.month for day in page.day_choices) == {
        **dict.fromkeys(range(1, 13), 1),
        **{12: 31, 7: 2, 6: 30, 5: 31},
    }
