import pytest

from core.files import Column, Type
from tests.core.files.reading import CODE, NAME, faults, notes, read, refusal, values

ARABIC = "بنك الإمارات دبي الوطني"
WESTERN = "Société Générale \u2013 Müller"


def members(name):
    return f"code,name\r\nA1,{name}\r\n"


def test_codes_are_trimmed_and_upper_cased_but_otherwise_as_typed(tmp_path):
    typed = (" dg-1 ", "007", "10.5", "1e5", "\u200fa1\xa0")
    assert values(tmp_path, CODE, *typed) == ["DG-1", "007", "10.5", "1E5", "A1"]


def test_text_is_normalised(tmp_path):
    assert values(tmp_path, NAME, " Cafe\u0301\xa0Noir ") == ["Café Noir"]


def test_bad_text(tmp_path):
    assert faults(tmp_path, Column("code", Type.CODE, max_length=3), "A\tB", "", "ABCD") == [
        r"line 2, column code: 'A\tB' contains a control character",
        "line 3, column code: is empty",
        "line 4, column code: 'ABCD' is longer than 3 characters",
    ]
    assert faults(tmp_path, NAME, "a long name\0!") == [
        r"line 2, column name: 'a long name\x00!' contains a control character"
    ]


def test_flags(tmp_path):
    flag = Column("bank", Type.FLAG)
    assert values(tmp_path, flag, "Yes", "y", "TRUE", "1") == [True] * 4
    assert values(tmp_path, flag, "No", "N", "false", "0") == [False] * 4
    assert faults(tmp_path, flag, "2") == ["line 2, column bank: '2' is not yes or no"]


@pytest.mark.parametrize("kind", Type)
def test_blank_and_absent_cells_are_none(tmp_path, kind):
    columns = [CODE, Column("blank", kind, blank=True), Column("absent", kind, optional=True)]
    assert read(tmp_path, "code,blank\nA, \n", columns) == [("A", None, None)]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1256"]
)
def test_arabic_in_any_encoding(tmp_path, encoding):
    assert read(tmp_path, members(ARABIC).encode(encoding), [NAME]) == [(ARABIC,)]


def test_a_guessed_code_page_is_noted(tmp_path):
    content = members(WESTERN).encode("cp1252")
    assert read(tmp_path, content, [NAME]) == [(WESTERN,)]
    [note] = notes(tmp_path, content, [CODE, NAME])
    assert "cp1252" in note


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Московская биржа", "cp1251"),
        ("СБЕРБАНК РОССИИ", "cp1251"),
        ("Giełda Łódź", "cp1250"),
        ("Dvořák", "cp1250"),
        ("Şişli Bank", "cp1254"),
        ("Τράπεζα Πειραιώς", "cp1253"),
        ("בנק לאומי", "cp1255"),
        ("中国银行", "gbk"),
        (WESTERN, "mac_roman"),
    ],
)
def test_other_code_pages_need_the_option(tmp_path, name, encoding):
    content = members(name).encode(encoding)
    refused = refusal(tmp_path, content, [NAME])
    assert refused.code == "unknown_encoding"
    assert "--encoding" in refused.message
    assert refused.details[0].startswith("line 2:")
    assert read(tmp_path, content, [NAME], encoding=encoding) == [(name,)]


@pytest.mark.parametrize("encoding", ["klingon", "hex", "utf-16"])
def test_a_wrong_encoding_option(tmp_path, encoding):
    assert refusal(tmp_path, members("x"), [NAME], encoding=encoding).code == "unknown_encoding"


def test_a_stray_byte_in_utf8_is_a_named_line(tmp_path):
    [fault] = refusal(tmp_path, members(WESTERN).encode() + b"A2,Caf\xe9\n", [NAME]).details
    assert fault.startswith("line 3, column name: 'Caf\ufffd' has a byte")
