"""What a statement asks for, against the figures worked out in `book` and `pools`."""

import io
import re
from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module
from zipfile import ZipFile

import pytest
from django.db import connection

from contracts.holidays import add_holiday
from core import clock
from core.audit_log import Stamp
from margin.collateral.calls import call_intraday, cancel_call
from margin.collateral.models import Due
from margin.collateral.payments import record_payment
from settlement.audit import find_differences
from settlement.models import StatementDue
from settlement.statements import pdf
from tests.banking.payouts.accounts import ROWS
from tests.banking.statements import files
from tests.banking.statements.books import held, load
from tests.margin.collateral.pools import due
from tests.settlement.corrections.correcting import correct
from tests.settlement.test_audit import tamper
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE, add_accounts_that_trade
from tests.web.reading import csv_rows, pdf_pages, rows, sheets, text, texts

OF_7001 = f"statements/7001/{DAY}/"


def pay(house, item, amount=None):
    amount = Decimal(amount or item.outstanding_usd)
    by_staff = {"user": house.user("CLEARING"), "now": clock.now()}
    record_payment(due=item, amount_usd=amount, bank_reference=f"W{item.pk}", **by_staff)


def settle_open_day(house, day=OPEN_DAY):
    house.price(day, GOLD, "1353.00")
    house.price(day, RUPEE, "114.25")
    house.load("spot", f"{day} 23:55,GBP,1.6261")
    house.settle(day)


def records(response, kind):
    header, *lines = csv_rows(response)
    return [dict(zip(header, line, strict=True)) for line in lines if line[0] == kind]


def test_every_format_opens_with_one_total_that_has_calls_and_arrears(book, login, api):
    # The first night's 5.20 and 40,000 are unpaid. Then 706.60, and 12,000 for three more lots.
    dues = [due(kind, "7001", day) for day in (FIRST_DAY, DAY) for kind in ("pay_in", "night_call")]
    quoted = " ".join(each.reference for each in dues)
    deadline = f"{dues[0].due_at.astimezone(clock.DUBAI):%Y-%m-%d %H:%M}"
    member = login("CRU", "7001")

    page = member.get(f"/{OF_7001}")
    assert texts(page, "//main//section[1]//dl/div")[0] == (
        f"House, USD 52,711.80 By {deadline}, Dubai time Quote {quoted}"
    )
    assert [row[5] for row in rows(page, "dues")[:4]] == [
        "5.20",
        "40,000.00",
        "706.60",
        "12,000.00",
    ]
    assert (
        f"To pay House: pay 52,711.80 USD by {deadline}, Dubai time. "
        f"Send one wire, and quote: {quoted} Non-segregated"
    ) in pdf_pages(member.get(f"/{OF_7001}pdf/"))[0]
    workbook = sheets(member.get(f"/{OF_7001}xlsx/"))
    assert list(workbook)[:2] == ["Obligations", "Positions"]
    content = b"".join(member.get(f"/{OF_7001}xlsx/"))
    shown = re.search(rb'activeTab="(\d+)"', ZipFile(io.BytesIO(content)).read("xl/workbook.xml"))
    name, (header, first, *_) = list(workbook.items())[int(shown[1])]
    assert (name, header[4], first[4], first[6]) == ("To pay", "to_pay_usd", 52711.8, quoted)
    opening = dict(zip(*csv_rows(member.get(f"/{OF_7001}csv/"))[:2], strict=True))
    assert (opening["record"], opening["to_pay_usd"]) == ("to_pay", "52711.80")
    assert (opening["payment_reference"], opening["due_at"][:16]) == (quoted, deadline)
    assert opening["net_usd"] == ""
    client = api("CRU", "7001")
    totals = client.get(OF_7001).json()["to_pay"]
    assert (totals[0]["to_pay_usd"], totals[0]["reference"]) == ("52711.80", quoted)
    everything = sum(each.amount_usd for each in Due.objects.filter(clearing_member__code="7001"))
    assert Decimal(client.rows("statements/")[0]["to_pay_usd"]) == everything


@pytest.mark.parametrize(("more_calls", "written"), [(0, files.mt940), (9, files.camt053)])
def test_the_total_paid_with_the_quoted_text_leaves_nothing_due(book, api, more_calls, written):
    asked = {"clearing_member": "7001", "category": "house", "amount_usd": Decimal(100)}
    asked |= {"beyond_shortfall": True, "reason": "A referendum"}
    risk = {"user": book.user("RISK"), "now": clock.now()}
    later = call_intraday(due_at=clock.now() + timedelta(days=5), **asked, **risk)
    for _ in range(more_calls):
        call_intraday(**asked, **risk)
    settle_open_day(book)
    totals = api("CRU", "7001").get(f"statements/7001/{OPEN_DAY}/").json()["to_pay"]
    assert Decimal(totals[0]["to_pay_usd"]) == Decimal("52711.80") + 100 * more_calls
    assert all(len(each["reference"]) <= 140 for each in totals)
    day = "2016-07-14"
    wires = [
        files.Wire(each["to_pay_usd"], f"BANK{n}", each["reference"].lower(), day)
        for n, each in enumerate(totals)
    ]
    book.load("bank-accounts", *ROWS)
    load(book, written(*wires, day=day))
    assert list(Due.objects.outstanding().filter(clearing_member__code="7001")) == [later]
    assert held("suspense") == 0
    assert find_differences() == []
    tamper("accounts_posting", "amount_usd = 2 * amount_usd")
    assert "Nothing explains" in "\n".join(find_differences())


def test_a_pay_out_is_never_deducted(book, api):
    house, *_ = api("CRU", "3001").get(f"statements/3001/{DAY}/").json()["to_pay"]
    assert (house["to_pay_usd"], house["to_receive_usd"]) == ("40005.20", "701.40")


@pytest.fixture
def third_day(book):
    """7001 pays the first night in full and 200 of the second pay-in, and lodges gold."""
    for kind in ("pay_in", "night_call"):
        pay(book, due(kind, "7001"))
    pay(book, due("pay_in", "7001", DAY), "200")
    risk = {"user": book.user("RISK"), "now": clock.now()}
    cancel_call(call=due("night_call", "7001", DAY), reason="Gold is coming", **risk)
    book.load("collateral", f"{OPEN_DAY},7001,house,gold,10")
    extra = {"amount_usd": Decimal(100), "beyond_shortfall": True, "reason": "A referendum"}
    later = clock.now() + timedelta(days=5)
    call_intraday(clearing_member="7001", category="house", due_at=later, **extra, **risk)
    settle_open_day(book)
    return book


def test_cash_rolls_forward_and_the_shortfall_is_what_is_called(third_day, login, api):
    page = login("CRU", "7001").get(f"/statements/7001/{OPEN_DAY}/")
    assert [row[:2] for row in rows(page, "cash")] == [
        ["Opening cash", "-711.80"],
        ["Paid in, less paid out", "205.20"],
        ["Variation margin", "0.00"],
        ["Fees", "0.00"],
        ["Closing cash", "-506.60"],
    ]
    # 10 ounces at 1,353.00, less 17%.
    assert [row[2:] for row in rows(page, "collateral")] == [
        ["0.00", "40,000.00", "40,000.00", "1", "0.00", "40,000.00"],
        ["0.00", "10.00", "10.00", "1,353.00", "17.00", "11,229.90"],
    ]
    margin = ["40,000.00", "11,229.90", "52,000.00", "-770.10"]
    assert [row[1] for row in rows(page, "margin")] == margin
    # The 100 that is called for next week is in no total, and not called again.
    assert [[row[1], *row[5:]] for row in rows(page, "dues")[:3]] == [
        ["Pay-in", "506.60", "", ""],
        ["Night call", "670.10", "", ""],
        ["Intraday call", "", "", "100.00"],
    ]
    statement = api("CRU", "7001").get(f"statements/7001/{OPEN_DAY}/").json()
    assert statement["to_pay"][0]["to_pay_usd"] == "1176.70"
    assert statement["balances"][0]["excess_usd"] == "-770.10"
    assert find_differences() == []


def test_it_reads_the_same_after_payments_corrections_and_holidays(third_day, login):
    member, url = login("CRU", "7001"), f"/statements/7001/{OPEN_DAY}/"

    def issued():
        return csv_rows(member.get(f"{url}csv/")), pdf_pages(member.get(f"{url}pdf/"))

    before = issued()
    assert "paid or changed since" not in text(member.get(url))
    pay(third_day, due("night_call", "7001", OPEN_DAY))
    correct(third_day, OPEN_DAY, GOLD, "1360.00")
    third_day.load("collateral", f"{DAY},7001,house,USD,5")
    stamp = Stamp("test", clock.now())
    add_holiday(calendar="dubai", day=date(2016, 7, 14), name="A holiday", stamp=stamp)
    assert issued() == before
    assert "paid or changed since" in text(member.get(url))


def test_cash_opens_where_it_closed_though_a_payment_s_day_became_a_holiday(book, api):
    pay(book, due("pay_in", "7001"))
    book.load("holidays", f"exchange,{OPEN_DAY}")
    settle_open_day(book, "2016-07-14")
    house = api("CRU", "7001").get("statements/7001/2016-07-14/").json()["balances"][0]
    cash = [house[f"{name}_usd"] for name in ("opening_cash", "payments", "closing_cash")]
    assert cash == ["-711.80", "5.20", "-706.60"]
    assert find_differences() == []


def test_the_upgrade_finds_what_each_run_would_have_kept(third_day):
    def kept():
        names = "day", "due", "outstanding_usd", "due_at", "is_later"
        return list(StatementDue.objects.order_by("day", "due").values_list(*names))

    before = kept()
    tamper("settlement_statementdue", None)
    with connection.cursor() as cursor:
        migration = import_module("settlement.migrations.0005_dues_of_earlier_statements")
        cursor.execute(migration.KEEP_DUES)
    assert kept() == before
    assert len({day for day, *_ in before}) == 3


def test_a_trading_member_has_its_own_and_nothing_of_its_clearer(book, login, api):
    book.load("collateral", f"{OPEN_DAY},3001,house,USD,77777")
    member = login("TRU", "1001")
    assert [row[0] for row in rows(member.get("/statements/own/"))] == [DAY, FIRST_DAY]
    url = f"/statements/1001/{DAY}/"
    page = member.get(url)
    assert [row[:4] for row in rows(page, "obligations")] == [
        ["House", "704.00", "2.60", "701.40"],
        ["Non-segregated", "416.00", "0.52", "415.48"],
    ]
    assert rows(page, "margin") == [["Initial margin", "28,000.00", "4,000.00"]]
    assert [(row[2], *row[6:]) for row in rows(page, "trades")] == [
        ("G2", "Sell", "4", "1,352.00"),
        ("G3", "Buy", "1", "1,357.00"),
        ("G4", "Buy", "1", "1,340.00"),
    ]
    formats = (
        text(page),
        str(csv_rows(member.get(f"{url}csv/"))),
        str(sheets(member.get(f"{url}xlsx/"))),
        str(pdf_pages(member.get(f"{url}pdf/"))),
        api("TRU", "1001").get(url[1:]).content.decode(),
    )
    not_its_own = ("50002", "5001", "81.3", "NV0", "closing_cash", "Closing cash", "xcess")
    for each in formats:
        assert "701.4" in each
        assert [word for word in not_its_own if word in each] == []
    (first,) = records(member.get(f"/statements/1001/{FIRST_DAY}/csv/"), "to_pay")
    assert (first["to_pay_usd"], first["payment_reference"]) == ("5.20", "")


def test_many_trades_are_summed_on_paper_and_all_in_the_files(book, login, api, monkeypatch):
    monkeypatch.setattr(pdf, "MOST_TRADES_PRINTED", 24)
    add_accounts_that_trade(book, 25)
    member, url = login("CRU", "3001"), f"/statements/3001/{OPEN_DAY}/"
    page = member.get(url)
    assert (len(rows(page, "trades")), "These are the first 20" in text(page)) == (20, True)
    # 1 + 2 + ... + 25 lots.
    assert f"{GOLD} 25 325 0 1,353.00 1,353.00" in " ".join(pdf_pages(member.get(f"{url}pdf/")))
    assert len(sheets(member.get(f"{url}xlsx/"))["Trades"]) == 1 + 25
    monkeypatch.setattr("settlement.statements.sheets.MOST_TRADES_IN_A_WORKBOOK", 24)
    summed = sheets(member.get(f"{url}xlsx/"))["Trades summed (all are in CSV)"]
    assert summed[1:] == [[GOLD, 25, 325, 0, 1353, 1353]]
    lots = list(range(1, 26))
    assert [int(row["lots"]) for row in records(member.get(f"{url}csv/"), "trade")] == lots
    listed = api("CRU", "3001").rows(f"{url[1:]}trades/?limit=10")
    assert [row["quantity"] for row in listed] == lots
