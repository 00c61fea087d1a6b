"""A book that holds codes as a spreadsheet spelt them, as release 3e7aaec stored them."""

import pytest
import xlsxwriter

from accounts.models import Account
from clearing.models import Trade
from members.models import User
from tests.fixtures import HEADERS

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
