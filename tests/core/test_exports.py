import io
import json
from decimal import Decimal

import pytest
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

from core.exports import WRITERS, Sheet
from core.pdf import Paper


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


@pytest.mark.parametrize("letter", ["x", "\N{GRINNING FACE}"])
def test_xlsx_says_where_it_cuts_a_value_too_long_for_a_cell(letter):
    fits, long = "x" * 32_767, letter * 32_768
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(written("xlsx", (fits, long))))
    whole, cut = workbook.get_sheet_by_index(0).to_python()[1]
    assert whole == fits
    assert cut.endswith(f"{letter} [Cut to fit a cell. The CSV has all 32,768 characters.]")
    assert len(cut.encode("utf-16-le")) <= 2 * 32_767


@pytest.mark.parametrize("name", ["Plain {nb} Ltd", "Société {nb} Ltd"])
def test_a_pdf_prints_a_name_as_it_was_typed(name):
    paper = Paper(title="Of {nb}")
    paper.paragraph(name)
    text = PdfReader(io.BytesIO(paper.output())).pages[0].extract_text()
    assert name in text
    assert "Of {nb}" in text
