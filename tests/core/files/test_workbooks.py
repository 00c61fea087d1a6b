import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
import xlsxwriter
import xlwt

from core.files import limits
from tests.core.files.reading import (
    CODE,
    DAY,
    LOTS,
    MOMENT,
    NAME,
    PRICE,
    notes,
    numbered,
    read,
    refusal,
)


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 1, row)
    return content.getvalue()


def xls(**sheets):
    content, book = io.BytesIO(), xlwt.Workbook()
    as_date = xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for position, cell in enumerate(row, 1):
                sheet.write(index, position, cell, *([as_date] if isinstance(cell, date) else []))
    book.save(content)
    return content.getvalue()


either_format = pytest.mark.parametrize("workbook", [xlsx, xls])


@either_format
def test_typed_cells_and_their_rows(tmp_path, workbook):
    rows = [
        [],
        ["Trades"],
        ["Code", "Price", "Lots", "Day", "Executed at"],
        [1001.0, 0.1 + 0.2, 3.0, date(2024, 2, 1), datetime.fromisoformat("2024-02-01 14:30:15")],
        [],
        ["007", 1.234, "4", 45323, date(2024, 2, 1)],
        ["a", "2,5", -1, "1 Feb 2024", 45323.5],
    ]
    day = date(2024, 2, 1)
    assert numbered(tmp_path, workbook(Trades=rows), [CODE, PRICE, LOTS, DAY, MOMENT]) == {
        4: ("1001", Decimal("0.3"), 3, day, datetime(2024, 2, 1, 10, 30, 15, tzinfo=UTC)),
        6: ("007", Decimal("1.234"), 4, day, datetime(2024, 1, 31, 20, tzinfo=UTC)),
        7: ("A", Decimal("2.5"), -1, day, datetime(2024, 2, 1, 8, tzinfo=UTC)),
    }


@either_format
def test_cells_that_a_spreadsheet_has_spoilt(tmp_path, workbook):
    rows = [["code", "lots"], [12345678901234567.0, 1], [date(2024, 3, 1), 1], ["A", 1.234]]
    too_long, dated, fraction = refusal(tmp_path, workbook(One=rows), [CODE, LOTS]).details
    assert too_long.startswith("line 2, column code:")
    assert dated.startswith("line 3, column code: 2024-03-01 is a date cell")
    assert fraction == "line 4, column lots: 1.234 is not a whole number"


@either_format
def test_the_sheet_with_the_header_is_read(tmp_path, workbook):
    content = workbook(Empty=[], Cover=[["Code"]], Data=[["code", "name"], ["A", "a"]])
    assert read(tmp_path, content, [CODE, NAME]) == [("A", "a")]


@either_format
def test_several_such_sheets_need_the_option(tmp_path, workbook):
    content = workbook(May=[["code"], ["A"]], June=[["code"], ["B"]])
    assert "--sheet" in refusal(tmp_path, content, [CODE]).message
    assert read(tmp_path, content, [CODE], sheet="june") == [("B",)]
    assert refusal(tmp_path, content, [CODE], sheet="July").code == "unknown_sheet"


@either_format
def test_damaged_and_empty_workbooks(tmp_path, workbook):
    assert refusal(tmp_path, workbook(One=[["code"]])[:900], [CODE]).code == "bad_workbook"
    assert refusal(tmp_path, workbook(One=[]), [CODE]).code == "file_empty"


def test_error_cells_are_noted(tmp_path):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "code")
        sheet.write_formula("A2", "=1/0", None, "#DIV/0!")
    [note] = notes(tmp_path, content.getvalue(), [CODE])
    assert "error cells" in note


def test_a_far_away_cell_is_refused(tmp_path):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "code")
        sheet.write("XFD1048576", "x")
    assert refusal(tmp_path, content.getvalue(), [CODE]).code == "file_too_large"


def test_a_workbook_that_inflates_hugely_is_refused(tmp_path):
    content = io.BytesIO(xlsx(One=[["code"]]))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/padding.xml", "w") as part,
    ):
        for _ in range(limits.MAX_INFLATED_BYTES // limits.MIB):
            part.write(bytes(limits.MIB))
    assert refusal(tmp_path, content.getvalue(), [CODE]).code == "file_too_large"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_html(tmp_path, encoding):
    page = """<html><body><table>
        <tr><td colspan=3>Members</td></tr>
        <tr><th colspan=2>Group<th>Code<th>Name
        <tr><td rowspan=2>1<td>x<td>007<td><b>Café</b>&nbsp;&amp;<br>Co
        <tr><td>y<td>a2<td>Two</table>"""
    assert numbered(tmp_path, page.encode(encoding), [CODE, NAME]) == {
        3: ("007", "Café & Co"),
        4: ("A2", "Two"),
    }


def test_html_cut_short_is_refused(tmp_path):
    page = "<table><tr><td>price</td></tr><tr><td>66.3"
    assert refusal(tmp_path, page, [PRICE]).code == "bad_workbook"
