"""Money is credited once. 3001 house owes a call of 40,000 and a pay-in of 5.20."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from decimal import Decimal as D
from itertools import permutations
from threading import Barrier

import pytest
from django.core.management import CommandError
from django.db import connection

from accounts import ledger
from approvals.services import approve
from core import clock
from core.refusals import Refusal
from margin.collateral import wires
from margin.collateral.dues import open_due
from margin.collateral.models import DueKind
from margin.collateral.payments import record_payment, reverse_payment
from margin.collateral.request_kinds import Deposit
from members.models import Member
from settlement.audit import find_differences
from tests.approvals.controls import turn_on
from tests.margin.collateral.pools import (
    ask,
    balances,
    by_staff,
    deposits_file,
    due,
    lodge,
    standing,
)
from tests.unloading.slips import in_a_twin, run, unload
from tests.web.book import OPEN_DAY

HOUSE = f"{OPEN_DAY},3001,house,USD"


def pay(book, kind, amount, reference="W1", **more):
    paid = {"amount_usd": D(amount), "bank_reference": reference, **more}
    return record_payment(due=due(kind), **paid, **by_staff(book))


def test_one_wire_by_any_two_roads_is_credited_once(book, tmp_path):
    def load(row):
        told = run("load", "collateral", deposits_file(tmp_path, row))
        return "adds nothing" not in told

    roads = [
        lambda: lodge(book, 40000, reference="FT 2016 a"),
        lambda: lodge(book, 40000, category="segregated", reference="ft2016A"),
        lambda: pay(book, "night_call", 40000, "ft\u00a02016  A"),
        lambda: load(f"{OPEN_DAY},3001,non-segregated,USD,40000,FT2016 A"),
    ]

    def is_credited(road):
        try:
            return bool(road())
        except Refusal as refusal:
            if refusal.code != "already_credited":
                raise
        return False

    def bank_after(first, second):
        assert (is_credited(first), is_credited(second)) == (True, False)
        return balances("bank")

    for pair in permutations(roads, 2):
        assert in_a_twin(lambda pair=pair: bank_after(*pair)) == [-40000]


def test_a_stated_wire_is_split_up_to_its_amount(book):
    lodge(book, 10000)
    with pytest.raises(Refusal, match=r"10,000\.00 lodged as house.*amount of the whole wire"):
        pay(book, "night_call", 30000)
    with pytest.raises(Refusal, match=r"for 39,999\.99, with 29,999\.99 left"):
        pay(book, "night_call", 30000, wire_usd=D("39999.99"))
    payment = pay(book, "night_call", 30000, wire_usd=D(40005))
    with pytest.raises(Refusal, match=r"5\.00 left"):
        pay(book, "pay_in", "5.20")
    with pytest.raises(Refusal, match=r"known to be for 40,005\.00"):
        lodge(book, 7, wire_amount=D(90000))
    # The amount was mistyped, and goes with the payment that stated it.
    reverse_payment(payment=payment, reason="A slip", **by_staff(book))
    pay(book, "night_call", 30000, wire_usd=D("40005.20"))
    pay(book, "pay_in", "5.20")
    assert balances("bank", "3001 house collateral") == [D("-40005.20"), 40000]
    assert find_differences() == []


def test_the_banks_amount_limits_even_payments_of_several_dues(book, monkeypatch):
    pay(book, "night_call", 40000)
    assert in_a_twin(lambda: pay(book, "pay_in", "5.20"))
    monkeypatch.setattr(wires, "WIRE_AMOUNTS", [lambda member, key: {"W1": D(40000)}.get(key)])
    with pytest.raises(Refusal, match=r"0\.00 left"):
        pay(book, "pay_in", "5.20", "w 1")
    theirs = {"due": due("pay_in", "7001"), "amount_usd": D("5.20"), "bank_reference": "W1"}
    record_payment(**theirs, **by_staff(book))


def test_an_approver_is_shown_what_the_reference_has_been_credited_for(book, api, login):
    pay(book, "night_call", 100)
    lodge(book, 70, reference="W2")
    turn_on()
    paid = {"amount_usd": "5.20", "bank_reference": "w1", "wire_usd": "105.20"}
    asked = api("CLEARING").send(f"dues/{due('pay_in').pk}/payments/", paid).json()
    staff = login("RISK")
    assert "credited already: 100.00 paid on" in staff.get(f"/requests/{asked['id']}/").text
    again = ask(Deposit, book.user("CRU", "3001"), 30, reference="W2")
    assert "Credited under this reference" in staff.get(f"/requests/{again.pk}/").text


def test_two_equal_deposits_are_two_and_each_file_unloads_its_own(house, tmp_path):
    both = deposits_file(tmp_path, f"{HOUSE},500000,WIRE-1", f"{HOUSE},500000,WIRE-2")
    third = deposits_file(tmp_path, f"{HOUSE},500000,WIRE-3", f"{HOUSE},500000,wire-3")
    assert "2 added" in run("load", "collateral", both)
    assert "0 added, 0 changed, 2 unchanged" in run("load", "collateral", both)
    assert "line 3 repeats line 2" in run("load", "collateral", third)
    assert balances("3001 house collateral") == [1_500_000]
    with pytest.raises(CommandError, match="was loaded as 500000"):
        run("load", "collateral", deposits_file(tmp_path, f"{HOUSE},50000,WIRE-1"))
    assert "2 undone" in unload("collateral", both)
    assert balances("3001 house collateral", "bank") == [500_000, -500_000]


def test_a_file_that_was_loaded_without_its_references_is_not_credited_again(house, tmp_path):
    house.load("collateral", f"{HOUSE},500000")
    both = deposits_file(tmp_path, f"{HOUSE},500000,WIRE-1", f"{HOUSE},500000,WIRE-2")
    assert "1 added" in run("load", "collateral", both)
    assert "0 added" in run("load", "collateral", both)
    house.load("collateral", f"{HOUSE},500000")
    assert standing().cover.cash == 1_000_000


def test_a_file_splits_a_wire_into_equal_parts_only_with_its_amount(house, tmp_path):
    rows = [f"{OPEN_DAY},3001,{category},USD,50,W1" for category in ("house", "segregated")]
    with pytest.raises(CommandError, match="amount of the whole wire"):
        run("load", "collateral", deposits_file(tmp_path, *rows))
    split = deposits_file(tmp_path, *(f"{row},,100" for row in rows))
    assert "2 added" in run("load", "collateral", split)
    assert "2 unchanged" in run("load", "collateral", split)
    assert balances("bank") == [-100]


def test_a_wire_lodged_and_recorded_at_once_is_credited_once(live_house):
    member, staff = Member.objects.get(code="3001"), by_staff(live_house)
    owed = open_due(
        kind=DueKind.FUND_CALL,
        member=member,
        amount_usd=D(40000),
        due_at=clock.now() + timedelta(hours=1),
        settles_in=ledger.fund_account(member),
        stamp=staff["user"].stamp(clock.now()),
    )
    request, together = ask(Deposit, live_house.user("CRU", "3001"), 40000), Barrier(2)
    acts = [
        lambda: approve(request=request, **staff),
        lambda: record_payment(due=owed, amount_usd=D(40000), bank_reference="tt1", **staff),
    ]

    def outcome(act):
        try:
            connection.ensure_connection()
            together.wait()
            act()
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()
        return "done"

    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(outcome, acts)) == ["already_credited", "done"]
    assert balances("bank") == [-40000]


@pytest.mark.parametrize("quotes_the_call", [True, False])
def test_a_bank_line_and_any_other_road_credit_once_in_either_order(
    book, tmp_path, quotes_the_call
):
    text = due("night_call").reference if quotes_the_call else "margin"
    (path := tmp_path / "bank.csv").write_text(
        f"date,amount,reference,text\n{OPEN_DAY},40000.00,w 1,{text}\n"
    )
    file = deposits_file(tmp_path, f"{HOUSE},40000,W1")

    def bank():
        run("load", "bank", path)

    def books_after(*roads):
        for road in roads:
            with suppress(Refusal):
                road()
        return balances("bank", "3001 house collateral", "suspense")

    for other in (
        lambda: lodge(book, 40000),
        lambda: pay(book, "night_call", 40000),
        lambda: run("load", "collateral", file),
    ):
        for roads in ((bank, other), (other, bank)):
            assert in_a_twin(lambda roads=roads: books_after(*roads)) == [-40000, 40000, 0]
