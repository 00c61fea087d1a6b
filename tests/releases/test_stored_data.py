"""What a release stored opens whole with today's code, and carries on."""

import json
import shutil
from collections import defaultdict
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import psycopg
import pytest
from django.db.migrations.loader import MigrationLoader

from novate.embedded.postgres import Postgres
from novate.home import Home
from tests.processes import CHECKOUT
from tests.releases.stored import next_day
from tests.releases.stored.additions import ADDED_REPORT_ROWS
from tests.releases.stored.comparing import read_tables, report_faults, table_faults
from tests.releases.stored.earlier_money import check_earlier_money
from tests.releases.stored.next_day import holding_of, rows_of
from tests.releases.stored.recording import RECORDINGS, hash_migrations
from tests.releases.stored.running import new_site
from tests.releases.stored.story import facts
from tests.releases.stored.story.facts import OPEN_DAY

FORMAT_1 = RECORDINGS[0]
each_release = pytest.mark.parametrize("recording", RECORDINGS, ids=lambda each: each.name)

# Libraries make these tables, and nothing in Novate writes to them.
NEVER_WRITTEN = {
    "auth_group": "Roles are a column of the user.",
    "auth_group_permissions": "There are no groups.",
    "guardian_groupobjectpermission": "There are no groups.",
    "guardian_userobjectpermission": "Grants are kept in accounts_grant.",
    "axes_accesslog": "It is switched off, as members_login is that log.",
    "axes_accessfailurelog": "It is off by default, and no setting of ours turns it on.",
    "axes_accessattemptexpiration": "The same.",
}
LIBRARY_APPS = {"auth", "axes", "contenttypes", "guardian", "otp_totp", "sessions"}
CHECK_PASSWORD = f"""
from core import clock
from members.credentials import check_password
print(check_password(code="OPS", password={facts.PASSWORD!r}, now=clock.now()).code)
"""


def open_home(recording, site):
    recording.lay_out_home(recording.house, site.path)
    # The first command migrates. Not `up`, whose beat would settle the open day under the test.
    site.output_of("report", "products", "--date", OPEN_DAY)


def open_backup(recording, site):
    site.output_of("restore", recording.house)


def connect(site):
    return psycopg.connect(Postgres(Home(site.path)).url)


def faults_in_tables(recording, backup, site):
    with connect(site) as connection:
        return table_faults(recording.tables(backup), read_tables(connection))


def faults_in(recording, site):
    reports = site.reports({name: list(days) for name, days in recording.reports.items()})
    return [
        *faults_in_tables(recording, recording.house, site),
        *report_faults(recording.reports, reports, ADDED_REPORT_ROWS),
    ]


def pool_of(row):
    return row["clearing_member"], row["category"]


def without_zeros(amounts):
    return {key: amount for key, amount in amounts.items() if amount}


def check_the_ledger_is_whole(site):
    with connect(site) as connection:
        check_earlier_money(lambda query: connection.execute(query).fetchall())


def check_the_next_day(recording, site):
    for kind, lines in next_day.FILES.items():
        (file := site.path.with_name(f"{kind}.csv")).write_text("\n".join([*lines, ""]))
        site.output_of("load", kind, file)
    assert site.output_of("settle", OPEN_DAY) == f"{OPEN_DAY} settled\n"
    reports = site.reports({name: [OPEN_DAY] for name in recording.reports})

    def totals(name, column, key=holding_of):
        amounts = defaultdict(Decimal)
        for row in rows_of(reports, name, OPEN_DAY):
            amounts[key(row)] += Decimal(row[column] or 0)
        return without_zeros(amounts)

    expected = next_day.Expected(recording.reports)
    assert totals("prices", "price", lambda row: row["instrument"]) == next_day.PRICES
    assert totals("positions", "quantity") == without_zeros(expected.lots)
    assert totals("variation", "amount_usd") == without_zeros(expected.variation)
    assert totals("fees", "amount_usd") == expected.fees
    assert totals("adjustments", "amount_usd") == expected.adjustments != {}
    assert totals("obligations", "net_usd", pool_of) == expected.obligations
    with connect(site) as connection:
        # The run has to read the release's engine to end the day's orders and keep the others.
        working = connection.execute("SELECT validity FROM matching_order WHERE open_lots > 0")
        assert working.fetchall() == [("gtc",)]


@each_release
@pytest.mark.parametrize("open_it", [open_home, open_backup], ids=["home", "backup"])
def test_it_opens_whole_and_settles_another_day(recording, open_it):
    with new_site() as site:
        open_it(recording, site)
        assert faults_in(recording, site) == []
        assert site.output_of("audit").startswith("Audit clean: 4 settled")
        check_the_ledger_is_whole(site)
        assert Home(site.path).secret_key() == facts.SECRET_KEY
        assert site.shell(CHECK_PASSWORD) == "OPS\n"
        check_the_next_day(recording, site)
        assert site.output_of("audit").startswith("Audit clean: 5 settled")


@each_release
def test_a_demo_opens_whole(recording):
    with new_site() as site:
        recording.lay_out_home(recording.demo, site.path)
        assert site.output_of("audit").startswith("Audit clean: 5 settled")
        assert faults_in_tables(recording, recording.demo, site) == []
        check_the_ledger_is_whole(site)


@each_release
def test_every_table_and_report_has_rows(recording):
    house, demo = recording.tables(recording.house), recording.tables(recording.demo)
    empty = {name for name, (_, rows) in house.items() if not rows}
    assert empty == {*NEVER_WRITTEN, "matching_mockclock"}
    assert demo["matching_mockclock"][1], "Only a demo has a market clock of its own."
    for name, days in recording.reports.items():
        assert set(days) >= set(facts.DAYS) - {OPEN_DAY}, name
        assert any(rows_of(recording.reports, name, day) for day in days), name


@each_release
def test_no_released_migration_is_edited_or_removed(recording):
    released, today = recording.release["migrations"], hash_migrations(CHECKOUT)
    with ZipFile(recording.house) as backup:
        applied = json.loads(backup.read("manifest.json"))["migrations"]
    ours = {(app, name) for app, name in applied if app not in LIBRARY_APPS}
    assert {(path.parts[-3], path.stem) for path in map(Path, released)} == ours
    assert [name for name, digest in released.items() if today.get(name) != digest] == []


def checkout_with_migration(folder, statement):
    """A copy of today's code with one more migration, which runs last and past the triggers."""
    left_out = shutil.ignore_patterns(".*", "docs", "dist", "format-*")
    shutil.copytree(CHECKOUT, folder, ignore=left_out)
    leaves = MigrationLoader(None).graph.leaf_nodes()
    statements = ["SET LOCAL session_replication_role = replica", statement]
    (folder / "core/migrations/9999_planted.py").write_text(
        "from django.db import migrations\n"
        "class Migration(migrations.Migration):\n"
        f"    dependencies = {leaves!r}\n"
        f"    operations = [migrations.RunSQL({statements!r})]\n"
    )
    return folder


def subjects(faults):
    return [fault.partition(" row(s)")[0] for fault in faults]


def test_a_migration_that_loses_a_row_is_caught(tmp_path):
    # No report shows this row, and the audit does not read it.
    losing = "DELETE FROM core_auditentry WHERE action = 'trading halted'"
    with new_site(checkout_with_migration(tmp_path / "checkout", losing)) as site:
        open_home(FORMAT_1, site)
        assert subjects(faults_in(FORMAT_1, site)) == [
            "table core_auditentry has lost or changed 1"
        ]


def test_a_migration_that_alters_a_value_is_caught(tmp_path):
    altering = (
        "UPDATE contracts_settlementprice SET price_ticks = price_ticks + 1 "
        f"WHERE day = '{facts.MONDAY}' AND name = '{facts.GOLD}'"
    )
    with new_site(checkout_with_migration(tmp_path / "checkout", altering)) as site:
        open_backup(FORMAT_1, site)
        assert subjects(faults_in(FORMAT_1, site)) == [
            "table contracts_settlementprice has lost or changed 1",
            f"report prices of {facts.MONDAY} has lost or changed 1",
            f"report prices of {facts.MONDAY} has gained, with no line in additions.py, 1",
        ]


@pytest.mark.parametrize(
    ("lines", "fault"),
    [
        (["note,entry,usd", "a,fees,1", "b,fees,1"], None),
        (["entry,usd", "fees,1", "opening,5", "fees,1"], None),
        (["entry,usd", "fees,1"], "has lost or changed 1"),
        (["entry,usd", "fees,1", "opening,1"], "has lost or changed 1"),
        (["entry,usd", *["fees,1"] * 3], "has gained, with no line in additions.py, 1"),
        (["entry", "fees", "fees"], "has lost the column(s) usd"),
        ([], "is refused"),
    ],
)
def test_a_report_may_gain_only_columns_and_declared_rows(lines, fault):
    released = {"ledger": {"Monday": ["entry,usd", "fees,1", "fees,1"]}}
    found = report_faults(
        released, {"ledger": {"Monday": lines}}, {"ledger": [{"entry": "opening"}]}
    )
    assert subjects(found) == ([f"report ledger of Monday {fault}"] if fault else [])


def test_a_table_may_gain_columns_and_rows_but_not_go():
    released = {"due": (["id", "workings"], [(1, [{"usd": "1.00"}])])}
    grown = {"due": (["id", "note", "workings"], [(2, "", []), (1, "", [{"usd": "1.00"}])])}
    assert table_faults(released, grown | {"new": (["id"], [])}) == []
    changed = {"due": (["id", "workings"], [(1, [{"usd": "1.01"}])])}
    assert subjects(table_faults(released, changed)) == ["table due has lost or changed 1"]
    assert table_faults(released, {}) == ["table due is gone"]
