"""What the database itself refuses, whatever code asks."""

import pytest
from django.db import DatabaseError, IntegrityError, connection, transaction

from accounts.models import Account, JournalEntry, Posting
from clearing.models import Movement, Position, Trade
from contracts.models import BusinessDay, Instrument, SettlementPrice, TermsChange
from core.models import AuditEntry
from settlement.models import Obligation, OpenInterest, RunEvent
from tests.fixtures import built_once

HISTORY = (Trade, Movement, Position, SettlementPrice, JournalEntry, Posting, Obligation)
HISTORY += (OpenInterest, RunEvent, TermsChange, AuditEntry)


@pytest.fixture
@built_once
def settled(house):
    house.trade("2016-07-11 10:00", "DG-20160727", 1, 1300)
    house.settle("2016-07-11")
    return house


def move(**second):
    first = {
        "day": "2016-07-12",
        "account_id": Account.objects.first().pk,
        "instrument_id": Instrument.objects.get(name="DG-20160727").pk,
        "lots": 1,
        "price_ticks": 13000,
        "fee_lots": 0,
        "cause": Movement.Cause.OPENING,
    }
    first |= {name: second[name] for name in ("day", "instrument_id") if name in second}
    with transaction.atomic():
        Movement.objects.bulk_create([Movement(**first), Movement(**first | {"lots": -1} | second)])


@pytest.mark.parametrize(
    ("second", "fault"),
    [
        ({"lots": -2}, "net to zero"),
        ({"price_ticks": 13001}, "net to zero"),
        ({"day": "2016-07-11"}, "settled day"),
        ({"account_id": -1}, "unknown account"),
        ({"instrument_id": -1}, "unknown instrument"),
    ],
)
def test_unsound_movements_are_refused(settled, second, fault):
    move()
    with pytest.raises(IntegrityError, match=fault):
        move(**second)


def assert_refused(sql, fault):
    with (
        pytest.raises(DatabaseError, match=fault),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(sql)


def test_history_can_be_neither_changed_nor_deleted(settled):
    for model in HISTORY:
        table, column = model._meta.db_table, model._meta.concrete_fields[-1].column
        assert_refused(f'UPDATE {table} SET "{column}" = "{column}"', "append-only")
        assert_refused(f"DELETE FROM {table}", "append-only")


def test_a_settled_day_cannot_be_reopened(settled):
    assert_refused(f"UPDATE {BusinessDay._meta.db_table} SET settled_at = NULL", "Cannot")


def test_what_movements_point_at_stays_as_it_was(settled):
    assert_refused(f"DELETE FROM {Account._meta.db_table}", "Cannot delete")
    assert_refused(f"DELETE FROM {Instrument._meta.db_table}", "Cannot delete")
    assert_refused(f"UPDATE {Account._meta.db_table} SET category = 'house'", "Cannot update")
