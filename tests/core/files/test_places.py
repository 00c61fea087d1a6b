"""Columns by number or letter."""

from decimal import Decimal

import pytest
import xlsxwriter

from core.files import ReadOptions
from core.files.reader import open_table
from core.files.survey import survey
from tests.core.files.reading import CODE, LOTS, PRICE, numbered, read, refusal, written

COLUMNS = [CODE, LOTS, PRICE]
BY_PLACE = ("A=code", "2=lots", "Column D=price")
ROWS = [("A", 2, Decimal("45.5")), ("B", 3, Decimal("46.5"))]


def notes(path, **options):
    with open_table(path, COLUMNS, ReadOptions(**options)) as table:
        list(table.rows())
        return table.notes


@pytest.mark.parametrize(
    "content",
    [
        "A,2,x,45.5\nB,3,y,46.5\n",
        "\ufeffA,2,x,45.5\r\nB,3,y,46.5",
        "\nA\t2\tx\t45.5\nB\t3\ty\t46.5\nTotal\t5\t\t\n",
        "A;2;1,1,1;45,5\nB;3;1,1,1;46,5\n",
        "sep=|\nA|2|price|45.5\nB|3|code|46.5\n",
        'A,2,"two\nlines",45.5,\nB,3,y,46.5,z\n',
        "Kürzel,Menge,,\tPreis\nA,2,x,45.5\nB,3,y,46.5\n",
        "A report\n\nprice,code,x,lots\nA,2,x,45.5\nB,3,y,46.5\n",
    ],
)
def test_every_row_is_read_with_or_without_a_header(tmp_path, content):
    assert read(tmp_path, content, COLUMNS, map=BY_PLACE) == ROWS


def test_a_sheet_too(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["A", 2, 45.5])
        sheet.write_row(2, 1, ["B", 3, 46.5])
    rows = numbered(tmp_path, path.read_bytes(), COLUMNS, map=("B=code", "C=lots", "D=price"))
    assert rows == {2: ROWS[0], 3: ROWS[1]}


def test_a_note_says_what_became_of_the_first_row(tmp_path):
    bare = notes(written(tmp_path, "A,2,Cancelled,45.5\n"), map=BY_PLACE)
    assert bare[0] == "file.csv has no header, so its first row was read as data."
    assert "'Cancelled' on line 1" in bare[-1]
    titled = notes(written(tmp_path, "Sym,Qty,x,Px\nA,2,x,45.5\n"), map=BY_PLACE)
    assert titled[0].endswith("its header, in which A is 'Sym', 2 is 'Qty', Column D is 'Px'.")


def test_a_bad_first_row_is_not_taken_for_a_header(tmp_path):
    found = refusal(tmp_path, "A,two,x,45.5\nB,3,y,46.5\n", COLUMNS, map=BY_PLACE)
    assert found.details[0].startswith("line 1, column lots")


def test_a_row_with_a_field_too_many_is_a_bad_row(tmp_path):
    found = refusal(tmp_path, "A,2,x,45.5\nB,3,y,1,046.5\n", COLUMNS, map=BY_PLACE)
    assert found.details[0].startswith("line 2")


def test_a_cell_that_equals_a_number_of_the_mapping_is_no_title(tmp_path):
    options = {"map": ("1=lots", "2=price"), "set": ("code=A",)}
    assert read(tmp_path, "5,6\n2,1\n", COLUMNS, **options) == [("A", 5, 6), ("A", 2, 1)]


def test_a_title_wins_and_a_letter_reaches_a_column_without_one(tmp_path):
    assert read(tmp_path, "code,A,lots\nA,45.5,2\n", COLUMNS, map=("A=price",)) == ROWS[:1]
    assert read(tmp_path, "code,lots,\nA,2,45.5\n", COLUMNS, map=("C=price",)) == ROWS[:1]
    twice = "code,lots,price,price\nA,2,1,45.5\n"
    assert read(tmp_path, twice, COLUMNS, map=("4=price",)) == ROWS[:1]


def test_rows_are_chosen_by_a_letter(tmp_path):
    content = "A,2,x,45.5\nB,3,y,46.5\n"
    assert read(tmp_path, content, COLUMNS, map=BY_PLACE, skip=("C=y",)) == ROWS[:1]


def test_what_is_lacking_is_named(tmp_path):
    content = "A,2,x,45.5\n"
    assert "--map C=price" in refusal(tmp_path, content, COLUMNS).details[0]
    assert "lacks the column price." in str(refusal(tmp_path, content, COLUMNS, map=BY_PLACE[:2]))
    beyond = (*BY_PLACE[:2], "F=price")
    assert "lacks the column F." in str(refusal(tmp_path, content, COLUMNS, map=beyond))


@pytest.mark.parametrize(
    ("content", "titles"),
    [
        ("A;2;45,5\nB;3;46,5\nEnd of report\n", ["Column A", "Column B", "Column C"]),
        ("Kürzel;Menge;Preis\nA;2;45,5\nB;3;46,5\n", ["Kürzel", "Menge", "Preis"]),
        ("code;Wert;Wert\nA;2;45,5\nB;3;46,5\n", ["code", "Column B", "Column C"]),
    ],
)
def test_a_first_look_offers_letters_where_there_are_no_titles(tmp_path, content, titles):
    found = survey(written(tmp_path, content), COLUMNS, ReadOptions())
    assert (found.titles, found.rows[:2]) == (titles, [["A", "2", "45,5"], ["B", "3", "46,5"]])
