"""What guards an archive of the WAL. `bin/drill recovery` fills one, and recovers from it."""

import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError, call_command

from core.audit_log import Stamp
from core.refusals import Refusal
from novate.backups.recovering import recover
from novate.embedded import wal_copy
from novate.embedded.archive import Archive, archive_of, choose_archive
from novate.home import Home

MADE_AT = datetime(2016, 7, 12, 10, tzinfo=UTC)


def as_postgres_runs(action, folder, name, path):
    command = wal_copy.command(action, folder).replace(" %f %p", f" {name} {path.name}")
    done = subprocess.run(command.replace("%%", "%"), shell=True, cwd=path.parent)
    return done.returncode


def test_a_file_is_kept_once_and_damage_is_not_taken_for_the_end(tmp_path):
    folder, live, back = tmp_path / "it's 100%p", tmp_path / "live", tmp_path / "back"
    live.write_bytes(b"changes")
    assert as_postgres_runs("store", folder, "A", live) == 1, "The disk is not mounted."
    folder.mkdir()
    assert [as_postgres_runs("store", folder, "A", live) for _ in range(2)] == [0, 0]
    live.write_bytes(b"another server's")
    assert as_postgres_runs("store", folder, "A", live) == 1
    assert as_postgres_runs("fetch", folder, "A", back) == 0
    assert back.read_bytes() == b"changes"
    assert as_postgres_runs("fetch", folder, "B", back) == 1
    (folder / "A.gz").write_bytes((folder / "A.gz").read_bytes()[:-3])
    assert as_postgres_runs("fetch", folder, "A", back) > 125


def test_a_moved_home_carries_on_archiving_and_a_copy_does_not(tmp_path):
    home, other, archive = Home(tmp_path / "a"), Home(tmp_path / "b"), Archive(tmp_path / "wal")
    (home.path / "postgres").mkdir(parents=True)
    choose_archive(home, archive)
    shutil.copytree(home.path, other.path)
    assert (archive_of(home), archive_of(other)) == (archive, None)
    shutil.rmtree(home.path)
    assert archive_of(other) == archive


def test_what_cannot_be_recovered_is_refused(tmp_path, settings):
    settings.NOVATE_HOME = home = Home(tmp_path / "home")
    archive = Archive(tmp_path / "archive")

    def refusal(to=None):
        with pytest.raises(Refusal) as caught:
            recover(folder=archive.path, to=to, stamp=Stamp("test", MADE_AT))
        return caught.value.code

    assert refusal() == "bad_archive"
    (base := archive.base_made_at(MADE_AT).path).mkdir(parents=True)
    (base / "backup_label").write_text("START WAL LOCATION: 0/0 (file 0000000100000000000000FF)")
    assert refusal(MADE_AT - timedelta(seconds=1)) == "too_early"
    archive.wal.mkdir()
    for name in ("0000000100000000000000FF", "000000010000000100000001"):
        (archive.wal / f"{name}.gz").touch()
    assert refusal() == "archive_has_a_gap"
    (archive.wal / "000000010000000100000000.gz").touch()
    assert refusal() == "bad_archive", "With no gap, it gets as far as the damaged base."
    assert list((home.path / "postgres").iterdir()) == []
    (home.path / "postgres" / "data").mkdir()
    assert refusal() == "home_in_use"
    with pytest.raises(CommandError, match="is not a moment"):
        call_command("recover", archive.path, "--to", "2016-07-12")
