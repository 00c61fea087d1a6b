"""What a file says beside its figures, and what a spreadsheet left in place of a code."""

import pytest
import xlsxwriter

from accounts.models import CollateralDeposit
from contracts.models import SpotRate
from core.files import Column, ReadOptions, Type
from core.files.reader import open_table
from core.refusals import Refusal
from tests.core.files.reading import CODE, MOMENT, faults, notes, written
from tests.fixtures import HEADERS

DAY = "2016-07-11"
AT, COLUMNS = f"{DAY} 10:00", [CODE, MOMENT, Column("amount", Type.NUMBER)]
HEADER, ROW = "code,executed_at,amount", f"A,{AT},5"


def warnings(folder, lines, **options):
    with open_table(written(folder, "\n".join(lines)), COLUMNS, ReadOptions(**options)) as table:
        return [note for note in table.notes if note.startswith("Warning")]


@pytest.mark.parametrize(
    ("lines", "options", "said"),
    [
        (["code,Time (UTC),amount", ROW], {"map": ["Time (UTC)=executed_at"]}, "as Dubai's"),
        (["code,executed_at,USD 000s", ROW], {"map": ["USD 000s=amount"]}, "as they stand"),
        (["code,executed_at,Sum (EUR)", ROW], {"map": ["Sum (EUR)=amount"]}, "as they stand"),
        (["All times are UTC", HEADER, ROW], {}, "line 1 of file.csv says 'All times are UTC'"),
        ([HEADER, ROW, "Note: in thousands"], {}, "line 3 of file.csv says"),
        ([HEADER, ROW, "*** Cancelled trades ***", HEADER, ROW], {}, "Every row loads"),
        ([f"{HEADER},Comments", f"{ROW},CANCELLED"], {}, "It says 'CANCELLED' on line 2"),
        ([HEADER, ROW], {"set": ["code=B"]}, "Every row is given 'B' instead"),
    ],
)
def test_words_that_could_change_the_meaning_are_called_out(tmp_path, lines, options, said):
    (warning,) = warnings(tmp_path, lines, **options)
    assert said in warning


def test_words_that_are_heeded_or_harmless_are_not(tmp_path):
    lines = ["All times are UTC", f"{HEADER},Comments", f"{ROW},By phone", ",,,Checked"]
    assert warnings(tmp_path, lines, set=["timezone=UTC", "code=a"]) == []


def test_an_error_is_no_code_and_a_date_is_doubted(tmp_path):
    assert len(faults(tmp_path, CODE, "#N/A", "#REF!", "####", "#12")) == 3
    assert "made into a date" in notes(tmp_path, "code\n01-Mar\n", [CODE])[0]


def test_a_cell_that_shows_another_currency_is_refused(house):
    def sheet(number_format):
        with xlsxwriter.Workbook(path := house.folder / "prices.xlsx") as workbook:
            page = workbook.add_worksheet()
            page.write_row(0, 0, HEADERS["prices"].split(","))
            page.write_row(1, 0, [DAY, "DWTIQ16", "", "Vendor"])
            page.write_number(1, 2, 45.1, workbook.add_format({"num_format": number_format}))
        return path

    with pytest.raises(Refusal, match="it is written in EUR, but DWTI is in USD"):
        house.load_path("prices", sheet("[$€-2] #,##0.00"))
    assert house.load_path("prices", sheet("[$$-409]#,##0.00")).changed_anything


def test_a_gap_is_neither_a_reference_nor_a_rate(house):
    rows = (f"2016-07-{day},3001,house,USD,500,N/A" for day in (11, 12))
    house.load("collateral", *rows, header=f"{HEADERS['collateral']},reference")
    assert list(CollateralDeposit.objects.values_list("amount", "reference")) == [(500, "")] * 2
    house.load("spot", f"{AT},1.1,N/A", header="as_of,EUR,GBP")
    assert SpotRate.objects.get().currency == "EUR"


def test_a_saved_mapping_does_not_keep_one_files_date(house, api):
    mapping = {"kind": "prices", "name": "V", "set": ["reason=Vendor", f"Date={DAY}"]}
    api("CLEARING").send("mappings/", mapping)
    path = house.file("prices", "DWTIQ16,45", header="instrument,price")
    assert "lacks the column date" in house.failure("load", "prices", path, "--mapping", "V")
    assert "1 added" in house.command("load", "prices", path, "--mapping=V", f"--set=date={DAY}")
