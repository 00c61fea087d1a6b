from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal as D
from threading import Barrier

import pytest
from django.db import connection

from approvals.services import approve
from core import clock
from core.refusals import Forbidden, Refusal
from margin.collateral import requirements
from margin.collateral.request_kinds import Deposit, Withdrawal
from margin.collateral.requirements import Requirement, Requirements, register_reader
from tests.margin.collateral.pools import ask, standing
from tests.web.book import DAY, OPEN_DAY


def decide(request, user):
    approve(request=request, user=user, now=clock.now())


def test_a_deposit_counts_once_a_second_person_approves_it(book):
    clerk, cru = book.user("CLEARING"), book.user("CRU", "3001")
    request, twin = ask(Deposit, clerk, "500.25"), ask(Deposit, cru, "500.25", reference="tt1")
    assert standing().counted == 0
    with pytest.raises(Refusal, match="Somebody else"):
        decide(request, clerk)
    risk = book.user("RISK")
    decide(request, risk)
    decide(request, risk)
    with pytest.raises(Refusal, match="credited under this reference"):
        decide(twin, risk)
    assert (standing().counted, standing(category="segregated").counted) == (D("500.25"), 0)

    # A file's row for the same day and asset is another deposit, and loads only once.
    for _ in range(2):
        book.load("collateral", f"{OPEN_DAY},3001,house,USD,100")
    assert standing().counted == D("600.25")

    for amount, cause in [("0", "above zero"), ("-5", "above zero"), ("1.001", "2 decimal")]:
        with pytest.raises(Refusal, match=cause):
            ask(Deposit, cru, amount)
    with pytest.raises(Refusal, match="reference"):
        ask(Deposit, cru, 1, reference="")
    with pytest.raises(Forbidden):
        ask(Deposit, cru, 1, member="7001")


def test_a_withdrawal_leaves_no_shortfall_when_asked_or_when_approved(book, monkeypatch):
    """28,000 of margin and 5.20 unpaid. The guarantee counts for 60% of that, 16,803.12."""
    rows = ("house,USD,12000", "house,guarantee,20000", "segregated,USD,1000000")
    book.load("collateral", *(f"{DAY},3001,{row}" for row in rows))
    cru, clerk = book.user("CRU", "3001"), book.user("CLEARING")
    assert standing().excess == D("797.92")
    with pytest.raises(Refusal, match=r"short by 0\.01 USD"):
        ask(Withdrawal, cru, "797.93")
    with pytest.raises(Refusal, match=r"holds only 0\.00"):
        ask(Withdrawal, cru, 1, "gold")
    decide(ask(Withdrawal, cru, "3196.88", "guarantee"), clerk)
    assert standing().excess == D("797.92")

    request = ask(Withdrawal, cru, "797.92")
    live = {(cru.member_id, "house"): Requirement(D(28000), D(100), D("5.20"))}
    answers = [None, Requirements(live, "Live.")]
    monkeypatch.setattr(requirements, "FRESH_REQUIREMENTS", [])
    register_reader(lambda now: answers.pop())
    with pytest.raises(Refusal, match=r"short by 100\.00 USD"):
        decide(request, clerk)
    decide(request, clerk)
    monkeypatch.undo()
    assert (standing().excess, standing().utilisation_percent) == (0, 100)


def test_two_withdrawals_approved_at_once_cannot_overdraw(live_house):
    live_house.load("collateral", f"{DAY},3001,house,USD,100")
    cru, clerk = live_house.user("CRU", "3001"), live_house.user("CLEARING")
    requests, together = [ask(Withdrawal, cru, 60) for _ in range(2)], Barrier(2)

    def outcome(request):
        try:
            connection.ensure_connection()
            together.wait()
            decide(request, clerk)
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()
        return "approved"

    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(outcome, requests)) == ["approved", "not_held"]
    assert standing().counted == 40
