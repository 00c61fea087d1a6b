"""What a sheet shows, in each format of workbook."""

import io
from datetime import UTC, date, datetime
from xml.sax.saxutils import quoteattr

import pytest
import xlsxwriter
import xlwt

from core.files import Column, Type
from core.files.reader import open_table
from core.files.spec import ReadOptions
from core.files.xml_sheets import NAMESPACE
from tests.core.files.reading import CODE, DAY, MOMENT, NAME, numbered, read, refusal, written

# Each writes a title and its cells down column C. A cell is a value and its number format.


def xlsx(title, *cells, is_1904=False):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": is_1904}) as book:
        book.add_worksheet("Cover")
        sheet = book.add_worksheet()
        for row, (value, code) in enumerate([(title, "General"), *cells], 1):
            sheet.write(row, 2, value, book.add_format({"num_format": code}))
    return content.getvalue()


def xls(title, *cells, is_1904=False):
    content, book = io.BytesIO(), xlwt.Workbook()
    book.dates_1904 = is_1904
    sheet = book.add_sheet("One")
    for row, (value, code) in enumerate([(title, "General"), *cells], 1):
        sheet.write(row, 2, value, xlwt.easyxf(num_format_str=code))
    book.save(content)
    return content.getvalue()


def xml(title, *cells, is_1904=False):
    styles = rows = ""
    for row, (value, code) in enumerate([(title, "General"), *cells], 2):
        kind = {str: "String", date: "DateTime"}.get(type(value), "Number")
        styles += f'<Style ss:ID="s{row}"><NumberFormat ss:Format={quoteattr(code)}/></Style>'
        rows += (
            f'<Row ss:Index="{row}"><Cell ss:MergeAcross="1"/><Cell ss:StyleID="s{row}">'
            f'<Data ss:Type="{kind}">{value}</Data></Cell></Row>'
        )
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{NAMESPACE}" xmlns:ss="{NAMESPACE}">'
        f"{'<Date1904/>' * is_1904}<Styles>{styles}</Styles>"
        f'<Worksheet ss:Name="One"><Table>{rows}</Table></Worksheet></Workbook>'
    )


any_format = pytest.mark.parametrize("workbook", [xlsx, xls, xml])


@any_format
def test_a_code_is_read_as_its_cell_shows_it(tmp_path, workbook):
    cells = (7, "000"), (1234, "000"), (7, '"C"00'), (1234, "000\\-000"), (7, "0.00"), (7, "#,##0")
    assert numbered(tmp_path, workbook("code", *cells), [CODE]) == {
        3: ("007",),
        4: ("1234",),
        5: ("C07",),
        6: ("001-234",),
        7: ("7",),
        8: ("7",),
    }
    assert read(tmp_path, workbook("name", (7, "0000"), (2.5, '0.0 "oz"')), [NAME]) == [
        ("0007",),
        ("2.5",),
    ]
    (fault,) = refusal(tmp_path, workbook("code", (7, "000.0")), [CODE]).details
    assert "is shown as '000.0'" in fault


@any_format
def test_a_percentage_is_read_as_its_cell_shows_it(tmp_path, workbook):
    content = workbook("share", (0.07, "0%"), (7, "General"), ("7 %", "@"))
    assert read(tmp_path, content, [Column("share", Type.NUMBER, is_percent=True)]) == [(7,)] * 3
    (fault,) = refusal(tmp_path, content, [Column("share", Type.NUMBER)]).details
    assert fault.endswith("'7 %' is a percentage, but this column takes a plain number")


@any_format
def test_a_date_cell_is_midnight_only_if_it_shows_a_time(tmp_path, workbook):
    day = date(2024, 2, 1)
    content = workbook("executed_at", (day, "dd/mm/yyyy hh:mm"))
    assert read(tmp_path, content, [MOMENT]) == [(datetime(2024, 1, 31, 20, tzinfo=UTC),)]
    content = workbook("executed_at", (day, "dd/mm/yyyy"), (45323, "General"))
    assert [fault[-18:] for fault in refusal(tmp_path, content, [MOMENT]).details] == [
        "has no time of day"
    ] * 2


@any_format
def test_plain_serials_count_from_the_workbooks_own_year(tmp_path, workbook):
    content = workbook("day", (41101, "General"), (20160712, "General"), is_1904=True)
    assert read(tmp_path, content, [DAY]) == [(date(2016, 7, 12),)] * 2


@any_format
def test_text_dates_beside_date_cells_that_could_all_be_swapped(tmp_path, workbook):
    cells = (date(2016, 9, 8), "dd/mm/yyyy"), ("15/08/2016", "@")
    (fault,) = refusal(tmp_path, workbook("day", *cells), [DAY]).details
    assert "text dates and date cells disagree" in fault
    assert "If the date cells are right as they stand, give --date-order day-first" in fault
    path = written(tmp_path, workbook("day", *cells))
    with open_table(path, [DAY], ReadOptions(date_order="day-first")) as table:
        assert [row["day"] for row in table.rows()] == [date(2016, 9, 8), date(2016, 8, 15)]
    (warning,) = (note for note in table.notes if note.startswith("Warning"))
    assert "this cell is 2016-09-08, but may have been 2016-08-09" in warning
    assert len(read(tmp_path, workbook("day", *cells, (date(2016, 9, 20), "d/m/yy")), [DAY])) == 3


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (xml("code", ("A", "@"))[:-20], "bad_workbook"),
        (
            xml("code", ("&a;", "@")).replace("?>", '?><!DOCTYPE W [<!ENTITY a "A">]>'),
            "bad_workbook",
        ),
        (xml("code", ("A", "@")).replace('Index="3"', 'Index="900000000"'), "file_too_large"),
        ('<?xml version="1.0"?><Trades><code>A</code></Trades>', "unsupported_format"),
    ],
    ids=["cut short", "entities", "a far row", "other XML"],
)
def test_xml_that_cannot_be_read(tmp_path, content, code):
    assert refusal(tmp_path, content, [CODE]).code == code
