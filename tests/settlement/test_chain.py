"""The audit finds any change to the audit log or the ledger, and a rewritten chain by its head."""

import csv
import hashlib
import io
import threading
from datetime import date, datetime

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, transaction
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from contracts.models import BusinessDay
from core import audit_log, clock
from core.audit_log import Stamp
from core.models import AuditEntry
from members.models import Member
from settlement.chain.checking import find_breaks
from settlement.chain.hashes import COVERED, fingerprint_sql
from settlement.chain.models import Link, LinkedFingerprint, WaitingFingerprint
from settlement.chain.reading import head_of
from settlement.chain.services import link_day, link_the_waiting
from settlement.chain.tasks import extend_chain
from settlement.statements.pdf import write_pdf
from settlement.statements.sheets import write_csv, write_xlsx
from settlement.statements.statement import Statement
from tests.web.book import DAY, FIRST_DAY, STATEMENT, settle_two_days

LAST_DAY = date.fromisoformat(DAY)
CHAIN = "chain_link, chain_linkedfingerprint, chain_waitingfingerprint"


def past_the_triggers(statement):
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for table in [*COVERED, *CHAIN.split(", ")]:
            cursor.execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")
        cursor.execute(statement)
        for table in [*COVERED, *CHAIN.split(", ")]:
            cursor.execute(f"ALTER TABLE {table} ENABLE TRIGGER USER")


def start_the_chain_afresh():
    """As the upgrade does, and as the database's owner could."""
    past_the_triggers(f"TRUNCATE {CHAIN}")
    for table in COVERED:
        past_the_triggers(
            f"""INSERT INTO chain_waitingfingerprint (source, row_id, digest)
            SELECT '{table}', id, {fingerprint_sql(table)} FROM {table}"""
        )


def breaks_after(statement):
    with transaction.atomic():
        past_the_triggers(statement)
        found = find_breaks()
        transaction.set_rollback(True)
    return found


def failed_audit(*arguments):
    out = io.StringIO()
    with pytest.raises(CommandError, match="not as it was written"):
        call_command("audit", *arguments, stdout=out)
    return out.getvalue()


def log(action):
    audit_log.record(Stamp("OPS", clock.now()), action, "a test", after={"lots": 1})
    return AuditEntry.objects.get(action=action).pk


def test_a_changed_removed_or_inserted_entry_is_named_whether_or_not_it_is_linked(db):
    linked = log("linked")
    extend_chain()
    waiting = log("waiting")
    assert WaitingFingerprint.objects.get().row_id == waiting
    assert find_breaks() == []
    changes = ["actor = 'X'", "at = at + '1 microsecond'", "action = ''", "subject = ''"]
    changes += ["subject_key = 'x'", "before = '{}'", """after = '{"lots": 2}'"""]
    for pk in (linked, waiting):
        for change in changes:
            assert breaks_after(f"UPDATE core_auditentry SET {change} WHERE id = {pk}") == [
                f"audit log entry {pk} has been changed"
            ]
        assert breaks_after(f"DELETE FROM core_auditentry WHERE id = {pk}") == [
            f"audit log entry {pk} has been removed"
        ]
    forged = """INSERT INTO core_auditentry (id, at, actor, action, subject, subject_key)
        VALUES (987654321, now(), 'OPS', 'forged', '', '')"""
    assert breaks_after(forged) == ["audit log entry 987654321 was inserted with no fingerprint"]
    past_the_triggers("TRUNCATE core_auditentry")
    assert f"audit log entry {linked} has been removed" in failed_audit()


def test_the_ledger_the_seals_and_the_chain_itself_are_covered(house):
    settle_two_days(house)
    assert find_breaks() == []
    for statement, words in {
        "UPDATE accounts_journalentry SET cause = 'x'": "ledger entry . has been changed",
        "UPDATE accounts_posting SET amount_usd = -amount_usd": "ledger posting . has been changed",
        "UPDATE accounts_ledgeraccount SET code = code || 'x'": "ledger account . has been changed",
        "UPDATE settlement_seal SET digest = '0'": "seal . has been changed",
        "TRUNCATE accounts_posting": "ledger posting . has been removed",
        f"TRUNCATE core_auditentry, {CHAIN}": "ledger account . was inserted with no fingerprint",
    }.items():
        start, end = words.split(" . ")
        first = breaks_after(statement)[0]
        assert (first[: len(start)], first[-len(end) :]) == (start, end)
    assert breaks_after("UPDATE chain_link SET at = now() WHERE number = 2") == [
        "the chain is broken: link 2 does not give its head"
    ]
    assert breaks_after("DELETE FROM chain_link WHERE number = 1") == [
        "the chain is broken: link 1 is missing"
    ]
    assert breaks_after("DELETE FROM chain_link WHERE number = 2") == [
        f"{DAY}: its link is missing from the chain",
        "the chain is broken: link 2 is missing",
    ]
    with_its_fingerprint = """DELETE FROM core_auditentry;
        DELETE FROM chain_linkedfingerprint WHERE source = 'core_auditentry'"""
    assert breaks_after(with_its_fingerprint) == [
        "the chain is broken: link 1 does not give its head"
    ]


def test_a_chain_that_was_worked_out_again_lacks_the_head_that_a_member_kept(house):
    settle_two_days(house)
    kept = head_of(LAST_DAY)
    log("later")
    assert f"{kept} is the head of {DAY}," in house.command("audit", "--head", kept.upper())

    past_the_triggers("UPDATE core_auditentry SET actor = 'nobody'")
    start_the_chain_afresh()
    for day in BusinessDay.objects.exclude(settled_at=None):
        link_day(day.date, now=day.settled_at)
    assert house.command("audit").startswith("Audit clean")
    assert failed_audit("--head", kept).startswith(f"the chain has no head {kept}")
    with pytest.raises(CommandError, match="not a chain head"):
        call_command("audit", "--head", kept[:-1])


def test_a_head_is_worked_out_as_the_manual_says(db):
    link_the_waiting(now=clock.now())
    before = Link.objects.order_by("number").last()
    number, previous = (before.number + 1, before.head) if before else (1, "0" * 64)
    at = datetime.fromisoformat("2016-07-12T20:00:00.250000+00:00")
    audit_log.record(Stamp("OPS", at), "tried", "é", after={"lots": 1})
    pk = AuditEntry.objects.get(action="tried").pk
    link_day(LAST_DAY, now=at)
    row = f'["core_auditentry", {pk}, 1468353600.25, "OPS", "tried", "é", "", null, {{"lots": 1}}]'
    digest = hashlib.sha256(hashlib.sha256(row.encode()).digest()).hexdigest()
    text = f"{previous}|{number}|2016-07-12T20:00:00.250000+00:00|{DAY}|{digest}"
    assert head_of(LAST_DAY) == hashlib.sha256(text.encode()).hexdigest()


def test_each_form_of_a_statement_has_its_own_days_head(house, ops, api):
    settle_two_days(house)
    head = head_of(LAST_DAY)
    assert len(head) == 64
    assert head != head_of(date.fromisoformat(FIRST_DAY))
    log("later")
    extend_chain()

    def written(write):
        statement = Statement(Member.objects.get(code="3001"), BusinessDay.objects.get(date=DAY))
        write(statement, stream := io.BytesIO())
        return stream

    assert head in PdfReader(written(write_pdf)).pages[-1].extract_text()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(written(write_xlsx).getvalue()))
    assert workbook.get_sheet_by_name("Chain head").to_python()[1][-1] == head
    *_, last = csv.DictReader(io.StringIO(written(write_csv).getvalue().decode("utf-8-sig")))
    assert (last["record"], last["date"], last["chain_head"]) == ("chain_head", DAY, head)
    assert head in ops.get(STATEMENT).text
    assert api("CLEARING").get(f"/api/v1{STATEMENT}").json()["chain_head"] == head


def test_no_writer_waits_and_a_row_that_commits_late_joins_the_next_link(transactional_db):
    def write_and_link():
        log("early")
        link_the_waiting(now=clock.now())
        connection.close()

    with transaction.atomic():
        late = log("late")
        (other := threading.Thread(target=write_and_link)).start()
        other.join(30)
        assert not other.is_alive()
    link_the_waiting(now=clock.now())
    links = dict(LinkedFingerprint.objects.values_list("row_id", "link_number"))
    assert (links[late], links[AuditEntry.objects.get(action="early").pk]) == (2, 1)
    assert find_breaks() == []
