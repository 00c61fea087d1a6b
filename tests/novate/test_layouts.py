"""Other people's layouts, and Novate's own reports, through `load` and `unload`."""

import io
from datetime import date
from decimal import Decimal

import pytest
from django.core.management import call_command
from django.db import transaction

from accounts.models import Account
from contracts.models import EnteredPrice, RbiRate, SpotRate
from contracts.month_codes import MonthCodes
from core.files.spec import ReadOptions
from core.refusals import Refusal
from tests.fixtures import HEADERS, shared_file

DAY, CRUDE = "2016-07-11", "DWTI-20160719"
SETTLEMENTS = "PRODUCT SYMBOL,CONTRACT MONTH,CONTRACT YEAR,CONTRACT,SETTLE,PT CHG,TRADEDATE"
THEIRS = ("--map", "SETTLE=price", "--map", "TRADEDATE=date", "--set", "reason=Vendor")
AS_CRUDE = (*THEIRS, "--alias", "CL=DWTI")


def entered():
    rows = EnteredPrice.objects.standing().order_by("id")
    return [(str(p.day), p.instrument.name, p.price_ticks, p.reason) for p in rows]


def spots():
    return dict(SpotRate.objects.standing().values_list("currency", "usd_rate"))


def said_by(*args):
    messages = io.StringIO()
    call_command(*args, stdout=io.StringIO(), stderr=messages)
    return messages.getvalue()


def test_a_month_code_gives_the_month_of_delivery(house):
    house.load("instruments", "DS-20160907")
    names = {
        "DWTIQ16": CRUDE,
        "DWTI Q6": CRUDE,
        "DWTIQ2016": CRUDE,
        "DWTIMQ16": "DWTIM-20160719",
        "DWTIM17": "DWTI-20170519",
        "DGQ16": "DG-20160727",
        "DINRN16": "DINR-20160727",
        "DBRCU16": "DBRC-20160728",
        "DSV16": "DS-20160907",
        CRUDE: CRUDE,
    }
    codes, day = MonthCodes(), date(2016, 7, 11)
    assert {code: codes.name_of(code, day) for code in names} == names
    with pytest.raises(Refusal, match="DGU16 is for September 2016, and DG has no contract"):
        codes.name_of("DGU16", day)


@pytest.mark.parametrize("contract", [("--map", "CONTRACT=instrument"), ()])
def test_an_exchanges_settlement_file_loads_and_unloads(house, contract):
    path = house.file("prices", "CL,2,2020,CLG20,60.00,UNCH,12/18/2019", header=SETTLEMENTS)
    refused = house.failure("load", "prices", path, *contract, *THEIRS)
    assert "line 2, column instrument: there is no product CL: give ours with --alias" in refused
    assert "20 as DWTI-20200117" in said_by("load", "prices", path, *contract, *AS_CRUDE)
    assert entered() == [("2019-12-18", "DWTI-20200117", 6000, "Vendor")]
    assert "1 undone" in house.command("unload", "prices", path, "--reason", "Wrong day")
    assert entered() == []


def test_a_mapped_file_corrects_a_settled_day_and_an_edited_copy_unloads_it(house):
    house.trade(f"{DAY} 10:00", "DWTIQ16", 2, "45.00")
    house.settle(DAY)
    row = f"CL,8,2016,CLQ16,45.50,UNCH,{DAY}"
    path, copy = (house.file("prices", *rows, header=SETTLEMENTS) for rows in ([row], ["", row]))
    assert "--correct" in house.failure("load", "prices", path, *AS_CRUDE)
    house.command("load", "prices", path, *AS_CRUDE, "--correct", "The vendor's price")
    assert entered() == [(DAY, CRUDE, 4550, "Vendor")]
    assert "1 undone" in house.command("unload", "prices", copy, *AS_CRUDE, "--reason", "No")


def test_one_file_loaded_with_two_mappings_is_unloaded_one_at_a_time(house):
    path = house.file("prices", f"{CRUDE},45,Vendor", header="instrument,price,reason")
    for day in (DAY, "2016-07-12"):
        house.command("load", "prices", path, "--set", f"date={day}")
    assert "several mappings" in house.failure("unload", "prices", path, "--reason", "No")
    house.command("unload", "prices", path, "--reason", "No", "--set", f"date={DAY}")
    assert [each[0] for each in entered()] == ["2016-07-12"]


def test_a_cancelled_trade_is_called_out_and_can_be_left_out(house):
    rest = "DWTIQ16,1,45,1001,H1,5001,H1,"
    header = HEADERS["trades"].replace("executed_at", "Date,Time") + ",Status"
    rows = (f"A,{DAY},10:00,{rest},Live", f"B,{DAY},10:01,{rest},Cancelled")
    path = house.file("trades", *rows, header=header)
    assert "It says 'Cancelled' on line 3" in said_by("load", "trades", path, "--dry-run")
    assert "Warning" not in said_by("load", "trades", path, "--skip", "status=cancelled")
    assert house.report("positions", DAY, "instrument", "quantity", member="1001") == [(CRUDE, "1")]


@pytest.mark.parametrize(
    "lines",
    [
        ("as_of,EUR,USD/JPY,GBP", f"{DAY} 23:55,1.1,125,"),
        ("Date,Time,EURUSD,JPY", f"{DAY},23:55,1.1,0.008"),
        ("as_of,Pair,Rate", f"{DAY} 23:55,EUR/USD,1.1", f"{DAY} 23:55,USDJPY,125"),
    ],
)
def test_spot_rates_come_as_columns_or_as_pairs(house, lines):
    path, copy = (house.file("spot", *lines[1:], *end, header=lines[0]) for end in ([], [""]))
    assert str(house.load_path("spot", path)) == "2 added, 0 changed, 0 unchanged"
    assert spots() == {"EUR": Decimal("1.1"), "JPY": Decimal("0.008")}
    assert "2 undone" in house.command("unload", "spot", copy, "--reason", "No")


def test_spot_rates_the_wrong_way_up_or_of_another_base_are_refused(house):
    at = f"{DAY} 23:55"
    assert "the wrong way up" in house.refusal("spot", f"{at},104.5", header="as_of,JPY")
    assert "always 1 USD" in house.refusal("spot", f"{at},1.1,0.85", header="as_of,USD,GBP")
    assert "not a pair with USD" in house.refusal("spot", f"{at},EUR/GBP,0.85")
    assert "another value" in house.refusal("spot", f"{at},EUR/USD,1.1", f"{at},EUR,1.2")


def test_rupee_rates_come_as_the_markets_pairs_but_the_yen_must_give_its_units(house):
    header = "date,pair,rate"
    house.load(
        "rbi", f"{DAY},USD/INR,67", f"{DAY},EURINR,74", f"{DAY},100 JPY/INR,66", header=header
    )
    found = dict(RbiRate.objects.values_list("currency", "inr_rate"))
    assert found == {"USD": 67, "EUR": 74, "JPY": Decimal("0.66")}
    exported = house.load("rbi", f"{DAY},JPY,0.66,Stands", header="date,currency,inr_rate,status")
    assert str(exported) == "0 added, 0 changed, 1 unchanged"
    assert "is not a pair" in house.refusal("rbi", f"{DAY},JPY/INR,66", header=header)


def test_a_real_price_history_gives_its_day(house):
    title = "Cushing, OK Crude Oil Future Contract 1 (Dollars per Barrel)"
    options = ReadOptions(
        map=(f"{title}=price",),
        set=("instrument=DWTIK20", "reason=History"),
        only=("Date=2020-04-20",),
    )
    house.load_path("prices", shared_file("data/eia_wti_futures.xls"), options=options)
    assert entered() == [("2020-04-20", "DWTI-20200420", -3763, "History")]


def test_a_mapping_is_refused_for_a_statement_that_has_no_columns(house):
    path = house.file("bank", ":25:ACCOUNT", header=":20:STATEMENT")
    assert "has no columns to map" in house.failure("load", "bank", path, "--skip", "status=x")


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_reports_load_back_into_their_own_book_and_open_another(house, extension):
    def written(name):
        path = house.folder / f"{name}.{extension}"
        house.command("report", name, "--date", DAY, "--format", extension, "--output", path)
        return path

    kinds = ("products", "instruments", "prices", "positions", "bank")
    Account.objects.filter(code="H2").update(code="007")
    with transaction.atomic():
        house.load("products", "DG,=Gold", header="symbol,name")
        house.trade(f"{DAY} 10:00", CRUDE, 1200, "45.10", buyer="1001/007")
        house.trade(f"{DAY} 10:00", "DG-20160727", 3, "1350.50", seller="50002/S1")
        house.load("bank", f"{DAY},1250.50,W1,-A wire", f"{DAY},-20.00,,Charges")
        house.settle(DAY)
        paths = {kind: written(kind) for kind in kinds}
        before = {kind: house.report(kind, DAY) for kind in kinds}
        for kind in ("products", "instruments", "prices", "bank"):
            again = house.load_path(kind, paths[kind])
            assert not again.changed_anything, kind
            assert not [note for note in again.notes if "is ignored, but" in note], kind
        transaction.set_rollback(True)

    for kind in kinds:
        house.load_path(kind, paths[kind])
    for kind in ("products", "positions", "bank"):
        assert house.report(kind, DAY) == before[kind], kind
    for kind, column in (("prices", "price"), ("instruments", "last_trading_day")):
        found = house.report(kind, DAY, "instrument", column)
        assert found == [(row["instrument"], row[column]) for row in before[kind]], kind
