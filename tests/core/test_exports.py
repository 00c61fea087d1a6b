import io
import json
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from core.exports import WRITERS, Sheet


def written(format, *rows):
    stream = io.BytesIO()
    WRITERS[format](Sheet("test", ("a", "b"), rows), stream)
    return stream.getvalue()


@pytest.mark.parametrize("text", ["=A1", "+A1", "-A1", "@A1", "\t=A1"])
def test_csv_disarms_text_that_starts_like_a_formula_but_not_a_negative_figure(text):
    assert written("csv", (text, Decimal("-1.50"))).decode() == f"a,b\n'{text},-1.50\n"


def test_no_format_writes_an_exponent_or_loses_a_digit():
    row, plain = (Decimal("1E-8"), Decimal("12345678901234567.89")), "12345678901234567.89"
    assert written("csv", row).decode() == f"a,b\n0.00000001,{plain}\n"
    assert json.loads(written("json", row)) == [{"a": "0.00000001", "b": plain}]
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(written("xlsx", row)))
    assert workbook.get_sheet_by_index(0).to_python()[1] == [1e-8, plain]


def test_a_table_with_no_rows_is_still_well_formed():
    assert (written("csv"), json.loads(written("json"))) == (b"a,b\n", [])
