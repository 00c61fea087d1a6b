import io
import zipfile
from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from lxml import etree

from accounts import ledger
from banking.payouts import files
from banking.payouts.files import content_of, record_paid, release_file, take_back
from banking.payouts.models import FileItem, PaymentFile
from banking.payouts.references import withdrawal_named_in, withdrawal_reference
from banking.payouts.set_off import set_off, undo_set_off
from banking.payouts.waiting import waiting_for
from banking.payouts.withdrawals import mark_paid, mark_unpaid
from core import clock
from margin.collateral.dues import open_due, pay_due, undo_payment
from margin.collateral.models import Due, DueKind
from members.models import Member
from members.statuses import set_status
from tests.approvals.controls import approve, turn_on
from tests.banking.payouts.accounts import HOUSE_IBAN, IBANS, ROWS, SPARE_IBAN
from tests.banking.payouts.paying import (
    ALL_THREE,
    SETTLED,
    amounts_in,
    pay_out,
    pay_what_is_owed,
    refusal,
    stamp,
    texts_in,
    withdraw,
)
from tests.clearing.moves.test_races import race
from tests.fixtures import shared_file
from tests.margin.collateral.pools import due
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE, settle_two_days
from tests.web.reading import find, rows, text

__all__ = ["race"]


def release(**options):
    return release_file(**{"day": SETTLED, "stamp": stamp()} | options)


def command(house, *options, day=DAY):
    """The file that the command writes, and what it says."""
    path, said = house.folder / "payments.xml", io.StringIO()
    arguments = ("--date", day, "--format", "pain.001", "--output", path, *options)
    call_command("report", "payments", *arguments, stderr=said)
    return path.read_bytes(), said.getvalue()


def settle_a_flat_day(house):
    house.price(OPEN_DAY, GOLD, "1353.00")
    house.price(OPEN_DAY, RUPEE, "114.25")
    house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.6261")
    house.settle(OPEN_DAY)


def test_the_file_has_each_pay_out_and_withdrawal_and_posts_nothing(banked):
    banked.load("bank-accounts", f"3001,house,{SPARE_IBAN},,A & B <Ltd> شركة")
    (withdrawal,) = withdraw(banked, "250.50")
    at_the_bank = ledger.balance(ledger.house_account("bank"))
    content, said = command(banked)
    parts = ("EndToEndId", "InstdAmt", "CdtrAcct/Id/IBAN")
    assert set(zip(*(texts_in(content, part) for part in parts), strict=True)) == {
        (pay_out().reference, "701.40", SPARE_IBAN),
        (reference := withdrawal_reference(withdrawal.pk), "250.50", SPARE_IBAN),
        (pay_out("non-segregated").reference, "415.48", IBANS["3001", "non-segregated"]),
        (pay_out("segregated").reference, "81.30", IBANS["3001", "segregated"]),
    }
    assert texts_in(content, "GrpHdr/CtrlSum") == ["1448.68"]
    assert texts_in(content, "GrpHdr/NbOfTxs") == ["4"]
    assert set(texts_in(content, "DbtrAcct/Id/IBAN")) == {HOUSE_IBAN}
    assert texts_in(content, "Cdtr/Nm")[0] == "A & B <Ltd> شركة"
    assert withdrawal_named_in(f"paid {reference.lower()}/x") == withdrawal
    assert "4 payment(s) of 1,448.68 USD" in said
    assert ledger.balance(ledger.house_account("bank")) == at_the_bank
    assert pay_out().outstanding_usd == Decimal("701.40")


def test_the_file_is_valid_against_its_schema(banked):
    with zipfile.ZipFile(shared_file("data/iso20022_xsd.zip")) as schemas:
        schema = etree.XMLSchema(etree.fromstring(schemas.read("pain.001.001.09.xsd")))
    withdraw(banked, "1")
    open_due(
        kind=DueKind.DELIVERY_OUT,
        member=(member := Member.objects.get(code="7001")),
        amount_usd=Decimal(5),
        due_at=clock.now() + timedelta(days=3),
        settles_in=ledger.member_account(member, "deliveries", "house"),
        stamp=stamp(),
    )
    schema.assertValid(etree.fromstring(content := content_of(file := release())))
    assert texts_in(content, "PmtInf/CtrlSum")[-1] == "5.00"
    take_back(file=file, reason="Never sent", stamp=stamp())
    longest = "é" * 140
    banked.load(
        "bank-accounts", f",,{HOUSE_IBAN},,{longest}", f"3001,house,{SPARE_IBAN},,{longest}"
    )
    schema.assertValid(etree.fromstring(content_of(release())))


def test_a_garbled_reference_names_no_withdrawal(book):
    first, second = withdraw(book, "1", "2")
    garbled = withdrawal_reference(second.pk)[:-2] + withdrawal_reference(first.pk)[-2:]
    assert withdrawal_named_in(garbled) is None


def test_asking_again_gives_the_same_file_and_a_new_one_has_only_what_is_new(banked):
    assert banked.report("payments", DAY, "status") == ["ready"] * 3
    first, _ = command(banked)
    again, said = command(banked)
    assert (again, PaymentFile.objects.count()) == (first, 1)
    assert "the same file" in said
    withdraw(banked, "7")
    second, said = command(banked)
    assert texts_in(second, "InstdAmt") == ["7.00"]
    assert texts_in(second, "MsgId") == ["NOVATE-20160712-2"]
    assert "other files: NOVATE-20160712-1" in said
    assert command(banked, "--message-id", "novate-20160712-1")[0] == first
    assert banked.report("payments", DAY, "status") == ["released"] * 4


def test_a_command_that_is_refused_releases_nothing(book):
    asked = ("--date", DAY, "--format", "pain.001")
    assert "no bank account to pay from" in book.failure("report", "payments", *asked)
    book.load("bank-accounts", *ROWS)
    assert "only for payments" in book.failure("report", "fees", *asked)
    assert "no such folder" in book.failure("report", "payments", *asked, "--output", "/no/such")
    late = ("--date", "2016-07-14", "--format", "pain.001")
    assert "is not settled" in book.failure("report", "payments", *late)
    assert not PaymentFile.objects.exists()


def test_an_overdue_member_is_held_until_it_has_paid(banked):
    withdraw(banked, "7")
    refused = refusal(release_file, day=SETTLED, stamp=stamp(hours_later=30))
    assert refused.code == "nothing_to_pay"
    assert [" is held: 3001 is overdue" in line for line in refused.details] == [True] * 4
    pay_what_is_owed()
    assert len(amounts_in(release(stamp=stamp(hours_later=30)))) == 4


def test_a_member_reads_why_its_pay_out_is_held(banked, login, monkeypatch):
    later = stamp(hours_later=30).at
    monkeypatch.setattr(clock, "now", lambda: later)
    pay_out = Due.objects.filter(kind="pay_out", clearing_member__code="3001").first()
    pages, url = login("CRU", "3001"), pay_out.get_absolute_url()
    assert "This payment is held. 3001 is overdue on" in pages.get(url).text
    pay_what_is_owed()
    assert "is held" not in pages.get(url).text


def test_what_has_no_account_is_held_and_comes_in_a_later_days_file(book):
    book.load("bank-accounts", *ROWS[:2])
    content, said = command(book)
    assert texts_in(content, "InstdAmt") == ["701.40"]
    assert "3001 has no bank account for its segregated category" in said
    book.load("bank-accounts", *ROWS)
    settle_a_flat_day(book)
    assert texts_in(command(book, day=OPEN_DAY)[0], "InstdAmt") == ["415.48", "81.30"]


def test_days_before_the_first_file_are_not_carried_as_they_may_have_been_paid(banked):
    settle_a_flat_day(banked)
    said = banked.failure("report", "payments", "--date", OPEN_DAY, "--format", "pain.001")
    assert f"only a file of their own day takes: {DAY}" in said
    assert amounts_in(release()) == ALL_THREE


def test_a_member_in_default_is_held_and_an_unsent_file_warns_of_it(banked):
    file = release()
    member = Member.objects.get(code="3001")
    set_status(member=member, status="in_default", reason="A test", stamp=stamp())
    assert "Since the file was released: 3001 is in default." in command(banked)[1]
    take_back(file=file, reason="Never sent", stamp=stamp())
    assert banked.report("payments", DAY, "reason", status="held") == ["3001 is in default."] * 3


def test_a_rejected_payment_goes_again_and_the_old_file_is_withheld(banked):
    first, rejected = release(), [pay_out().reference]
    take_back(file=first, references=rejected, reason="Account closed", stamp=stamp())
    assert refusal(take_back, file=first, references=rejected, reason="Again").code == (
        "already_taken_back"
    )
    asked = ("--date", DAY, "--format", "pain.001", "--message-id", first.message_id)
    assert "could pay them twice" in banked.failure("report", "payments", *asked)
    banked.load("bank-accounts", f"3001,house,{SPARE_IBAN},,A")
    (item,) = release().items.all()
    assert (item.amount_usd, item.account.iban) == (Decimal("701.40"), SPARE_IBAN)
    assert refusal(release_file, day=SETTLED).code == "nothing_to_pay"


def test_what_is_in_a_file_is_paid_only_through_it(banked, api):
    file, staff = release(), api("CLEARING")
    by_hand = staff.send(
        f"dues/{pay_out().pk}/payments/", {"amount_usd": "1", "bank_reference": "A"}
    )
    assert f"is in the payment file {file}" in by_hand.content.decode()
    assert refusal(set_off, pay_out=pay_out(), pay_in=due("pay_in")).code == "cannot_set_off"
    record_paid(file=file, bank_reference="ADVICE", stamp=stamp())
    assert ledger.balance(ledger.house_account("bank")) == Decimal("1198.18")
    paid = [pay_out().reference]
    assert refusal(take_back, file=file, references=paid, reason="No").code == "already_paid"
    # Money that comes back does not go out again by itself.
    undo_payment(payment=pay_out().payments.get(), reason="Returned", stamp=stamp())
    assert waiting_for(SETTLED, clock.now()) == []
    take_back(file=file, reason="Returned", stamp=stamp())
    assert amounts_in(release()) == [Decimal("701.40")]


def test_what_is_owed_again_beyond_the_filed_amount_goes_once_that_is_paid(banked):
    done = set_off(pay_out=pay_out(), pay_in=due("pay_in"), stamp=stamp())
    assert amounts_in(release())[0] == Decimal("696.20")
    undo_set_off(set_off=done, reason="A slip", stamp=stamp())
    assert waiting_for(SETTLED, clock.now()) == []
    suspense = ledger.house_account("suspense")
    pay_due(
        due=pay_out(), amount_usd=Decimal("696.20"), reference="L", through=suspense, stamp=stamp()
    )
    assert amounts_in(release()) == [Decimal("5.20")]


def test_withdrawals_paid_by_hand_or_before_the_upgrade_stay_out(banked):
    (old,) = withdraw(banked, "1")
    with connection.cursor() as cursor:
        upgrade = import_module("banking.payouts.migrations.0003_earlier_withdrawals")
        cursor.execute(upgrade.MARK_AS_PAID)
    _, by_hand, filed = withdraw(banked, "2", "3")
    mark_paid(withdrawal=by_hand, bank_reference="A", stamp=stamp())
    assert set(amounts_in(release())) - set(ALL_THREE) == {3}
    assert refusal(mark_paid, withdrawal=filed, bank_reference="B").code == "in_a_file"
    assert refusal(mark_unpaid, withdrawal=old, reason="No").code == "not_marked"
    mark_unpaid(withdrawal=by_hand, reason="A slip", stamp=stamp())
    assert amounts_in(release()) == [2]


def test_the_second_person_releases_what_was_shown_and_no_more(banked, api):
    turn_on()
    asked = api("CLEARING").send("payouts/files/", {"day": DAY})
    assert asked.json()["summary"] == f"1,198.18 USD in 3 lines, for {DAY}"
    assert not PaymentFile.objects.exists()
    withdraw(banked, "7")
    assert approve(asked, banked.user("RISK")).status_code == 200
    assert amounts_in(PaymentFile.objects.get()) == ALL_THREE


@pytest.mark.parametrize("holder", ["3001,house", ",", ""])
def test_approval_is_refused_once_an_account_or_an_amount_has_changed(banked, api, holder):
    turn_on()
    asked = api("CLEARING").send("payouts/files/", {"day": DAY})
    if holder:
        banked.load("bank-accounts", f"{holder},{SPARE_IBAN},,A")
    else:
        set_off(pay_out=pay_out(), pay_in=due("pay_in"), stamp=stamp())
    assert approve(asked, banked.user("RISK")).json()["code"] == "payments_changed"
    assert not PaymentFile.objects.exists()


def test_the_page_releases_the_ticked_payments_and_shows_why_others_are_held(book, ops):
    book.load("bank-accounts", *ROWS[:3])
    page = ops.get("/payouts/")
    assert rows(page, "held")[0][3:6] == [
        *("3001 non-segregated", "415.48"),
        "3001 has no bank account for its non-segregated category.",
    ]
    (form,) = find(page, "//form[@id='selection']")
    _, segregated = find(page, "//input[@name='payments']/@value")
    file = ops.post(form.action, {"payments": segregated}, follow=True)
    assert [row[3] for row in rows(file, "payments")] == ["81.30"]
    (download,) = find(file, "//a[contains(., 'Download')]/@href")
    assert texts_in(ops.get(download).getvalue(), "InstdAmt") == ["81.30"]
    assert "it may be paid, or in a file" in text(ops.post(form.action, {"payments": segregated}))
    assert "Choose the payments again" in text(ops.post(form.action, {"payments": "A sNaN B"}))


def test_two_who_release_at_once_make_one_file(live_house, race, monkeypatch):
    settle_two_days(live_house).load("bank-accounts", *ROWS)
    assert race(release, release, held_at=(files, "pain_001")) == ("done", "nothing_to_pay")
    take_back(file=PaymentFile.objects.get(), reason="Never sent", stamp=stamp())

    # Without the lock, and under another name, it is the database that stops the second.
    monkeypatch.setattr(files, "changing_book", transaction.atomic)
    with pytest.raises(IntegrityError, match="follows"):
        race(
            release, lambda: release(day=date.fromisoformat(OPEN_DAY)), held_at=(files, "pain_001")
        )
    assert FileItem.objects.filter(take_back=None).count() == 3


def test_the_database_refuses_a_second_first_item(banked):
    withdraw(banked, "7")
    for item in release().items.all():
        item.pk = None
        with pytest.raises(IntegrityError, match="_in_one_file"), transaction.atomic():
            item.save()
