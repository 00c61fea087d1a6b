from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.contrib.postgres.fields import ArrayField
from django.db import connection
from django.db.models import DateField, TextField

from contracts.models import BusinessDay
from core import clock
from core.compiled import compiled
from members.models import Member

MONDAY, TUESDAY = date(2016, 7, 11), date(2016, 7, 12)


@compiled(code=TextField())
def cleared_by(code):
    return Member.objects.filter(cleared_by__code=code).select_related("cleared_by")


def test_it_is_written_once_and_each_call_reads_afresh_with_its_own_values(db):
    written = []

    @compiled(day=DateField())
    def days_until(day):
        written.append(day)
        days = BusinessDay.objects.filter(date__lte=day).order_by("date")
        return days.values_list("date", flat=True)

    assert days_until(day=TUESDAY) == []
    for day in (MONDAY, TUESDAY):
        BusinessDay.objects.create(date=day, opened_at=clock.now())
    assert days_until(day=TUESDAY) == [MONDAY, TUESDAY]
    assert days_until(day=MONDAY) == [MONDAY]
    assert days_until.first(day=None) is None
    assert len(written) == 1


def test_records_come_with_their_relations_and_are_never_shared(house, django_assert_num_queries):
    cleared_by.first(code="7001").cleared_by.name = "Changed in memory"
    with django_assert_num_queries(1):
        (trader,) = cleared_by(code="7001")
        assert (trader.code, trader.cleared_by.name) == ("5001", "Test Clearer B")


def test_a_value_stays_a_value(house):
    assert cleared_by(code="' OR '%s' <> '") == []


@pytest.mark.parametrize(
    ("codes", "found"), [(["1001", "5001", "9"], {"1001", "5001"}), ([], set())]
)
def test_a_slot_can_hold_a_list(house, codes, found):
    @compiled(codes=ArrayField(TextField()))
    def among(codes):
        return Member.objects.filter(codes.has("code"))

    assert {member.code for member in among(codes=codes)} == found


def test_each_thread_asks_on_its_own_connection(house):
    def elsewhere():
        try:
            return cleared_by(code="7001")
        finally:
            connection.close()

    assert len(cleared_by(code="7001")) == 1
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(elsewhere).result() == []  # The test has committed nothing.
