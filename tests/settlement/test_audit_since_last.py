"""`audit --since-last` finds what is wrong with all that was written since the last clean audit."""

import io

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from settlement.models import Audit, Seal
from tests.fixtures import built_once
from tests.settlement.corrections.correcting import correct
from tests.settlement.corrections.slips import FAR, FRI, MON, TUE, Operator, row
from tests.settlement.corrections.test_trades import LATE, market
from tests.settlement.test_audit import tamper
from tests.settlement.test_chain import log, past_the_triggers
from tests.settlement.test_seals import execute
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE

NEW = f"day = '{OPEN_DAY}'"


def output(*arguments, messages=None):
    out = io.StringIO()
    try:
        call_command("audit", *arguments, stdout=out, stderr=messages or io.StringIO())
    except CommandError as error:
        return f"{out.getvalue()}FAILED: {error}"
    return out.getvalue()


def since_last_after(table, statement):
    with transaction.atomic():
        execute("SET CONSTRAINTS ALL IMMEDIATE")
        execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")
        execute(statement.format(table))
        found = output("--since-last")
        transaction.set_rollback(True)
    assert "FAILED" in found, statement
    return found


@pytest.fixture
@built_once
def third_day(book):
    """Two days are audited, and a third has been settled since."""
    book.command("audit")
    book.trade(f"{OPEN_DAY} 10:00", GOLD, 2, "1354.00")
    book.price(OPEN_DAY, RUPEE, "114.30")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.62")
    book.settle(OPEN_DAY)
    return book


def test_with_no_clean_audit_it_is_whole_and_then_it_has_nothing_to_do(book):
    assert output("--since-last") == "Audit clean: 2 settled day(s) agree with the movements.\n"
    assert output("--since-last").startswith(f"Audit clean: 0 settled day(s) after {DAY} agree")
    assert [each.is_whole for each in Audit.objects.all()] == [True, False]


def test_it_proves_and_seals_the_new_day_and_reads_no_earlier_one(third_day):
    with CaptureQueriesContext(connection) as queries:
        assert output("--since-last").startswith(f"Audit clean: 1 settled day(s) after {DAY}")
    assert not [each for each in queries if f"day = '{FIRST_DAY}'" in each["sql"]]
    assert not [each for each in queries if "INSERT INTO audit_day" in each["sql"]]
    assert Seal.objects.filter(day=OPEN_DAY, part="movements, quickly").exists()


def test_errors_in_a_new_day_are_named(third_day):
    stray = "UPDATE {} SET day = '2016-07-16' WHERE " + NEW
    for table, statement, difference in (
        ("clearing_position", f"lots = lots + 1 WHERE {NEW}", "is 9, but the movements give 8"),
        ("clearing_position", f"variation_ticks = 0 WHERE {NEW}", "margin is 0, but"),
        ("clearing_trade", f"lots = 3 WHERE {NEW}", "does not match its movements"),
        ("margin_productmargin", f"usd_cents = 1 WHERE {NEW}", "initial margin is"),
        ("contracts_settlementprice", f"method = 'x' WHERE {NEW}", "seal on its prices"),
        ("clearing_movement", stray, "2016-07-16: there are movements for a day that is not"),
        ("margin_accountmargin", stray, "2016-07-16: there are margins for a day that is not"),
        ("clearing_movement", f"cause = 8 WHERE {NEW}", "has movements that undo it"),
        ("clearing_movement", f"cause = 9 WHERE {NEW}", "repairs give 0 lots, but brought in 2"),
        ("clearing_trade", f"reference = 'G1', edition = 1 WHERE {NEW}", "G1 was loaded again"),
        ("settlement_seal", f"sealed_at = now() - '1h'::interval WHERE {NEW}", "has been changed"),
    ):
        whole = statement if statement == stray else f"UPDATE {{}} SET {statement}"
        assert difference in since_last_after(table, whole)


def test_an_error_in_the_open_day_is_named(book):
    book.command("audit")
    book.trade(f"{OPEN_DAY} 10:00", GOLD, 2, "1354.00")
    found = since_last_after("clearing_trade", f"UPDATE {{}} SET lots = 3 WHERE {NEW}")
    assert f"{OPEN_DAY}: trade T" in found


def test_a_failed_audit_moves_nothing_on(third_day):
    tamper("settlement_openinterest", f"lots = lots + 1 WHERE {NEW}")
    for _ in range(2):
        assert f"{OPEN_DAY}: open interest in {GOLD} is 14" in output("--since-last")
    assert not Seal.objects.filter(day=OPEN_DAY, part__startswith="trades")
    tamper("settlement_openinterest", f"lots = lots - 1 WHERE {NEW}")
    assert output("--since-last").startswith("Audit clean: 1 settled day(s)")


def test_an_error_in_an_old_day_is_for_the_whole_audit(third_day):
    tamper("clearing_position", f"sca_fee_cents = 1 WHERE day = '{FIRST_DAY}'")
    assert output("--since-last").startswith("Audit clean")
    assert f"{FIRST_DAY}: 1001/H1 {GOLD}: sca fee is 1 cents" in output()
    assert output("--since-last", messages=(said := io.StringIO())).startswith("Audit clean")
    assert "Warning: the last whole audit failed" in said.getvalue()


def test_the_chain_is_checked_from_where_it_was_left(book):
    old = log("old")
    book.command("audit")
    book.command("audit", "--since-last")
    new, table = log("new"), "core_auditentry"
    assert f"entry {new} has been removed" in since_last_after(
        table, f"DELETE FROM {{}} WHERE id = {new}"
    )
    unseen = f"DELETE FROM {{}} WHERE source = '{table}' AND row_id = {new}"
    assert "inserted with no fingerprint" in since_last_after("chain_waitingfingerprint", unseen)
    rewritten = since_last_after("chain_link", "UPDATE {} SET head = repeat('1', 64)")
    assert "is not as the last clean audit found it" in rewritten
    past_the_triggers(f"UPDATE {table} SET actor = 'another' WHERE id = {old}")
    assert output("--since-last").startswith("Audit clean")
    assert f"entry {old} has been changed" in output()


def test_a_mistyped_head_is_not_recorded(book):
    assert "the chain has no head" in output("--head", "1" * 64)
    assert not Audit.objects.exists()


@pytest.fixture
def audited(house):
    operator = Operator(house)
    market(operator)
    operator.wrong = operator.file("trades", row("W1", FRI, "11:00", FAR, 2, "113.00", "1001/N1"))
    house.settle(MON)
    house.command("audit")
    return operator


def assert_clean_before_and_after_the_run(house):
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            assert output("--since-last").startswith("Audit clean")
        # Only the part in reach was asked, and did not send for the whole.
        assert sum("repairs give" in each["sql"] for each in queries) == 1
        house.settle(TUE)


def test_late_trades_in_an_audited_day_are_checked(audited):
    audited.late("trades", LATE)
    late = "corrections_latemovement"
    assert "late trade L1 does not match" in since_last_after(late, "DELETE FROM {}")
    assert f"{MON}: 1001/S1 {FAR}: variation margin with its corrections" in since_last_after(
        "corrections_adjustment", f"DELETE FROM {{}} WHERE day = '{MON}'"
    )
    assert_clean_before_and_after_the_run(audited.house)


def test_trades_unloaded_from_an_audited_day_are_checked(audited):
    audited.unload("trades", audited.wrong)
    with transaction.atomic():
        tamper("corrections_adjustment", None)
        found = since_last_after("corrections_latemovement", "DELETE FROM {}")
        transaction.set_rollback(True)
    assert "trade W1 is unloaded, but not taken back" in found
    assert_clean_before_and_after_the_run(audited.house)


def test_a_corrected_price_of_an_audited_day_is_checked(audited):
    correct(audited.house, FRI, FAR, "113.15")
    found = since_last_after("corrections_adjustment", "DELETE FROM {}")
    for day in (FRI, MON):
        assert f"{day}: 1001/N1 {FAR}: variation margin with its corrections" in found
    assert_clean_before_and_after_the_run(audited.house)
