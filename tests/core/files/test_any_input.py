"""Whatever a file holds, it is read or refused, and soon."""

import gzip
import io
import time
import tracemalloc
import zipfile
from contextlib import contextmanager

import pytest
from hypothesis import given
from hypothesis import strategies as st

from banking.statements.formats import files as bank_files
from core.files import Column, ReadOptions, Type, reader
from core.progress import silent
from core.refusals import Refusal
from tests.banking.statements.files import Wire, camt053, camt054, mt940, table
from tests.core.files.reading import CODE, DAY, LOTS, MOMENT, NAME, PRICE
from tests.core.files.test_workbooks import xlsx
from tests.searching import damaged, seeded

COLUMNS = [CODE, NAME, PRICE, LOTS, DAY, MOMENT, Column("flag", Type.FLAG, optional=True)]
ROWS = [
    [column.name for column in COLUMNS],
    ["A1", "Gold", "1200.50", "3", "2016-07-12", "2016-07-12 10:00:00", "yes"],
    ["007", "ذهب", "-0.5", "-7", "13/07/2016", "2016-07-12T10:00:00.25+04:00", "no"],
]
CSV = "".join(",".join(row) + "\r\n" for row in ROWS)
HTML = "<html><table>{}</table></html>".format(
    "".join(f"<tr><td colspan=1>{'</td><td>'.join(row)}</td></tr>" for row in ROWS)
)
WIRES = (Wire("1200.50", "W1", "Margin & fees"), Wire("-200", "W2", "A pay-out"))
AWKWARD = [
    *'",;\t|\r\n\0\x1a<>/-+.:()%= eETZ²٣½\ufeff\u202e\u00a0',
    *("9" * 30, "9" * 5000, "0" * 5000, "1e999999999", "1e-999999999", "NaN", "Infinity", "sep=|"),
    *("0001-01-01", "9999-12-31", "0000", "23:59:60", "24:00", "+99:99", "-23:59", " PM", "Feb"),
    *("Total", "<td rowspan=999 colspan=999>", "<meta charset=utf-7>", "<meta charset=idna>"),
    *("&#0;", "&#xD800;", "<![CDATA[", "<a:b/>", ":61:", ":86:", ":62F:", ":20:", ":28C:", ":NS:"),
]
PIECES = [each.encode() for each in AWKWARD]
OPTIONS = st.builds(
    ReadOptions,
    date_order=st.sampled_from([None, "day-first", "month-first"]),
    decimal=st.sampled_from([None, "point", "comma"]),
    encoding=st.sampled_from([None] * 6 + ["cp1256", "utf-16", "utf-7", "idna", "unicode_escape"]),
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "file"


@contextmanager
def bounded():
    """In this process, so that the caps on the child do not hide a slow parser."""
    started = time.thread_time()
    tracemalloc.start()
    try:
        yield
    except Refusal as refusal:
        words = str(refusal)
    else:
        words = ""
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert len(words.encode()) < 100_000
    assert time.thread_time() - started < 5
    assert peak < 200 * 2**20


def read(path, content, options=reader.NO_OPTIONS):
    path.write_bytes(content)
    with bounded():
        for finding in reader._read(COLUMNS, options, path, silent):
            if len(finding) == 2 and (batch := finding[1]):
                assert len(list(batch.rows())) == len(batch)


@pytest.fixture(scope="module", autouse=True)
def _warm(path):
    """Libraries load on first use, which is slow while memory is traced."""
    path.write_text(CSV)
    assert len(list(reader._read(COLUMNS, reader.NO_OPTIONS, path, silent))) == 3


@seeded(60)
@given(
    st.binary(max_size=100)
    | damaged([CSV.encode(), CSV.encode("utf-16"), HTML.encode()], PIECES)
    | damaged([gzip.compress(CSV.encode(), mtime=0)], PIECES),
    OPTIONS,
)
def test_any_bytes(path, content, options):
    read(path, content, options)


@seeded(60)
@given(st.data(), OPTIONS)
def test_any_cells(path, data, options):
    row = [data.draw(damaged([cell.encode()], PIECES, least=0)) for cell in ROWS[1]]
    quoted = (b'"%s"' % cell.replace(b'"', b'""') for cell in row)
    read(path, CSV.partition("\n")[0].encode() + b",".join(quoted), options)


@seeded(30)
@given(st.data())
def test_any_part_of_a_workbook(path, data):
    content = io.BytesIO()
    book = xlsx(Sheet=[*ROWS, ["B", 1, 1.5, 2, 42563, 42563.5, True]])
    with zipfile.ZipFile(io.BytesIO(book)) as whole, zipfile.ZipFile(content, "w") as broken:
        parts = [name for name in whole.namelist() if name.startswith("xl/") and "the" not in name]
        chosen = data.draw(st.sampled_from(parts))
        for name in whole.namelist():
            part = whole.read(name)
            broken.writestr(name, data.draw(damaged([part], PIECES)) if name == chosen else part)
    path.write_bytes(content.getvalue())
    # In the child, as the library can ask for any amount of memory.
    with bounded(), reader.open_table(path, COLUMNS) as found:
        assert len(list(found.rows())) == found.row_count


@seeded(80)
@given(damaged([write(*WIRES).encode() for write in (camt053, camt054, mt940, table)], PIECES))
def test_any_bank_file(path, content):
    path.write_bytes(content)
    with bounded():
        assert len(list(bank_files._read(reader.NO_OPTIONS, path, silent))) == 1
