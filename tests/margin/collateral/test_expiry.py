"""Guarantees that expire. 3001 house needs 28,000, of which non-cash can cover 16,800."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.core.management import CommandError

from approvals.models import Notification
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.at_close import covers_at_close
from margin.collateral.calls import cancel_call
from margin.collateral.expiry import change_expiry
from margin.collateral.movements import move_collateral
from margin.collateral.papers import papers_held
from margin.collateral.payments import record_payment
from margin.collateral.request_kinds import Withdrawal
from members.models import Member
from settlement.audit import find_differences
from tests.margin.collateral.pools import by_staff, deposits_file, due, lodge, standing
from tests.unloading.slips import run
from tests.web.book import GOLD, OPEN_DAY, RUPEE

TODAY, TOMORROW, NEXT_YEAR = date.fromisoformat(OPEN_DAY), date(2016, 7, 14), date(2017, 7, 3)


def settle(book, day):
    book.price(day, GOLD, "1353.00")
    book.price(day, RUPEE, "114.25")
    book.load("spot", f"{day} 23:55,GBP,1.6")
    book.settle(day)


def owe_nothing(book):
    cancel_call(call=due("night_call"), reason="Covered", user=book.user("RISK"), now=clock.now())
    record_payment(due=due("pay_in"), amount_usd=D("5.20"), bank_reference="A", **by_staff(book))


def test_it_counts_through_its_day_is_called_for_that_night_and_can_be_renewed(book, login, api):
    owe_nothing(book)
    lodge(book, 12000)
    paper = lodge(book, 16000, "guarantee", reference="G1", expires=TODAY)
    assert standing().counted == 28000
    assert "Expires soon" in login("RISK").get("/collateral/").text
    assert "G1" not in login("CRU", "7001").get("/collateral/").text
    settle(book, OPEN_DAY)
    call = due("night_call", day=OPEN_DAY)
    workings = {line["part"]: D(line["amount_usd"]) for line in call.workings}
    assert call.amount_usd == sum(workings.values()) == 16000
    assert workings["Non-cash that counts"] == -workings["Of that, expired by 2016-07-14"] == -16000
    assert (standing().counted, standing().cover.amount_of("guarantee")) == (12000, 16000)
    assert "less 16,000.00 expired" in login("CRU", "3001").get("/collateral/3001/house/").text
    settle(book, str(TOMORROW))
    warned = Notification.objects.filter(
        text__contains="G1 of 3001 house, for 16,000.00 USD, expires"
    )
    users = [each.user for each in warned]
    assert len(users) == len(set(users))
    assert {user.member and user.member.code for user in users} == {None, "3001"}

    renewal = {"expires": str(NEXT_YEAR), "reason": "Renewed"}
    answer = api("RISK").send(f"collateral/movements/{paper.pk}/expiry/", renewal)
    assert (answer.json()["expires"], standing().counted) == (str(NEXT_YEAR), 28000)
    pool = (paper.clearing_member_id, "house")
    assert [covers_at_close(day)[pool].non_cash for day in (TODAY, TOMORROW)] == [16000, 0]
    assert find_differences() == []


def test_no_cash_leaves_on_the_strength_of_what_expires_tonight(book):
    owe_nothing(book)
    lodge(book, 28000)
    paper = lodge(book, 16000, "guarantee", reference="G1", expires=TODAY)
    with pytest.raises(Refusal, match=r"short by 1\.00 USD on 2016-07-14"):
        lodge(book, 1, kind=Withdrawal)
    change_expiry(deposit=paper, expires=TOMORROW, reason="Mistyped", **by_staff(book))
    lodge(book, 16000, kind=Withdrawal)


def test_a_withdrawal_or_a_move_takes_from_one_paper_and_keeps_its_expiry(house):
    def held(code="3001"):
        papers = papers_held(clearing_member__code=code)
        return [(each.deposit.reference, each.amount, each.expires) for each in papers]

    lodge(house, 100, "guarantee", reference="G1", expires=date(2198, 1, 5))
    lodge(house, 200, "guarantee", reference="G2", expires=date(2199, 1, 4))
    with pytest.raises(Refusal, match=r"name it by.*G1, 100\.00, expires 2198-01-05; G2"):
        lodge(house, 50, "guarantee", reference="", kind=Withdrawal)
    lodge(house, 50, "guarantee", reference="g 2", kind=Withdrawal)
    lodge(house, 10, "guarantee", reference="", kind=Withdrawal, expires=date(2198, 1, 5))
    move_collateral(
        member=Member.objects.get(code="3001"),
        category="house",
        asset="guarantee",
        amount=D(170),
        to=(Member.objects.get(code="7001"), "house"),
        reason="Ported",
        stamp=Stamp("test", clock.now()),
    )
    assert held() == [("G1", 70, date(2198, 1, 5))]
    assert held("7001") == [("G1", 20, date(2198, 1, 5)), ("G2", 150, date(2199, 1, 4))]


def test_only_what_is_left_of_an_older_paper_expires(book):
    owe_nothing(book)
    lodge(book, 50000)
    book.load(
        "collateral", "2016-07-11,3001,house,deposit,100", "2016-07-12,3001,house,deposit,500"
    )
    lodge(book, 40, "deposit", reference="", kind=Withdrawal)
    oldest = papers_held()[0].deposit
    change_expiry(deposit=oldest, expires=date(2016, 7, 12), reason="Matured", **by_staff(book))
    assert standing().cover.non_cash == 500


def test_a_file_gives_an_expiry_but_does_not_change_one(house, tmp_path):
    def load(row):
        return run("load", "collateral", deposits_file(tmp_path, f"{OPEN_DAY},3001,house,{row}"))

    for row, cause in [("USD,5,W,2017-07-03", "Only a"), ("deposit,5,W,2015-07-03", "before it")]:
        with pytest.raises(CommandError, match=f"column expires: .*{cause}"):
            load(row)
    load("guarantee,5,G1,2017-07-03")
    assert "A file does not change that" in load("guarantee,5,G1,2018-07-03")
    assert [(each.amount, each.expires) for each in papers_held()] == [(5, NEXT_YEAR)]
