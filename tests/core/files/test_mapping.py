"""Files in other people's layouts."""

from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest
import xlsxwriter

from core.files import Column, ReadOptions, Type
from core.files.reader import open_table
from tests.core.files.reading import CODE, DAY, MOMENT, NAME, PRICE, read, refusal, written

TEN_IN_DUBAI = datetime(2016, 7, 13, 6, tzinfo=UTC)
INSTRUMENT = Column("instrument", Type.CODE)


def warnings(folder, content, columns=(CODE,), **options):
    with open_table(written(folder, content), columns, ReadOptions(**options)) as table:
        for _ in range(2):
            list(table.rows())
    return [note for note in table.notes if note.startswith("Warning")]


def test_a_mapped_column_wins_over_one_that_has_our_name(tmp_path):
    content = "Report of 13 July\nSym,price,SETTLE=PX\nA,1,2\n"
    options = {"map": ["sym=code", "Sym=name", "settle=px=Price"], "set": ["day=2016-07-13"]}
    assert read(tmp_path, content, [CODE, NAME, PRICE, DAY], **options) == [
        ("A", "A", Decimal(2), date(2016, 7, 13))
    ]


def test_two_columns_can_swap_names_and_a_value_replaces_a_column(tmp_path):
    swap = ["code=name", "name=code"]
    assert read(tmp_path, "code,name\nA,B\n", [CODE, NAME], map=swap) == [("B", "A")]
    assert read(tmp_path, "code,name\nA,B\n", [CODE, NAME], set=["name=x=y"]) == [("A", "x=y")]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"map": ["Sym"]}, "In --map, 'Sym' is not like 'Their Column=ours'"),
        ({"map": ["Sym=cod"]}, "'cod' is not one of this kind's columns: code, name"),
        ({"map": ["Symb=code"]}, "lacks the column Symb"),
        ({"map": ["Sym=code", "name=code"]}, "both 'Sym' and 'name' are code"),
        ({"map": ["Sym=code", "name="]}, "lacks the column name"),
        ({"map": ["Sym=code"], "set": ["code=A"]}, "code is given a value, and the column 'Sym'"),
        ({"set": ["code=A", "code=B"]}, "code is given two values"),
        ({"set": ["code="]}, "code needs a value"),
        ({"set": ["code=A"], "skip": ["status=x"]}, "lacks the column status"),
        ({"alias": ["CL=DWTI"]}, "names no instrument"),
    ],
)
def test_a_mapping_that_cannot_hold_is_refused(tmp_path, options, cause):
    assert cause in str(refusal(tmp_path, "Sym,name\nA,B\n", [CODE, NAME], **options))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Date,Time\n13/07/2016,10:00\n", {}),
        ("Date,Time\n2016-07-13 00:00:00,10:00:00 AM\n", {}),
        ("Date,Time\n20160713,100000\n", {}),
        ("Date,Time\n42564,0.416666666666667\n", {}),
        ("executed_at,date,date,time\n2016-07-13 10:00,x,y,z\n", {}),
        ("D,T\n13-Jul-16,10:00\n", {"map": ["D=date", "T=time"]}),
        ("At time,On\n10:00,2016-07-13\n", {"map": ["At time=executed_at", "On=executed_at"]}),
        ("On\n2016-07-13\n", {"map": ["On=executed_at"], "set": ["time=10:00"]}),
        ("Time\n06:00\n", {"set": ["date=2016-07-13", "timezone=UTC"]}),
        ("executed_at,TZ\n2016-07-13 11:30,+05:30\n", {"map": ["TZ=timezone"]}),
        ("executed_at\n2016-07-13 10:00+04:00\n", {"set": ["timezone=UTC"]}),
    ],
)
def test_a_moment_comes_in_parts(tmp_path, content, options):
    assert read(tmp_path, content, [MOMENT], **options) == [(TEN_IN_DUBAI,)]


def test_date_and_time_cells_of_a_workbook_are_joined(tmp_path):
    path = tmp_path / "parts.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", "Time"])
        sheet.write_datetime(1, 0, date(2016, 7, 13), book.add_format({"num_format": "dd/mm/yy"}))
        sheet.write_datetime(1, 1, time(10), book.add_format({"num_format": "hh:mm"}))
    assert read(tmp_path, path.read_bytes(), [MOMENT]) == [(TEN_IN_DUBAI,)]


def test_a_missing_part_is_never_made_up(tmp_path):
    assert "has no time of day" in str(refusal(tmp_path, "Date,Time\n2016-07-13,\n", [MOMENT]))
    assert "lacks the column executed_at" in str(
        refusal(tmp_path, "code,Date\nA,2016-07-13\n", [CODE, MOMENT])
    )
    whole = "executed_at\n2016-07-13 10:00\n"
    assert "time has no use here" in str(refusal(tmp_path, whole, [MOMENT], set=["time=11:00"]))


def test_an_alias_replaces_only_a_whole_symbol(tmp_path):
    content = "instrument\nclg20\nCL H0\nCLXG20\nCL-20200121\nFRONT\n"
    found = read(tmp_path, content, [INSTRUMENT], alias=["cl=dwti", "Front=DG-20160727"])
    assert found == [("DWTIG20",), ("DWTI H0",), ("CLXG20",), ("DWTI-20200121",), ("DG-20160727",)]


def test_rows_are_chosen_before_their_cells_are_read(tmp_path):
    content = "code,price,Product\nA,1,CL\nB,null,CL\nC,?,NG\nD,4,gc\n"
    options = {"only": ["product=CL", "Product=GC"], "skip": ["price=NULL"]}
    assert read(tmp_path, content, [CODE, PRICE], **options) == [("A", 1), ("D", 4)]


@pytest.mark.parametrize(
    "title",
    ["status", "Trade Status", "OrdStatus", "trade_type", "TIMEZONE", "Time Zone", "B/S", "Dr/Cr"],
)
def test_an_ignored_column_that_could_matter_is_called_out_once(tmp_path, title):
    (warning,) = warnings(tmp_path, f"code,{title},Comment\nA,x,y\nB,x,y\n")
    assert f"the column {title!r} of file.csv is ignored" in warning
    assert "It says 'x' on line 2 and 1 more." in warning


def test_a_cancelled_row_is_named_first_and_even_when_the_column_is_known(tmp_path):
    rows = [f"A,state {number}" for number in range(200)]
    content = "\n".join(["code,status", *rows, "B,Busted", "C,Cancelled", ""])
    assert "It says 'Busted' on line 202, 'Cancelled' on line 203" in warnings(tmp_path, content)[0]
    assert "'Busted' on line 202" in warnings(tmp_path, content, skip=["status=cancelled"])[0]
    assert warnings(tmp_path, content, map=["status="])
    assert not warnings(tmp_path, content, skip=["status=cancelled", "status=busted"])
    assert not warnings(tmp_path, "code,status\nA,\n")
