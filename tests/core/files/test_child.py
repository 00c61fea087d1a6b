"""A file is read in a child process, whose end is never the caller's."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from core.files import child, limits
from core.files.child import read_apart, small_files_in_place
from core.files.reader import open_table
from core.progress import silent
from core.refusals import Refusal
from tests.core.files.reading import CODE, NAME, read, written

HUGE_INSIDE = Path(__file__).parent / "huge_inside"


def own_pid(path, progress):
    yield os.getpid()


def spinning(path, progress):
    while True:
        pass


def sleeping(path, progress):
    time.sleep(600)


def failing(path, progress):
    raise KeyError("a fault of ours")


def found(path, reading):
    with read_apart(path, reading, silent) as findings:
        return findings[0]


def test_one_child_reads_file_after_file_and_is_replaced_if_it_dies(tmp_path):
    path = written(tmp_path, "code\nA\n")
    first = found(path, own_pid)
    assert found(path, own_pid) == first != os.getpid()
    process = psutil.Process(first)
    process.kill()
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert found(path, own_pid) not in (first, os.getpid())


def test_a_command_reads_only_small_plain_text_in_place(tmp_path):
    with small_files_in_place():
        assert found(written(tmp_path, "code\nA\n"), own_pid) == os.getpid()
        for content in ("<table>", b"PK\3\4\0", b"\x1f\x8b", "A\n" * child.SMALL_BYTES):
            assert found(written(tmp_path, content), own_pid) != os.getpid()


@pytest.mark.parametrize(("reading", "patience"), [(spinning, 60), (sleeping, 0.2)])
def test_a_reading_that_does_not_end_is_ended(tmp_path, monkeypatch, reading, patience):
    path = written(tmp_path, "code\nA\n")
    pid = found(path, own_pid)
    monkeypatch.setattr(limits, "caps_for", lambda size: limits.Caps(1, 2**30))
    monkeypatch.setattr(limits, "CLOCK_SECONDS_A_SECOND", patience)
    with pytest.raises(Refusal, match=r"file\.csv is over the limit of 1 seconds to read"):
        found(path, reading)
    assert not psutil.pid_exists(pid)


def test_a_fault_in_the_reader_is_no_refusal(tmp_path):
    with pytest.raises(RuntimeError, match="a fault of ours"):
        found(written(tmp_path, "code\nA\n"), failing)


def test_threads_that_read_at_once_each_get_their_own_rows(tmp_path):
    def rows_of(number):
        (folder := tmp_path / str(number)).mkdir()
        return read(folder, f"code\nA{number}\n", [CODE])

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(rows_of, range(20))) == [[(f"A{n}",)] for n in range(20)]


@pytest.mark.parametrize("name", ["far-cell-with-no-address", "one-long-string-repeated"])
def test_a_small_workbook_that_is_huge_inside_is_refused(name):
    with pytest.raises(Refusal) as caught, open_table(HUGE_INSIDE / f"{name}.xlsx", [CODE, NAME]):
        pass
    assert caught.value.code == "file_too_large"
    assert "far larger inside than it looks" in caught.value.message


def test_tags_that_never_close_do_not_slow_the_reading():
    with open_table(HUGE_INSIDE / "unclosed-cell-tags.xlsx", [CODE, NAME]) as table:
        assert (table.present, list(table.rows())) == ({"code", "name"}, [])
