"""A backup of the test's database goes into a new home, with servers of its own."""

import json
import re
import stat
import zipfile

from settlement.reports import REPORTS
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE, settle_two_days

PRINT_REPORTS = """
import sys
from datetime import date
from core.exports import write_csv
from settlement.reports import REPORTS
for day in {days}:
    for report in REPORTS.values():
        write_csv(report(date.fromisoformat(day)), sys.stdout.buffer)
"""


def every_report(installation, *days):
    script = PRINT_REPORTS.format(days=days)
    result = installation.run("shell", "--verbosity=0", "-c", script)
    assert result.returncode == 0, result.stderr
    assert result.stdout.count("date,") >= (len(REPORTS) - 1) * len(days)
    return result.stdout


def refusal(result):
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr


def with_manifest(backup, path, **changes):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(path, "w") as copy:
        manifest = json.loads(source.read("manifest.json")) | changes
        copy.writestr("manifest.json", json.dumps(manifest))
        copy.writestr("database.sql", source.read("database.sql"))
    return path


def as_another_build_dumps_it(backup, path):
    """Debian's PostgreSQL 15.20 gives every column this option."""
    option = b"ALTER TABLE ONLY public.members_member ALTER COLUMN id SET (pg_attver=269);\n"
    return ending_with(option, backup, path)


def ending_with(statement, backup, path):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name) + (statement if name == "database.sql" else b""))
    return path


def test_a_restored_home_reports_the_same_and_carries_on(live_house, attached, home, tmp_path):
    settle_two_days(live_house)
    live_house.trade(f"{OPEN_DAY} 10:00", GOLD, 2, "1354.00")
    live_house.price(OPEN_DAY, RUPEE, "114.25")
    live_house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    backup = tmp_path / "a backup"
    assert attached.run("backup", backup).returncode == 0
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    assert "never replaces a file" in refusal(attached.run("backup", backup))

    newer = with_manifest(backup, tmp_path / "newer", migrations=[["clearing", "9999_later"]])
    assert "A newer release" in refusal(home.run("restore", newer))
    # Still valid SQL, so that only the checksum can tell.
    damaged = with_manifest(backup, tmp_path / "damaged")
    damaged.write_bytes(damaged.read_bytes().replace(b"Test Clearer A", b"Test Clearer Z"))
    assert "is damaged" in refusal(home.run("restore", damaged))

    # It fails with everything in, and the next restore must still find the home empty.
    failing = ending_with(b"SELECT 1 / 0;\n", backup, tmp_path / "failing")
    assert "division by zero" in refusal(home.run("restore", failing))

    restored = home.run("restore", as_another_build_dumps_it(backup, tmp_path / "foreign"))
    assert restored.returncode == 0, restored.stderr
    assert (home.path / "secret_key").read_text() == (attached.path / "secret_key").read_text()
    assert "holds data already" in refusal(home.run("restore", backup))

    live_house.settle(OPEN_DAY)
    assert home.run("settle", OPEN_DAY).returncode == 0
    assert every_report(home, FIRST_DAY, DAY) == every_report(attached, FIRST_DAY, DAY)
    # A late run's dues fall an hour after it, and the two homes did not run at the same moment.
    restored, original = (
        re.sub(r"[\d-]{10}T[\d:]{8}\+04:00", "", every_report(each, OPEN_DAY))
        for each in (home, attached)
    )
    assert restored == original
    assert home.run("audit").stdout.startswith("Audit clean")
    erase = "from clearing.models import Trade; Trade.objects.update(lots=1)"
    assert "append" in home.run("shell", "-c", erase).stderr
