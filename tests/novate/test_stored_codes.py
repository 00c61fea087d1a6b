"""A book that holds codes as a spreadsheet spelt them, as release 3e7aaec stored them."""

import re
from pathlib import Path

import pytest
import xlsxwriter

from accounts.models import Account
from clearing.models import OpenPosition, Trade
from core.models import Load
from core.refusals import Refusal
from members.models import User
from tests.fixtures import HEADERS
from tests.settlement.corrections.slips import Operator

DAY, CRUDE = "2016-07-11", "DWTI-20160719"


def trade(reference, buyer="1001,H1", price=45):
    return f"{reference},{DAY} 10:00,DWTIQ16,2,{price},{buyer},5001,H1,"


def test_an_account_is_found_in_its_stored_spelling_within_its_own_member(house):
    house.load("accounts", "1001,'42.0,Old,house", "1001,42,Other,house", "50002,42,New,house")
    again = house.load("accounts", "1001,42.0,Old,house", "50002,42.0,New,house")
    assert str(again) == "0 added, 0 changed, 2 unchanged"
    house.load("trades", trade("A", "1001,42.0"), trade("B", "50002,42.0"), trade("C", "1001,42"))
    buyers = Trade.objects.order_by("reference").values_list("buy_account__name", flat=True)
    assert list(buyers) == ["Old", "New", "Other"]


def test_positions_and_users_are_found_in_their_stored_spelling(house):
    Account.objects.filter(code="H2").update(code='="007"')
    house.price(DAY, CRUDE, 45)
    house.load("positions", f'{DAY},1001,"=""007""",{CRUDE},2', f"{DAY},5001,H1,{CRUDE},-2")
    assert house.report("positions", DAY, "account", member="1001") == ['\'="007"']
    house.load("users", "'17.0,A trader,1001,TU")
    assert not house.load("users", "17.0,A trader,1001,TU").changed_anything
    assert not User.objects.filter(code="17").exists()


@pytest.mark.parametrize("cell", ["123.0", '"1,234"', "1.23456789012e+11"])
def test_a_trade_is_not_booked_again_under_its_mended_id(house, cell):
    stored = cell.strip('"').upper()
    house.load("trades", trade(f'"\'{stored}"'))
    path = house.file("trades", trade(cell), trade("9.0"))
    assert str(house.load_path("trades", path)) == "1 added, 0 changed, 1 unchanged"
    assert set(Trade.objects.values_list("reference", flat=True)) == {stored, "9"}
    assert "already in use, with another price" in house.refusal("trades", trade(cell, price=46))


def test_a_trade_is_not_booked_again_under_the_id_that_its_cell_shows(house):
    house.load("trades", trade("7"))
    with xlsxwriter.Workbook(path := house.folder / "trades.xlsx") as workbook:
        sheet, padded = workbook.add_worksheet(), workbook.add_format({"num_format": "000"})
        sheet.write_row(0, 0, HEADERS["trades"].split(","))
        for line, number in enumerate((7, 8), 1):
            sheet.write_row(line, 0, trade(number).split(","))
            sheet.write_number(line, 0, number, padded)
    house.load_path("trades", path)
    assert set(Trade.objects.values_list("reference", flat=True)) == {"7", "008"}


CASES = Path(__file__).parents[1] / "core/files/cases"
ROUNDED, ORIGINAL = (CASES / f"id-rounded-by-excel{end}.csv" for end in ("", ".original"))


def standing():
    return sorted(Trade.objects.standing().values_list("reference", flat=True))


@pytest.fixture
def rounded(house, monkeypatch):
    """The release merged the first two fills, and kept no record of the load."""
    house.load("accounts", "1001,C1,A client,house")
    with monkeypatch.context() as patch:
        patch.setattr("novate.loads.UNDOABLE", {})
        wrapped = house.folder / "trades.csv"
        wrapped.write_text(ROUNDED.read_text().replace("\n1.2", "\n'1.2"))
        assert str(house.load_path("trades", wrapped)) == "2 added, 0 changed, 1 unchanged"
    assert not Load.objects.filter(kind="trades").exists()


@pytest.mark.parametrize("unloaded", [ROUNDED, ORIGINAL])
@pytest.mark.parametrize("is_settled", [False, True])
def test_the_original_of_rounded_ids_is_refused_with_a_way_that_works(
    house, rounded, unloaded, is_settled
):
    late = {"correction": "The IDs were rounded"} if is_settled else {}
    if is_settled:
        house.price(DAY, CRUDE, 45)
        house.settle(DAY)
    with pytest.raises(Refusal) as refusal:
        house.load_path("trades", ORIGINAL, **late)
    stored = [re.search(r"stored already as (\S+),", each)[1] for each in refusal.value.details]
    assert stored == ["1.23457E+11", "1.23457E+11", "1.23458E+11"]
    assert "`unload trades`" in refusal.value.details[0]

    assert Operator(house).unload("trades", unloaded).undone == 2
    house.load_path("trades", ORIGINAL, **late)
    assert standing() == ["123456789012", "123456789013", "123458000001"]
    assert sorted(OpenPosition.objects.values_list("net", flat=True)) == [-6, 6]
    assert "rounded by a spreadsheet" in house.refusal("trades", trade("1.23457E+11"))


@pytest.mark.parametrize(
    ("stored", "own"),
    [
        ("1,23457E+11", "123456789012"),
        ("1E+11", "100000000001"),
        ("1.23456789012345E+15", "1234567890123459"),
        ("42.0", "42"),
        ("7", "007"),
    ],
)
def test_so_is_any_other_id_that_a_spreadsheet_spoilt(house, stored, own):
    house.load("trades", trade(f'"\'{stored}"'))
    with_seconds = trade(own).replace("10:00", "10:00:59")
    assert f"stored already as {stored}," in house.refusal("trades", with_seconds)


def test_a_trade_that_only_resembles_a_rounded_one_is_booked(house, rounded):
    house.load("trades", trade("'1.23457E+12"))
    later = trade("1234567890124").replace("10:00", "10:01")
    others = trade("1234567890123", price=46), later, trade("1234575000001")
    assert str(house.load("trades", *others)) == "3 added, 0 changed, 0 unchanged"


def test_a_book_that_has_both_is_told_so_and_keeps_the_true_one(house):
    path = house.file("trades", trade("123456789012"))
    house.load_path("trades", path)
    house.load("trades", trade("'1.23457E+11"))
    assert (
        "123456789012 as 1.23457E+11, and so count twice"
        in house.load_path("trades", path).notes[-1]
    )
    Operator(house).unload("trades", house.file("trades", trade("1.23457E+11")))
    assert standing() == ["123456789012"]


LONG = "1234567890123456"


def warnings(outcome):
    return [note for note in outcome.notes if "spreadsheet" in note]


@pytest.mark.parametrize(
    ("first", "second", "true"),
    [
        ("1234567890123450", LONG, LONG),
        ("1234567890123460", LONG, LONG),
        (LONG, "1234567890123450", LONG),
        (LONG, "1234567890123460", LONG),
        ("007", "7", "007"),
    ],
)
def test_an_id_that_may_be_a_stored_one_shortened_brings_a_warning(house, first, second, true):
    paths = {each: house.file("trades", trade(each)) for each in (first, second)}
    assert warnings(house.load_path("trades", paths[first])) == []
    (warning,) = warnings(house.load_path("trades", paths[second]))
    assert warning.startswith(f"Warning: 1 trade(s) may now count twice. {second} on line 2 has")
    assert f"accounts of {first}," in warning
    del paths[true]
    Operator(house).unload("trades", *paths.values())
    assert standing() == [true]


def test_long_ids_that_all_end_in_zeros_bring_a_warning(house):
    rows = trade("12345678901234500"), trade("12345678901234500")
    (warning,) = warnings(house.load("trades", *rows))
    assert "has only zeros after its first 15 digits" in warning


def test_long_ids_in_a_row_bring_none(house):
    fills = [trade(f"12345678901234500{n}") for n in range(3)]
    for rows in (fills, fills, [trade("123456789012345003", price=46)]):
        assert warnings(house.load("trades", *rows)) == []
