import io

import pytest
import xlsxwriter
import xlwt

from tests.core.files.reading import CODE, LOTS, notes, read

# The fifth is blank.
ROWS = [("code", "lots"), ("A", 1), ("B", 2), ("C", 3), ("", "")]


def xlsx(hidden):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.set_column(5, 5, options={"hidden": True})
        for at, row in enumerate(ROWS):
            sheet.write_row(at, 0, row)
            sheet.set_row(at, options={"hidden": at + 1 in hidden})
    return content.getvalue()


def xls(hidden):
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
    for at, row in enumerate(ROWS):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
        sheet.row(at).hidden = at + 1 in hidden
    book.save(content := io.BytesIO())
    return content.getvalue()


def marked_up(tag, mark, cell, hidden):
    return "".join(
        f"<{tag}{mark * (line in hidden)}>{''.join(map(cell.format, row))}</{tag}>"
        for line, row in enumerate(ROWS, 1)
    )


def xml(hidden):
    rows = marked_up("Row", ' Hidden="1"', '<Cell><Data Type="String">{}</Data></Cell>', hidden)
    book = '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
    return f'{book}<Worksheet Name="S"><Table>{rows}</Table></Worksheet></Workbook>'


def html(hidden):
    rows = marked_up("tr", ' style="display: none"', "<td>{}</td>", hidden)
    return f"<table>{rows}</table>"


@pytest.mark.parametrize("saved", [xlsx, xls, xml, html])
def test_hidden_rows_are_read_with_a_warning(tmp_path, saved):
    assert read(tmp_path, saved({3, 4, 5}), [CODE, LOTS]) == ROWS[1:4]
    (note,) = notes(tmp_path, saved({3, 4, 5}), [CODE, LOTS])
    assert note.startswith(
        "Warning: 2 row(s) of file.csv are hidden or filtered out, the first on line 3."
    )
    assert notes(tmp_path, saved({5}), [CODE, LOTS]) == []
