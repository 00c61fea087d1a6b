"""Deliveries that are done in part, fail or are reopened, and their invoices.

1001/H1 takes 3 lots of euros at 112.50, which is 56,250 USD a lot. 5001 delivers 2 from H1 and 1
from S1. A tick of 0.01 is 5 USD, and each lot that is awaited holds 4,750 of margin.
"""

from decimal import Decimal

import pytest
from django.db import transaction

from accounts.models import LedgerAccount, Posting
from core import clock
from core.refusals import Refusal
from margin.collateral.models import Due, Payment
from margin.collateral.payments import record_payment, reverse_payment
from margin.models import Delivery
from settlement.audit import find_differences
from settlement.deliveries import services
from tests.approvals.controls import turn_on
from tests.clients import Api
from tests.margin.test_stress import losses
from tests.settlement.corrections.correcting import correct
from tests.settlement.test_audit import tamper
from tests.settlement.test_deliveries import DUE, EURO, EVE, EXPIRY, expire
from tests.web.reading import error_beside, rows, text

TAKER, GIVER, CLIENT = "1001/H1", "5001/H1", "5001/S1"


class Desk:
    def __init__(self, house):
        self.house, self.user = house, house.user("CLEARING")

    @property
    def by(self):
        return {"user": self.user, "now": clock.now()}

    def awaited(self, account):
        member, code = account.split("/")
        return Delivery.objects.get(done=None, account__member__code=member, account__code=code)

    def done(self, account, lots=None):
        delivery = self.awaited(account)
        services.mark_done(ids=[delivery.pk], reference="V1", lots=lots, early=True, **self.by)
        return delivery

    def in_cash(self, price, lots, **more):
        ids = {self.awaited(account).pk: each for account, each in lots.items()}
        asked = {"lots": ids, "price": Decimal(price), "reason": "No euros came"}
        return services.settle_in_cash(**asked, **more, **self.by)

    def reopen(self, delivery):
        return services.reopen(delivery=delivery, reason="A wrong click", **self.by)

    def collect(self, is_on=True):
        return services.collect_invoices(instrument=EURO, is_on=is_on, **self.by)

    def pay(self, kind, usd=None):
        for due in Due.objects.outstanding().filter(kind=kind):
            amount = Decimal(usd or due.outstanding_usd)
            reference = f"W{Payment.objects.count()}"
            record_payment(due=due, amount_usd=amount, bank_reference=reference, **self.by)

    def margin(self, day):
        self.house.settle(day)
        return self.house.report("margin", day, "amount_usd")


@pytest.fixture
def desk(house):
    expire(house)
    return Desk(house)


def refused(act, *arguments, **more):
    with pytest.raises(Refusal) as refusal:
        act(*arguments, **more)
    return refusal.value.code


def approve(lodged, user):
    assert Api(user).send(f"{lodged.url[1:]}approve/").status_code == 200


def postings(code):
    ordered = Posting.objects.filter(account__code=code).order_by("entry", "id")
    return list(ordered.values_list("amount_usd", flat=True))


def invoices_due():
    dues = Due.objects.outstanding().filter(kind__startswith="delivery").order_by("id")
    return [(d.kind, f"{d.clearing_member} {d.category}", d.outstanding_usd) for d in dues]


def test_a_part_releases_its_margin_and_reopening_holds_it_again(desk):
    house = desk.house
    assert refused(desk.done, TAKER, 4) == "bad_lots"
    first = desk.done(TAKER, 1)
    assert services.mark_done(ids=[first.pk], reference="V1", lots=1, **desk.by) == 0
    assert desk.margin(EVE) == ["9500.00", "9500.00", "4750.00"]
    on_the_eve = house.report("deliveries", EVE, "lots", "invoice_amount", "status", member="1001")
    assert sorted(on_the_eve) == [("1", "56250.00", "done"), ("2", "112500.00", "awaited")]
    assert house.report("deliveries", EXPIRY, "lots", "status", member="1001") == [("3", "awaited")]

    assert refused(desk.reopen, desk.awaited(TAKER)) == "not_done"
    assert [each.lots for each in desk.reopen(first)] == [3]
    assert refused(desk.reopen, first) == "already_reopened"
    assert desk.margin(DUE) == ["14250.00", "9500.00", "4750.00"]
    assert house.report("deliveries", DUE, "lots", "status", member="1001") == [("3", "awaited")]
    names = "lots", "invoice_amount", "status"
    assert house.report("deliveries", EVE, *names, member="1001") == on_the_eve
    assert house.command("audit").startswith("Audit clean")


def test_the_rest_of_a_part_stays_in_the_stress_tests(desk, api):
    risk = api("RISK")
    risk.send("stress/scenarios/", {"name": "Euro falls", "prices": {"DEUR": "-10%"}})
    desk.done(TAKER, 1)
    desk.house.settle(EVE)
    _, pools = losses(risk, "Euro falls", EVE)
    assert pools["3001", "house"][0] == "11250.00"


def test_an_invoice_that_members_pay_directly_is_in_the_ledger_and_not_in_the_bank(desk):
    taken = desk.done(TAKER, 2)
    desk.done(GIVER)
    assert postings("3001 house deliveries") == [-112_500, 112_500]
    assert postings("7001 house deliveries") == [112_500, -112_500]
    desk.reopen(taken)
    assert postings("3001 house deliveries")[2:] == [112_500, -112_500]
    assert (postings(LedgerAccount.BANK), invoices_due()) == ([], [])
    assert refused(desk.collect) == "delivery_under_way"


def test_a_failed_delivery_pays_the_move_from_the_final_price(desk):
    house = desk.house
    assert refused(desk.in_cash, "113", {TAKER: 3, GIVER: 2}) == "sides_differ"
    assert refused(desk.in_cash, "113", {TAKER: 2, CLIENT: 2}) == "bad_lots"
    assert refused(desk.in_cash, "113.001", {TAKER: 2, GIVER: 2}) == "off_tick"
    assert refused(desk.in_cash, "11.30", {TAKER: 2, GIVER: 2}) == "impossible_price"
    failed = desk.awaited(GIVER)
    assert desk.in_cash("113", {TAKER: 2, GIVER: 2}).notes == []
    assert desk.margin(EVE) == ["4750.00", "4750.00"]
    # 2 lots x 50 ticks x 5.
    assert house.report("obligations", EVE, "clearing_member", "net_usd") == [
        ("3001", "500.00"),
        ("7001", "-500.00"),
    ]
    shown = house.report("deliveries", EVE, "status", "invoice_amount", account="H1", member="5001")
    assert shown == [("in_cash", "0.00")]

    assert [each.lots for each in desk.reopen(failed)] == [-2, 3]
    assert desk.margin(DUE) == ["14250.00", "9500.00", "4750.00"]
    assert house.report("obligations", DUE, "net_usd") == ["-500.00", "500.00"]
    assert find_differences() == []


def test_a_far_price_warns_and_an_impossible_one_can_be_confirmed(desk):
    (note,) = desk.in_cash("125", {TAKER: 1, CLIENT: 1}).notes
    assert "125.00, is unusual" in note
    assert "the final price (112.50)" in note
    (note,) = desk.in_cash("200", {TAKER: 1, GIVER: 1}, confirmed=True).notes
    assert "is impossible" in note


def test_cash_settlement_ends_at_its_own_price_whatever_the_final_one_becomes(desk):
    desk.in_cash("113", {TAKER: 3, GIVER: 2, CLIENT: 1})
    desk.house.settle(EVE)
    correct(desk.house, EXPIRY, EURO, "112.60")
    assert find_differences() == []
    desk.house.settle(DUE)
    paid = desk.house.report("adjustments", DUE, "kind", "amount_usd", member="1001")
    assert paid == [("price_correction", "150.00"), ("delivery", "-150.00")]
    assert find_differences() == []


def test_the_house_collects_from_takers_before_it_pays_deliverers(desk):
    assert [desk.collect(), desk.collect()] == [True, False]
    assert invoices_due() == [("delivery_in", "3001 house", 168_750)]
    desk.pay("delivery_in", "112500")
    assert refused(desk.done, TAKER) == "invoice_unpaid"
    desk.done(TAKER, 2)
    desk.done(GIVER)
    desk.reopen(desk.done(CLIENT))
    desk.in_cash("112.50", {TAKER: 1, CLIENT: 1})
    assert invoices_due() == [("delivery_out", "7001 house", 112_500)]
    credit_note = Payment.objects.filter(bank_reference="Credit note").last()
    assert refused(reverse_payment, payment=credit_note, reason="A slip", **desk.by) == (
        "not_by_hand"
    )
    desk.pay("delivery_out")
    assert postings(LedgerAccount.BANK) == [-112_500, 112_500]
    for code in ("deliveries", "3001 house deliveries", "7001 segregated deliveries"):
        assert sum(postings(code)) == 0

    # 2 lots x 10 ticks x 5, which the correction of variation margin pays the other way.
    correct(desk.house, EXPIRY, EURO, "112.60")
    desk.house.settle(EVE)
    assert invoices_due() == [
        ("delivery_in", "3001 house", 100),
        ("delivery_out", "7001 house", 100),
    ]
    assert find_differences() == []


def test_to_stop_collecting_gives_back_what_was_paid(desk):
    desk.collect()
    desk.pay("delivery_in", "1000")
    desk.collect(is_on=False)
    assert invoices_due() == [("delivery_out", "3001 house", 1000)]
    assert sum(postings("deliveries")) == 0


def test_the_audit_names_a_planted_error_in_each(desk):
    desk.collect()
    desk.reopen(desk.done(GIVER, 1))
    desk.in_cash("113", {TAKER: 1, CLIENT: 1})
    assert find_differences() == []
    for table, change, difference in [
        ("margin_deliverydone", "part_lots = 2 WHERE part_lots = 1", "has 2 lots, but parts and"),
        ("margin_delivery", "lots = -1 WHERE lots = -2 AND follows_id > 0", "leave it -2"),
        ("margin_cashsettlement", "price_ticks = 11400", "pays 1001/H1 50 ticks, which is not"),
        ("deliveries_invoice", "amount_usd = 2 * amount_usd", "but they come to -225000.00"),
    ]:
        with transaction.atomic():
            tamper(table, change)
            assert difference in "\n".join(find_differences())
            transaction.set_rollback(True)


def test_two_people_settle_in_cash_and_reopen_on_pages(desk, login):
    staff, member, second = login("CLEARING"), login("TRU", "1001"), desk.house.user("RISK")
    taker, giver = desk.awaited(TAKER).pk, desk.awaited(GIVER).pk
    turn_on()
    url = f"/deliveries/in-cash/?id={taker}&id={giver}"
    typed = {f"lots-{taker}": 2, f"lots-{giver}": 2, "reason": "No euros came"}
    assert "is impossible" in error_beside(staff.post(url, typed | {"price": "1130"}), "price")
    asked = staff.post(url, typed | {"price": "113"})
    assert "1001/H1 receives, USD" in text(staff.get(asked.url))
    assert desk.awaited(TAKER).lots == 3
    approve(asked, second)
    page = member.get(f"/deliveries/{taker}/")
    assert "500.00 USD, the move between the two prices" in text(page)
    assert [(row[3], row[-1]) for row in rows(page, "parts")] == [("1", "Awaited")]

    url = f"/deliveries/{taker}/reopen/"
    assert [row[0] for row in rows(staff.get(url), "chosen")] == [TAKER, GIVER]
    approve(staff.post(url, {"reason": "They came after all"}), second)
    assert [(row[3], row[-1]) for row in rows(member.get("/deliveries/"))] == [("3", "Awaited")]
    assert "came after all" in text(member.get(f"/deliveries/{desk.awaited(TAKER).pk}/"))
