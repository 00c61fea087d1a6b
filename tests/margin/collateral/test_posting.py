"""Every dollar is in the ledger, and every due can be paid through it."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest

from accounts import ledger
from accounts.models import Category, JournalEntry, LedgerAccount
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.applying import apply_collateral
from margin.collateral.dues import open_due, pay_due, set_off
from margin.collateral.models import Due, DueKind
from margin.collateral.movements import move_collateral
from margin.collateral.payments import record_payment, reverse_payment
from margin.collateral.request_kinds import Withdrawal
from margin.collateral.taking_off import take_off
from members.models import Member
from settlement.audit import find_differences
from tests.margin.collateral.pools import balances, by_staff, due, lodge, standing
from tests.unloading.slips import loaded, unload
from tests.web.book import DAY, FIRST_DAY, OPEN_DAY

POOL = "3001 house collateral"


def stamp():
    return Stamp("test", clock.now())


def member(code="3001"):
    return Member.objects.get(code=code)


def apply(book, item, amount):
    return apply_collateral(due=item, amount_usd=D(amount), reason="As asked", **by_staff(book))


def opened(kind, amount):
    return open_due(
        kind=kind,
        member=member(),
        amount_usd=D(amount),
        due_at=clock.now() + timedelta(hours=1),
        settles_in=ledger.fund_account(member()),
        stamp=stamp(),
    )


def test_each_road_posts_on_the_open_day_and_opens_to_its_cause(book, login):
    record_payment(due=due("pay_in"), amount_usd=D("5.20"), bank_reference="A", **by_staff(book))
    record_payment(due=due("night_call"), amount_usd=D(40000), bank_reference="B", **by_staff(book))
    rows = [f"{FIRST_DAY},3001,house,USD,0.006", f"{DAY},3001,house,USD,100.006"]
    rows += [f"{DAY},3001,house,EUR,9", "2016-07-20,3001,house,USD,7"]
    path = loaded(book, "collateral", *rows)
    bounced = lodge(book, 900)
    lodge(book, 250, kind=Withdrawal)
    take_off(deposit=bounced, reason="Bounced", stamp=stamp())
    assert balances(POOL, "bank", through=DAY) == [0, 0]
    assert balances(POOL, "bank", through=OPEN_DAY) == [D("39850.01"), D("-39855.21")]
    assert balances(POOL, "margin calls", through=date(2016, 7, 20)) == [D("39857.01"), 0]
    unload("collateral", path)
    assert balances(POOL, "bank") == [39750, D("-39755.20")]
    assert find_differences() == []
    theirs = login("CRU", "3001")
    for url in {entry.cause_url for entry in JournalEntry.objects.all()}:
        assert theirs.get(url).status_code == 200
    seen = LedgerAccount.objects.visible_to(book.user("CRU", "3001"))
    assert {account.code for account in seen} == {POOL, *(f"3001 {each}" for each in Category)}


def test_collateral_moves_between_pools_and_accounts_with_no_bank_leg(house):
    lodge(house, 1000)
    pool = {"member": member(), "category": "house", "asset": "USD", "reason": "A test"}
    move_collateral(**pool, amount=D(300), to=(member("7001"), "house"), stamp=stamp())
    seized = ledger.member_account(member(), "default")
    move_collateral(**pool, amount=D(200), to=seized, stamp=stamp())
    with pytest.raises(Refusal, match=r"holds 500\.00"):
        move_collateral(**pool, amount=D("500.01"), to=seized, stamp=stamp())
    codes = POOL, "7001 house collateral", "3001 default", "transfers", "bank"
    assert balances(*codes) == [500, 300, 200, 0, -1000]


def test_other_dues_settle_in_their_own_account_and_a_set_off_is_undone_whole(book, login):
    call, back = opened(DueKind.FUND_CALL, 100), opened(DueKind.FUND_REPAYMENT, 30)
    assert opened(DueKind.FUND_CALL, 1).reference != call.reference
    record_payment(due=call, amount_usd=D(100), bank_reference="A", **by_staff(book))
    pay_due(due=back, amount_usd=D(20), reference="A", stamp=stamp())
    leg, _ = set_off(pay_out=back, pay_in=due("pay_in"), amount_usd=D(5), stamp=stamp())
    assert balances("3001 default fund", "bank", "transfers") == [75, -80, 0]
    assert due("pay_in").outstanding_usd == D("0.20")
    reverse_payment(payment=leg, reason="A slip", **by_staff(book))
    assert balances("3001 default fund", "bank", "transfers") == [80, -80, 0]
    assert due("pay_in").outstanding_usd == D("5.20")
    assert find_differences() == []
    page = login("CRU", "3001").get(back.get_absolute_url()).text
    assert "Owed to" in page
    assert back.reference in page


def test_a_reference_is_found_in_text_and_never_with_a_wrong_digit(book, api):
    call = due("night_call")
    reference = call.reference
    assert (reference[:9], int(reference[2:]) % 97) == (f"NV{call.pk:07}", 1)
    assert (
        Due.objects.quoted_in(f"inv 12/{reference[:5].lower()} {reference[5:]}2016").get() == call
    )
    slips = [f"{reference[:n]}{d}{reference[n + 1 :]}" for n in range(11) for d in "0123456789"]
    assert not Due.objects.quoted_in(",".join(set(slips) - {reference}))
    assert [row["id"] for row in api("RISK").rows(f"dues/?reference={reference}")] == [call.pk]


def test_lodged_money_is_applied_to_a_pay_in_and_put_back(book):
    with pytest.raises(Refusal, match=r"holds only 0\.00"):
        apply(book, due("pay_in"), "5.20")
    lodge(book, 100)
    payment = apply(book, due("pay_in"), "5.20")
    assert (due("pay_in").outstanding_usd, standing().cover.cash) == (0, D("94.80"))
    assert balances(POOL, "bank", "transfers") == [D("94.80"), -100, 0]
    reverse_payment(payment=payment, reason="A slip", **by_staff(book))
    assert (due("pay_in").outstanding_usd, standing().cover.cash) == (D("5.20"), 100)
    assert balances(POOL, "bank", "transfers") == [100, -100, 0]
    with pytest.raises(Refusal, match="would leave 3001 house short"):
        apply(book, opened(DueKind.FUND_CALL, 1), 1)
    with pytest.raises(Refusal, match="paid by the clearing house"):
        apply(book, due("pay_out", day=DAY), 1)
    assert find_differences() == []


def test_the_same_cash_meets_a_call_only_once(book):
    """7001 house needs 52,000, and is called for 40,000 and then 12,000."""
    book.load("collateral", f"{OPEN_DAY},7001,house,USD,30000")
    first, second = due("night_call", "7001"), due("night_call", "7001", DAY)
    apply(book, first, 25000)
    with pytest.raises(Refusal, match=r"Only 5,000\.00 USD has been lodged since"):
        apply(book, second, "5000.01")
    apply(book, second, 5000)
    assert (standing("7001").cover.cash, standing("7001").called) == (30000, 22000)
    assert balances("bank", "transfers", "margin calls") == [-30000, 0, 0]
    assert find_differences() == []
