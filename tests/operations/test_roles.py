"""A role that owns no table settles days, and cannot get past what guards the tables."""

import os

import pytest
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction

from core.refusals import Refusal
from novate import roles
from tests.web.book import DAY, settle_two_days


def execute(statement):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)


@pytest.fixture
def as_service(house):
    if connection.connection.info.parameter_status("is_superuser") != "on":
        pytest.skip("Only a superuser can become another role.")
    role = f"service_{os.getpid()}"
    execute(f"CREATE ROLE {role}; SET LOCAL novate.service_role = {role}")
    roles.grant_what_services_need()
    execute(f"SET LOCAL SESSION AUTHORIZATION {role}")
    return house


def test_it_settles_and_audits_and_cannot_rewrite_history(as_service, caplog):
    settle_two_days(as_service)
    assert as_service.command("audit").startswith("Audit clean: 2 ")
    partition = f"clearing_position_{DAY.replace('-', '')}"
    forbidden = [
        "SET session_replication_role = replica",
        "DROP FUNCTION novate_fingerprint_core_auditentry CASCADE",
        "INSERT INTO chain_waitingfingerprint (source, row_id, digest) VALUES ('', 1, '')",
        f"INSERT INTO {partition} SELECT * FROM {partition}",
        f"INSERT INTO clearing_position SELECT * FROM {partition}",
        "DELETE FROM accounts_account",
    ]
    for table in ("core_auditentry", "accounts_posting", "chain_link", "clearing_trade", partition):
        forbidden += [f"ALTER TABLE {table} DISABLE TRIGGER USER", f"TRUNCATE {table} CASCADE"]
        forbidden += [f"DELETE FROM {table}", f"DROP TABLE {table} CASCADE"]
    for statement in forbidden:
        with pytest.raises(DatabaseError, match=r"permission denied|must be owner"):
            execute(statement)
    with pytest.raises(Refusal, match="with the owner's DATABASE_URL"):
        call_command("migrate")
    roles.warn_if_owner()
    assert "owns Novate's tables" not in caplog.text


def test_it_cannot_tell_a_trigger_to_stand_aside(as_service):
    settle_two_days(as_service)
    with pytest.raises(DatabaseError, match="must balance"):
        execute("""
            SELECT set_config('pgtrigger.ignore', array_agg(tgname)::text, true) FROM pg_trigger
            WHERE tgrelid = 'accounts_posting'::regclass;
            INSERT INTO accounts_posting (entry_id, account_id, amount_usd)
            SELECT entry_id, account_id, 1 FROM accounts_posting LIMIT 1""")


def test_an_owner_is_warned(db, caplog):
    roles.warn_if_owner()
    assert "deploy/owner.sql" in caplog.text
