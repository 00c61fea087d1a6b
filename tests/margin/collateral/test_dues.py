from datetime import date, datetime, timedelta
from decimal import Decimal as D

import pytest
from django.db import IntegrityError, transaction
from django.db.models import Sum

from accounts.models import Posting
from approvals.models import Notification
from approvals.services import approve
from core import clock
from core.clock import DUBAI
from core.refusals import Refusal
from margin.collateral.calls import call_intraday, cancel_call
from margin.collateral.models import Due
from margin.collateral.payments import record_payment, reverse_payment
from margin.collateral.request_kinds import Withdrawal
from margin.collateral.unpaid import unpaid_obligations
from settlement.audit import find_differences
from settlement.models import Obligation
from settlement.run import settle_next_day
from tests.margin.collateral.pools import ask, due, standing
from tests.web.book import DAY, FIRST_DAY, GOLD, settle_two_days


def pay(item, amount, reference, user, **more):
    given = {"amount_usd": D(amount), "bank_reference": reference, **more}
    return record_payment(due=item, user=user, now=clock.now(), **given)


def reverse(payment, user):
    return reverse_payment(payment=payment, reason="Wrong member", user=user, now=clock.now())


def status(item, later=timedelta()):
    return Due.objects.with_status(clock.now() + later).get(pk=item.pk).status


def balance(account):
    return Posting.objects.filter(account__code=account).aggregate(sum=Sum("amount_usd"))["sum"]


def test_the_run_opens_each_obligation_and_calls_each_shortfall_once(house):
    house.load("collateral", f"{FIRST_DAY},7001,house,USD,9000", f"{FIRST_DAY},7001,house,gold,100")
    house.load("collateral", f"{FIRST_DAY},7001,segregated,USD,1000000")
    told, untold = house.user("CRU", "7001"), house.user("MA", "7001")
    settle_two_days(house)

    # Gold covers 60% of 40,000 and then of 52,000. The pay-ins are asked for on their own.
    calls = Due.objects.filter(kind="night_call", category="house").order_by("day", "amount_usd")
    assert [(str(call.clearing_member), str(call.day), call.amount_usd) for call in calls] == [
        ("7001", FIRST_DAY, 7000),
        ("3001", FIRST_DAY, 40000),
        ("7001", DAY, 4800),
    ]
    assert [line["amount_usd"] for line in calls[2].workings] == [
        *("52000.00", "0.00", "-9000.00", "-31200.00", "-7000.00")
    ]
    texts = Notification.objects.filter(user=told).values_list("text", flat=True)
    assert sum("4,800.00 USD of house margin" in text for text in texts) == 1
    assert not untold.notifications.exists()

    key = ("day", "clearing_member", "category")
    opened = Due.objects.filter(kind__startswith="pay").values_list(*key, "kind", "amount_usd")
    assert {(*pool, -usd if kind == "pay_in" else usd) for *pool, kind, usd in opened} == set(
        Obligation.objects.exclude(net_usd=0).values_list(*key, "net_usd")
    )
    assert unpaid_obligations()[told.member_id, "house"] == D("711.80")


def test_a_run_on_time_gives_until_ten_on_the_next_business_day(house):
    house.trade("2016-07-15 10:00", GOLD, 1, "1350.00")
    night = datetime(2016, 7, 16, 0, 30, tzinfo=DUBAI)
    settle_next_day(through=date(2016, 7, 15), actor="test", clock=lambda: night)
    assert {item.due_at for item in Due.objects.all()} == {datetime(2016, 7, 18, 10, tzinfo=DUBAI)}


def test_an_intraday_call_asks_only_for_what_nothing_else_has(book):
    risk = book.user("RISK")

    def call(**given):
        pool = {"clearing_member": "3001", "category": "house"}
        return call_intraday(**pool, **given, user=risk, now=clock.now())

    def cancel(item, reason="Positions were cut"):
        cancel_call(call=item, reason=reason, user=risk, now=clock.now())

    with pytest.raises(Refusal, match="no shortfall"):
        call()
    night = due("night_call")
    pay(night, 1000, "TT1", risk)
    with pytest.raises(Refusal, match="reason"):
        cancel(night, " ")
    cancel(night)
    assert (status(night, timedelta(days=1)), standing().counted) == ("cancelled", 1000)
    with pytest.raises(Refusal, match="cancelled"):
        pay(night, 1, "TT2", risk)

    assert [call(amount_usd=D(7000)).amount_usd, call().amount_usd] == [7000, 20000]
    for given, cause in [
        ({"amount_usd": D(7000)}, r"Only 0\.00"),
        ({"amount_usd": D(1), "beyond_shortfall": True}, "reason"),
        ({"due_at": clock.now()}, "next 7 days"),
    ]:
        with pytest.raises(Refusal, match=cause):
            call(**given)
    extra = call(amount_usd=D(1), beyond_shortfall=True, reason="Concentration")
    pay(extra, 1, "TT3", risk)
    for item, cause in [(extra, "is met"), (due("pay_in"), "obligation")]:
        with pytest.raises(Refusal, match=cause):
            cancel(item)


def test_a_call_is_paid_in_parts_and_a_mistake_is_reversed(book):
    clerk, call = book.user("CLEARING"), due("night_call")
    assert (status(call), status(call, timedelta(hours=2))) == ("open", "overdue")
    first = pay(call, "15000.50", "TT1", clerk)
    assert (status(call), status(call, timedelta(hours=2))) == ("part_paid", "overdue")
    for amount, reference, more, cause in [
        ("24999.51", "TT2", {}, r"Only 24,999\.50"),
        ("1", "tt1", {}, "already"),
        ("0.001", "TT2", {}, "2 decimal"),
        ("1", "TT2", {"value_date": date(2199, 1, 1)}, "money moved"),
    ]:
        with pytest.raises(Refusal, match=cause):
            pay(call, amount, reference, clerk, **more)
    second = pay(call, "24999.50", "TT2", clerk)
    assert (status(call, timedelta(hours=2)), standing().cover.cash) == ("met", 40000)
    with pytest.raises(IntegrityError), transaction.atomic():
        Due.objects.filter(pk=call.pk).update(paid_usd=40001)

    taken = ask(Withdrawal, book.user("CRU", "3001"), 10000)
    approve(request=taken, user=clerk, now=clock.now())
    reversal = reverse(first, clerk)
    assert (status(call), standing().cover.cash) == ("part_paid", D("14999.50"))
    for payment, cause in [(first, "already"), (reversal, "cannot be"), (second, "still held")]:
        with pytest.raises(Refusal, match=cause):
            reverse(payment, clerk)
    pay(call, "15000.05", "TT1", clerk)
    assert (balance("3001 house collateral"), balance("bank")) == (D("29999.55"), D("-29999.55"))
    assert balance("margin calls") == 0
    assert find_differences() == []


def test_paying_every_obligation_empties_the_members_cash_accounts(book):
    clerk = book.user("CLEARING")
    reverse(pay(due("pay_out", day=DAY), "700", "OUT", clerk), clerk)
    pay(due("pay_in", "7001", DAY), "6.60", "IN", clerk)
    assert standing("7001").requirement.total == D("52705.20")
    assert balance("3001 house") == D("696.20")

    for item in Due.objects.outstanding().filter(kind__startswith="pay"):
        pay(item, item.outstanding_usd, "REST", clerk)
    cash = Posting.objects.exclude(account__category="").values_list("account")
    assert {total for _, total in cash.annotate(Sum("amount_usd"))} == {0}
    assert (unpaid_obligations(), standing("7001").counted) == ({}, 0)
    # The bank keeps both sides' fees: 0.52 on 16 lots of gold, and 0.09 on 5 of the rupee.
    assert balance("bank") == D("-17.54")
    assert find_differences() == []
