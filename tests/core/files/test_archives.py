import gzip
import io
import zipfile

import pytest

from core.files import limits
from tests.core.files.reading import CODE, read, refusal
from tests.core.files.test_workbooks import xlsx

TEXT = b"code\nA\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_a_packed_file_reads_as_the_file(tmp_path):
    for content in (
        gzip.compress(TEXT),
        zipped({"day/": b"", "day/a.csv": TEXT, "__MACOSX/day/._a.csv": b"\0"}),
        zipped({"a.xlsx": xlsx(One=[["code"], ["A"]])}),
    ):
        assert read(tmp_path, content, [CODE]) == [("A",)]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (zipped({"a.csv": TEXT, "b.csv": TEXT}), "ambiguous_archive"),
        (zipped({"a.csv": TEXT}, zipfile.ZIP_BZIP2), "bad_archive"),
        (zipped({"a.csv": TEXT}, zipfile.ZIP_STORED).replace(b"\nA\n", b"\nB\n"), "bad_archive"),
        (gzip.compress(TEXT)[:-4], "bad_archive"),
        (gzip.compress(b""), "file_empty"),
        (gzip.compress(gzip.compress(TEXT)), "unsupported_format"),
    ],
    ids=["two files", "bzip2", "altered", "cut short", "empty", "packed twice"],
)
def test_an_archive_that_cannot_be_read(tmp_path, content, code):
    assert refusal(tmp_path, content, [CODE]).code == code


def test_a_small_archive_of_a_huge_file_is_refused(tmp_path):
    huge = TEXT + b"\n" * limits.UNPACKED_AT_ANY_RATIO
    for content in (gzip.compress(huge), zipped({"a.csv": huge})):
        assert "16 MiB unpacked" in refusal(tmp_path, content, [CODE]).message
