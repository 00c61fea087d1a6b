"""A limit on the size of files stands for a full disk, and so does /dev/full."""

import os
import resource
import subprocess
import sys
from contextlib import contextmanager

import pytest

from core import clock
from core.disk import written_whole
from core.refusals import Refusal
from novate.backups.writing import write_backup
from tests.clearing.moves.desk import client_of
from tests.clients import Api
from tests.processes import CHECKOUT
from tests.web.book import DAY, STATEMENT


@contextmanager
def room_for(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.MonkeyPatch.context() as patch:
        # Python would cache half of a module that is first imported now, and fail on it later.
        patch.setattr(sys, "dont_write_bytecode", True)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
        try:
            yield
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize(("format", "room"), [("csv", 100), ("xlsx", 100), ("xlsx", 4000)])
def test_a_report_leaves_no_part_of_itself_and_spares_the_last_one(book, tmp_path, format, room):
    (folder := tmp_path / "reports").mkdir()
    (old := folder / "old").write_text("Yesterday's")
    for path in (old, folder / "new"):
        asked = ("report", "variation", "--date", DAY, "--format", format, "--output", str(path))
        with room_for(room):
            told = book.failure(*asked)
        assert told == f"Cannot write {path}: File too large."
    assert {each.name: each.read_text() for each in folder.iterdir()} == {"old": "Yesterday's"}


def test_a_file_that_is_replaced_keeps_its_mode_and_its_links(tmp_path):
    (real := tmp_path / "real").touch(0o640)
    (link := tmp_path / "link").symlink_to(real)
    with written_whole(link) as stream:
        stream.write(b"new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o640,
    )
    os.link(real, other := tmp_path / "other")
    with written_whole(other) as stream:
        stream.write(b"newer")
    assert real.read_text() == "newer"


def test_a_backup_leaves_nothing(db, tmp_path):
    with pytest.raises(Refusal, match=r"Cannot write .*: File too large"), room_for(10_000):
        write_backup(path=tmp_path / "backup", now=clock.now())
    assert not list(tmp_path.iterdir())


def test_standard_output_ends_with_a_sentence():
    script = "from core.commands import exiting_plainly\nwith exiting_plainly(): print('rows')"
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-c", script], stdout=full, stderr=subprocess.PIPE, cwd=CHECKOUT
        )
    told = b"There is no room to write, so the output is not whole: No space left on device.\n"
    assert (done.returncode, done.stderr) == (1, told)


@pytest.mark.parametrize("path", [f"{STATEMENT}xlsx/", f"/api/v1{STATEMENT}file/xlsx/"])
def test_a_download_says_so(book, path, caplog):
    user = book.user("CLEARING")
    client = Api(user) if path.startswith("/api/") else client_of(user)
    caplog.set_level("CRITICAL")  # A log is a file too.
    with room_for(100):
        response = client.get(path)
    assert response.status_code == 507
    assert b"A disk of the server is full" in response.content
