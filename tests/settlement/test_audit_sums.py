"""The quick sums vouch for a sound book, and for nothing that the slow queries would name."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from clearing.moves.lines import TradeLine
from settlement.audit import find_differences
from tests.fixtures import built_once
from tests.settlement.busts.desk import Desk
from tests.settlement.test_audit import tamper
from tests.settlement.test_seals import execute
from tests.web.book import DAY, FIRST_DAY, GOLD, RUPEE

MINI = "DWTIM-20160719"  # Its SCA fee is 0.6 cents a lot.


def named(instrument):
    return f"instrument_id = (SELECT id FROM contracts_instrument WHERE name = '{instrument}')"


def holding(account, instrument=GOLD, day=DAY):
    member, code = account.split("/")
    return f"""day = '{day}' AND {named(instrument)} AND account_id = (
        SELECT a.id FROM accounts_account a JOIN members_member m ON m.id = member_id
        WHERE m.code = '{member}' AND a.code = '{code}')"""


def found_after(table, *statements):
    with transaction.atomic():
        tamper(table, "day = day WHERE false")
        for statement in statements:
            execute(statement)
        found = find_differences()
        transaction.set_rollback(True)
    return "\n".join(found)


def changed(table, change, where):
    return found_after(table, f"UPDATE {table} SET {change} WHERE {where}")


def asks_a_slow_query():
    with CaptureQueriesContext(connection) as queries:
        assert find_differences() == []
    slow = ("INSERT INTO audit_day", "SELECT 'trade ' || coalesce(t.reference", "ticks of cost")
    return any(part in each["sql"] for each in queries for part in slow)


@pytest.fixture
@built_once
def mini(house):
    """1001/H2 gives up all that it bought, which leaves it a row of zeros."""
    house.load(
        "trades",
        f"M1,{FIRST_DAY} 10:00,{MINI},7,45.00,1001,H1,5001,H1,",
        f"M2,{FIRST_DAY} 10:00,{MINI},3,45.00,1001,H2,5001,H2,",
    )
    desk = Desk(house)
    desk.day = FIRST_DAY
    desk.move(TradeLine(trade_id="M2", to_account="H1"))
    house.settle(FIRST_DAY)
    return house


def test_a_sound_book_needs_no_slow_query(book):
    assert not asks_a_slow_query()


def test_errors_that_cancel_between_accounts_are_named(book):
    both = f"({holding('1001/H2')} OR {holding('1001/N1')})"
    # Each holds one lot, and paid one fee. They gained -40 and 130 ticks.
    swapped = "variation_ticks = 90 - variation_ticks, "
    swapped += "variation_usd_cents = 28800 - variation_usd_cents"
    assert "1001/H2 DG-20160727: variation margin is 416" in changed(
        "clearing_position", swapped, both
    )
    moved = "sca_fee_cents = sca_fee_cents + sign(variation_ticks)"
    assert "1001/N1 DG-20160727: sca fee is 4 cents" in changed("clearing_position", moved, both)
    sides = "buy_account_id = sell_account_id, sell_account_id = buy_account_id"
    assert "trade G3 does not match" in changed("clearing_trade", sides, "reference = 'G3'")


def test_a_tie_that_is_rounded_the_wrong_way_is_named(book):
    found = changed("clearing_position", "variation_usd_cents = 8131", holding("50002/S1", RUPEE))
    assert "variation margin is 8131 US cents, which is not 8130.5 rounded" in found


def test_a_wrong_position_is_not_carried_into_the_next_day(book):
    found = changed("clearing_position", "lots = 11", holding("1001/H1", day=FIRST_DAY))
    assert f"{FIRST_DAY}: 1001/H1 {GOLD}: position is 11, but the movements give 10" in found
    assert f"{DAY}:" not in found


def test_figures_too_large_for_the_quick_sums_are_named_all_the_same(book):
    found = changed("clearing_position", f"lots = {10**15}", holding("1001/H1"))
    assert f"position is {10**15}, but the movements give 6" in found


def test_rows_of_zeros_and_fees_in_parts_of_a_cent(mini):
    assert not asks_a_slow_query()
    table, emptied = "clearing_position", holding("1001/H2", MINI, FIRST_DAY)
    found = changed(table, "sca_fee_cents = 5", holding("5001/H1", MINI, FIRST_DAY))
    assert "sca fee is 5 cents, but 7 lots at 0.006 are due" in found
    found = found_after(table, f"DELETE FROM {table} WHERE {emptied}")
    assert f"1001/H2 {MINI}: the movements give a position, but none is stored" in found
    columns = "lots, variation_ticks, variation_usd_cents, trade_fee_cents, clearing_fee_cents, "
    columns += "sca_fee_cents, day, instrument_id"
    one_more = f"""INSERT INTO {table} ({columns}, account_id)
        SELECT {columns}, (SELECT max(id) FROM accounts_account) FROM {table} WHERE {emptied}"""
    assert "a position is stored, but no movement gives it" in found_after(table, one_more)
