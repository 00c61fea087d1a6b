"""Files as people bring them, loaded whole. Those with slips in their figures are in witnesses/."""

import gzip
import io
import zipfile
from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from accounts.models import Account, CollateralDeposit
from banking.statements.formats.parsed import tidy
from clearing.models import Trade
from contracts.models import ClosingQuote, EnteredPrice, Holiday, RbiRate, SpotRate
from core.refusals import Refusal
from members.models import User
from tests.banking.payouts.accounts import HOUSE_IBAN
from tests.banking.statements.files import Wire, camt053, saved
from tests.fixtures import HEADERS

CASES = Path(__file__).parent / "cases"
OIL, DAY = "DWTI-20160719", "2016-07-11"


@pytest.fixture
def load(house):
    house.load_path("members", CASES / "setup-members.csv")
    house.load_path("accounts", CASES / "setup-accounts.csv")
    return lambda kind, name: house.load_path(kind, CASES / name)


def refused(load, kind, name):
    with pytest.raises(Refusal) as caught:
        load(kind, name)
    return str(caught.value)


def stored(model, *columns):
    return list(model.objects.order_by("pk").values_list(*columns, flat=len(columns) == 1))


def test_rounded_ids_are_refused_and_the_original_is_booked_once(load):
    refusal = refused(load, "trades", "id-rounded-by-excel.csv")
    assert "3 bad rows" in refusal
    assert "line 2, column trade_id: '1.23457E+11' was rounded by a spreadsheet" in refusal
    load("trades", "id-rounded-by-excel.original.csv")
    assert stored(Trade, "reference") == ["123456789012", "123456789013", "123458000001"]


def test_a_rounded_account_code_is_refused_and_one_with_a_point_is_its_digits(load, house):
    refusal = refused(load, "accounts", "account-code-rounded-by-excel.csv")
    assert "1 bad row" in refusal
    assert "line 2, column code: '1.20816E+15' was rounded" in refusal
    (note,) = house.load("accounts", "1001,42.0,Float client,segregated").notes
    assert "'42.0' is a code written as a number" in note
    assert Account.objects.get(name="Float client").code == "42"


def test_a_cell_that_shows_zeros_books_to_the_account_with_zeros(load):
    load("trades", "account-zeros-in-number-format.xlsx")
    assert stored(Trade, "buy_account__code") == ["007"]


def test_spoilt_dates_are_refused(load):
    swapped = refused(load, "trades", "day-month-half-swapped.xlsx")
    assert "line 3, column executed_at: text dates and date cells disagree" in swapped
    assert "is 2016-09-08, but may have been 2016-08-09" in swapped


def test_a_date_cell_is_not_midnight(load):
    refusal = refused(load, "trades", "date-cell-taken-as-midnight.xlsx")
    assert "line 2, column executed_at: '2016-07-11' has no time of day" in refusal


def test_rates(load):
    load("rbi", "plain-serial-in-1904-workbook.xlsx")
    assert stored(RbiRate, "day", "inr_rate") == [(date(2016, 7, 12), Decimal("67.1462"))]
    load("rbi", "rbi-current-header.xls")
    latest = RbiRate.objects.filter(day=date(2026, 12, 23)).values_list("currency", "inr_rate")
    expected = {"USD": "90.1", "GBP": "120.2", "EUR": "105.3", "JPY": "0.584"}
    assert dict(latest) == {currency: Decimal(rate) for currency, rate in expected.items()}
    (note,) = load("spot", "rate-too-many-places.xlsx").notes
    assert "was rounded to 10 places" in note
    assert stored(SpotRate, "usd_rate") == [Decimal("0.0097276265")]


@pytest.mark.parametrize("name", ["total-row.csv", "total-row.xlsx"])
def test_a_total_is_passed_over(load, name):
    assert load("trades", name).notes == [
        f"Line 4 of {name} was passed over: it is a total, and agrees with the rows."
    ]
    assert stored(Trade, "reference", "lots") == [("T1", 2), ("T2", 2)]


def test_a_total_that_disagrees_refuses_the_file(house):
    refusal = house.refusal("trades", house.trade_row(f"{DAY} 10:00", OIL, 2, 45), "Total,,,4,,,,,")
    assert "line 3, column quantity: the total is 4, but the rows add up to 2" in refusal
    assert not Trade.objects.exists()


def test_a_price_may_have_the_sign_of_its_own_currency(load, house):
    load("trades", "currency-sign-price.csv")
    assert stored(Trade, "price_ticks") == [4500]
    house.load("prices", f"{DAY},{OIL},45.10 USD,Poll", f"{DAY},DICO-20160719,₹3000,Poll")
    assert stored(EnteredPrice, "price_ticks") == [4510, 3000]


@pytest.mark.parametrize(
    ("kind", "row", "cause"),
    [
        ("trades", f"T,{DAY} 10:00,{OIL},2,€45,1001,H1,5001,H1,", "in EUR, but DWTI is in USD"),
        ("prices", f"{DAY},DICO-20160719,$45,Poll", "in USD, but DICO is in INR"),
        ("quotes", f"{DAY},{OIL},$45,1,£46,1", "column ask: it is written in GBP"),
        ("base-prices", f"{OIL},AED 45", "in AED, but DWTI is in USD"),
        ("spot", f"{DAY} 10:00,EUR,€0.9", "is in EUR, but this column is in USD"),
        ("rbi", f"{DAY},€1.1,,", "is in EUR, but this column is in INR"),
        ("collateral", f"{DAY},3001,house,gold,$5000", "the asset gold is in troy ounces"),
        ("collateral", f"{DAY},3001,house,aed,$5000", "in USD, but the asset AED is in AED"),
        ("default-fund", f"{DAY},3001,Dhs 5000", "is in AED, but this column is in USD"),
    ],
)
def test_another_currencys_sign_is_refused(house, kind, row, cause):
    assert cause in house.refusal(kind, row)


def test_a_products_amounts_are_in_its_currency_and_its_fees_in_dollars(house):
    header = "symbol,effective_from,initial_margin,clearing_fee"
    assert house.load("products", "DICO,2030-01-01,$900,$0.10", header=header).changed_anything
    assert "margin is in USD" in house.refusal("products", "DICO,2031-01-01,₹900,", header=header)


def test_timestamps_as_other_systems_spell_them(load):
    notes = load("trades", "timestamp-spellings.csv").notes
    at_ten = datetime(2016, 7, 11, 6, tzinfo=UTC)
    assert dict(stored(Trade, "reference", "executed_at")) == {
        "T1": at_ten.replace(microsecond=123_000),
        **dict.fromkeys(("T2", "T3", "T4"), at_ten),
        "T5": datetime(2016, 7, 13, 11, tzinfo=UTC),
    }
    assert "'20160711-06:00:00.123' is spelt as in FIX, and was read as UTC" in notes[0]


def test_a_dash_is_no_bid(load):
    load("quotes", "dash-for-no-bid.csv")
    assert stored(ClosingQuote, "bid_ticks", "bid_lots", "ask_ticks") == [(None, None, 4510)]


def test_two_holidays_on_one_day_are_one_with_both_names(load):
    load("holidays", "two-holidays-one-day.csv")
    holiday = Holiday.objects.get(calendar="mumbai", date=date(2026, 5, 1))
    assert holiday.name == "Maharashtra Day / Buddha Pournima"
    assert not load("holidays", "two-holidays-one-day.csv").changed_anything


def test_an_xml_spreadsheet(load):
    load("trades", "xml-spreadsheet-called-empty.xls")
    assert stored(Trade, "reference", "lots", "price_ticks") == [("T1", 2, 4500)]


def test_equal_deposits_are_both_credited(load):
    load("collateral", "equal-deposits-merged.csv")
    assert stored(CollateralDeposit, "amount") == [500_000, 500_000]


def test_a_packed_file_is_undone_by_the_file_inside(house, tmp_path):
    plain = house.file("trades", house.trade_row(f"{DAY} 10:00", OIL, 2, 45))
    house.load_path("trades", saved(tmp_path, gzip.compress(plain.read_bytes())))
    assert "1 undone" in house.command("unload", "trades", plain, "--reason", "Sent twice")


def test_a_bank_statement_may_be_packed_and_its_signs_name_its_currency(house, tmp_path):
    house.load("bank-accounts", f",,{HOUSE_IBAN},,The House")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("camt.xml", camt053(Wire("5", "W1", day=DAY), day=DAY))
    assert str(house.load_path("bank", saved(tmp_path, packed.getvalue()))).startswith("1 added")
    assert str(house.load("bank", f"{DAY},$7.00,W2,")).startswith("1 added")
    assert "EUR" in house.refusal("bank", f"{DAY},€7.00,W3,")
    header = HEADERS["bank"] + ",currency"
    assert "written in EUR" in house.refusal("bank", f"{DAY},€7.00,W3,,USD", header=header)


def test_a_banks_balances_and_total_are_not_wires(house):
    house.load("bank-accounts", f",,{HOUSE_IBAN},,The House")
    rows = (
        f"{DAY},100,,Opening balance",
        f"{DAY},5,W1,Total Energies",
        f"{DAY},105,,Closing Balance",
    )
    assert "the total is 6, but the rows add up to 5" in house.refusal(
        "bank", *rows, f"{DAY},6,,Total"
    )
    outcome = house.load("bank", *rows, f"{DAY},5,,Total")
    assert str(outcome).startswith("1 added")
    assert sum("was passed over" in note for note in outcome.notes) == 3


def test_roles_as_they_are_typed(house):
    house.load("users", "ANN,Ann Example,1001,\uff34\uff32\uff35; MA.")
    assert sorted(User.objects.get(code="ANN").roles) == ["MA", "TRU"]


def test_accents_in_a_banks_text_are_composed_in_every_format():
    assert tidy("Cafe\u0301\n", "Noir") == "Caf\xe9 Noir"
