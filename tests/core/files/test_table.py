import os
import threading
from decimal import Decimal

import pyarrow as pa
import pytest

from core.files import Column, Type, limits
from core.files.reader import open_table
from core.refusals import Refusal
from tests.core.files.reading import CODE, DAY, LOTS, MOMENT, PRICE, refusal, written


def refusal_of(path):
    with pytest.raises(Refusal) as caught, open_table(path, [CODE]):
        pass
    return caught.value


def test_batches_hold_good_rows_and_the_callers_problems_join_the_readers(tmp_path):
    content = "code,price,lots,day,executed_at\n" + "".join(
        f"{code},{price},{lots},2024-01-31,2024-01-31T10:00:00\n"
        for code, price, lots in [("a", "1.5", 1), ("b", 9, "x"), ("c", "1.50", 3), ("d", 2, 4)]
    )
    columns = [CODE, PRICE, LOTS, DAY, MOMENT, Column("bank", Type.FLAG, optional=True)]

    def load():
        with open_table(written(tmp_path, content), columns) as table:
            [batch] = table.batches()
            assert table.present == {"code", "price", "lots", "day", "executed_at"}
            assert batch.lines.tolist() == [2, 4, 5]
            assert batch["code"] == pa.array(["A", "C", "D"])
            assert batch["lots"] == pa.array([1, 3, 4], pa.int64())
            assert batch["day"].type == pa.date32()
            assert batch["executed_at"].type == pa.timestamp("us", "UTC")
            assert batch["bank"] == pa.nulls(3, pa.bool_())
            indices, prices = batch.numbers("price")
            assert (indices.tolist(), prices) == ([0, 0, 1], [Decimal("1.5"), 2])
            table.problems.add(2, "code", "'A' is unknown")
            table.problems.add(2, "price", "1.5 is off tick")

    with pytest.raises(Refusal) as caught:
        load()
    assert caught.value.code == "bad_rows"
    assert str(caught.value).splitlines() == [
        "file.csv has 2 bad rows. Nothing was loaded.",
        "  line 2, column code: 'A' is unknown",
        "  line 2, column price: 1.5 is off tick",
        "  line 3, column lots: 'x' is not a number",
    ]


def test_only_the_first_hundred_problems_are_shown(tmp_path):
    details = refusal(tmp_path, "lots\n" + "x\n" * 150, [LOTS]).details
    assert details[99:] == ["line 101, column lots: 'x' is not a number", "and 50 more"]


def test_reading_stops_past_a_thousand_problems(tmp_path):
    assert "reading stopped" in refusal(tmp_path, "lots\n" + "x\n" * 1001, [LOTS]).message


def test_a_long_file_comes_in_batches_with_progress(tmp_path):
    path = written(tmp_path, "code,lots\n" + "".join(f"T{n:020},2\n" for n in range(500_000)))
    shares = []
    with open_table(path, [CODE, LOTS], progress=lambda _, share: shares.append(share)) as table:
        lines = [batch.lines.tolist() for batch in table.batches()]
    assert max(map(len, lines)) < 300_000
    assert [line for some in lines for line in some] == list(range(2, 500_002))
    assert shares == sorted(shares)
    assert 0 == shares[0] < shares[1] < shares[-1] == 1


def test_a_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_text, args=["code\na\n"], daemon=True).start()
    with open_table(pipe, [CODE]) as table:
        assert [row["code"] for row in table.rows()] == ["A"]


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("", "file_empty", "empty"),
        ("\ufeff", "file_empty", "empty"),
        (" \r\n", "file_empty", "empty"),
        ("A,1\n", "no_header", "code, price"),
        ("code,cost\nA,1\n", "missing_columns", "price"),
        ("code,price,Price\n", "duplicate_column", "price"),
        ("%PDF-1.7", "unsupported_format", "CSV"),
        pytest.param("code,price\n" + "x" * 200_000, "line_too_long", "Line 2", id="long line"),
    ],
)
def test_trouble_with_the_whole_file(tmp_path, content, code, words):
    refused = refusal(tmp_path, content, [CODE, PRICE])
    assert refused.code == code
    assert words in refused.message


def test_paths_that_are_no_file(tmp_path):
    assert refusal_of(tmp_path / "absent.csv").code == "file_missing"
    assert refusal_of(tmp_path).code == "file_is_folder"


def test_size_and_row_limits_refuse_before_any_row_is_read(tmp_path):
    path = written(tmp_path, b"code\n" + b"\n" * (limits.MAX_ROWS + 1_000))
    assert "50,000,000 rows" in refusal_of(path).message
    os.truncate(path, limits.MAX_TEXT_BYTES + 1)
    assert "8 GiB" in refusal_of(path).message
    path.unlink()
