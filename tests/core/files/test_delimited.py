import csv
import io
import random
from decimal import Decimal

import pytest

from core.files import Column, Type
from core.files.source import CHUNK_BYTES
from tests.core.files.reading import CODE, DAY, NAME, PRICE, notes, numbered, read, refusal

COLUMNS = [CODE, PRICE]


@pytest.mark.parametrize(
    "content",
    [
        "code,price\nA,1.5\nB,2",
        "code\tprice\r\nA\t1.5\r\nB\t2\r\n",
        "code;price\rA;1,5\rB;2\r",
        "sep=|\ncode|price\r\nA|1.5\rB|2\n\x1a",
        '\ufeff"code","price"\n"A","1.5"\n"B","2"\n',
        'code, price\nA, "1.5"\nB , 2\n',
        "code,price,,\nA,1.5,,\nB,2,,\n",
        "code,price\nA,1.5,\nB,2\n",
        "code,price,remark\nA,1.5\nB,2\n",
        ",Price,CODE\n,1.5,a\n,,\n\n,2,b\n",
        '"Prices; draft\nCode,7\n\ncode,price\nA,1.5\n  \nB,2\n\n',
    ],
)
def test_every_layout_gives_the_same_rows(tmp_path, content):
    assert read(tmp_path, content, COLUMNS) == [("A", Decimal("1.5")), ("B", 2)]


@pytest.mark.parametrize("title", ["Trade ID", "trade-id", " TRADE_ID ", '"Trade\nId"', "Deal"])
def test_header_spellings(tmp_path, title):
    column = Column("trade_id", Type.CODE, aliases=("deal",))
    assert read(tmp_path, f"{title},x\nT1,\n", [column]) == [("T1",)]


def test_a_caption_is_not_the_header(tmp_path):
    columns = [DAY, Column("usd", Type.NUMBER, optional=True)]
    assert list(numbered(tmp_path, "Day,2024-01-01\nDay,USD\n2024-01-02,83\n", columns)) == [3]
    assert list(numbered(tmp_path, "Day,2024-01-01\nDay,EUR\n2024-01-02,91\n", columns)) == [3]


def test_what_was_passed_over_is_noted(tmp_path):
    assert notes(tmp_path, "Prices\ncode,price,Remark\n", COLUMNS) == [
        "file.csv was read from its header on line 2.",
        "Columns of file.csv ignored: 'Remark'.",
    ]


def test_a_header_alone_gives_no_rows(tmp_path):
    assert read(tmp_path, "code,price", COLUMNS) == []
    assert read(tmp_path, "code,price\n\n,\n", COLUMNS) == []


def test_lines_are_those_of_an_editor(tmp_path):
    content = 'Members\n\ncode,name\nA,"two\r\nlines"\n\nB,one\n'
    assert numbered(tmp_path, content, [NAME]) == {4: ("two\nlines",), 7: ("one",)}


def test_rows_of_the_wrong_width(tmp_path):
    assert refusal(tmp_path, "code,price\nA,1,234\nB\nC,3\n", COLUMNS).details == [
        "line 2: the header has 2 fields, but this row has 3",
        "line 3: the header has 2 fields, but this row has 1",
    ]


def test_stray_quotes_do_not_swallow_rows(tmp_path):
    content = 'code,remark\nA,"open\nB,\nC,"again\n'
    assert refusal(tmp_path, content, [CODE]).details == [
        "line 2: a stray quote joins it to line 4"
    ]


@pytest.mark.parametrize("rows_after", [0, 1, 100_000])
def test_an_unclosed_quote_names_its_line(tmp_path, rows_after):
    refused = refusal(tmp_path, 'code,name\nA,a\nB,"b\n' + "C,c\n" * rows_after, [CODE, NAME])
    assert (refused.code, refused.message[:6]) == ("unclosed_quote", "Line 3")


@pytest.mark.parametrize("shift", range(12))
def test_a_chunk_may_end_anywhere_in_a_record(tmp_path, shift):
    filler = b"F,f," + b"x" * 1018 + b"\r\n"
    count = CHUNK_BYTES // len(filler) - 1
    top = b"code,name,x\r\n" + filler * count
    top += b"F,f,".ljust(CHUNK_BYTES - len(top) - shift - 2, b"x") + b"\r\n"
    rows = numbered(tmp_path, top + 'A,"é\r\nb",\r\nB,c,\r\n'.encode(), [NAME])
    assert list(rows.items())[-2:] == [(count + 3, ("é\nb",)), (count + 5, ("c",))]


@pytest.mark.parametrize("seed", range(30))
def test_whatever_the_csv_module_writes_is_read_back(tmp_path, seed):
    chance = random.Random(seed)
    alphabet = chance.choice(['a,;"é\t ', 'a,"\n', "ab"])
    names = [f"<{''.join(chance.choices(alphabet, k=5))}>" for _ in range(20)]
    content = io.StringIO()
    writer = csv.writer(content, delimiter=chance.choice(",;\t"), quoting=chance.choice([0, 1]))
    writer.writerows([("code", "name"), *(("A", name) for name in names)])
    assert read(tmp_path, content.getvalue(), [CODE, NAME]) == [("A", name) for name in names]
