import pytest

from core.files import Column, Type
from tests.core.files.reading import CODE, DAY, LOTS, NAME, PRICE, notes, read, refusal
from tests.core.files.test_workbooks import xlsx

COLUMNS = [CODE, DAY, LOTS, PRICE]
ROWS = "code,day,lots,price\nA,2024-01-31,2,1.5\nB,2024-01-31,3,2.5\n"


def as_workbook(content):
    return xlsx(One=[line.split(",") for line in content.splitlines()])


either_format = pytest.mark.parametrize("saved", [str, as_workbook])


@either_format
@pytest.mark.parametrize(
    "ending",
    [
        *("Total,,5,", "GRAND TOTAL:,,5,4", ",Totals,5,2.1", ",,5,", "الإجمالي,,5,"),
        *("Total (USD),2 trades,5", "TRAILER,000002", "(2 rows)", "Record count: 2"),
        *("*** End of report ***", "Generated on Jan 31, 2024", "-----", "```", "EOF"),
        *("code,day,lots,price", ",,5,Total"),
    ],
)
def test_what_follows_the_rows_is_passed_over_with_a_note(tmp_path, saved, ending):
    content = saved(f"{ROWS}{ending}\n")
    assert [row[0] for row in read(tmp_path, content, COLUMNS)] == ["A", "B"]
    (note,) = notes(tmp_path, content, COLUMNS)
    assert note.startswith("Line 4 of file.csv was passed over")


@either_format
@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("Total,,6,", "column lots: the total is 6, but the rows add up to 5"),
        ("Total,,5,9", "column price: the total is 9, but the rows add up to 4.0"),
        ("TRAILER,3", "it counts 3 rows, but there are 2"),
        ("Total,3 trades,5,", "it counts 3 rows, but there are 2"),
        (",,3,", "it has only figures, like a total of 3, but the rows add up to 5"),
        (",,,2", "it has only figures, like a total of 2"),
        # Rows that were cut short or mistyped.
        ("C,,,", "is empty"),
        ("T,2024-01-31,,", "is empty"),
        ("TOTAL,31 Jan 2024,5,", "is empty"),
        ("Note 7,,5,2", "is empty"),
    ],
)
def test_what_disagrees_or_may_be_data_refuses_the_file(tmp_path, saved, ending, cause):
    fault = refusal(tmp_path, saved(f"{ROWS}{ending}\n"), COLUMNS).details[0]
    assert fault.startswith("line 4")
    assert cause in fault


def test_subtotals_are_of_their_own_rows(tmp_path):
    content = f"{ROWS}Subtotal,,5,\nC,2024-01-31,7,1\nC Total,,7,\nGrand Total,,12,\n"
    assert len(read(tmp_path, content, COLUMNS)) == 3
    (fault,) = refusal(tmp_path, content.replace("Total,,7", "Total,,8"), COLUMNS).details
    assert fault.startswith("line 6")


def test_a_total_counts_the_rows_of_every_batch(tmp_path):
    content = "code;name;lots\n" + f"A;{'a' * 200};2\n" * 15_000
    assert len(read(tmp_path, content + "Total;;30.000\n", [CODE, NAME, LOTS])) == 15_000


def test_data_that_only_sounds_like_a_total_is_data(tmp_path):
    content = "code,name\nTOTAL,Total Energies\nEND,End of Line Ltd\nSum,5\n"
    assert [code for code, _ in read(tmp_path, content, [CODE, NAME])] == ["TOTAL", "END", "SUM"]


def test_a_total_where_a_row_needs_little(tmp_path):
    columns = [Column("instrument", Type.CODE), PRICE]
    assert len(read(tmp_path, "instrument,price\nA,1\nB,2\nTotal,3\n", columns)) == 2
    assert len(read(tmp_path, "code,price\nA,1\nTOTAL,2\nTotal,3\n", [CODE, PRICE])) == 2
    columns = [DAY, Column("usd", Type.NUMBER, optional=True)]
    assert len(read(tmp_path, "day,usd\n2024-01-31,83\nSource: the bank,\n", columns)) == 1
    assert refusal(tmp_path, "day,usd\n* 2024-01-31,83\n", columns).code == "bad_rows"
