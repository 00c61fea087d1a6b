"""Each check of collateral, dues, calls and wires names an error that is planted for it."""

from decimal import Decimal

import pytest
from django.db import transaction

from accounts.models import CollateralDeposit
from core import clock
from core.audit_log import Stamp
from margin.collateral.calls import call_intraday
from margin.collateral.payments import record_payment
from margin.collateral.taking_off import take_off
from settlement.audit import find_differences
from settlement.audit.hooks import MORE_CHECKS
from tests.fixtures import built_once
from tests.margin.collateral.pools import due
from tests.settlement.test_audit import tamper
from tests.settlement.test_statement_totals import settle_open_day
from tests.web.book import DAY, FIRST_DAY, OPEN_DAY

DEPOSITS, DUES, POSTINGS = "accounts_collateraldeposit", "collateral_due", "accounts_posting"


def account(code):
    return f"(SELECT id FROM accounts_ledgeraccount WHERE code = '{code}')"


# Table, change, and what the audit then says.
PLANTED = [
    (
        DEPOSITS,
        "amount = 9000 WHERE amount = 1000.0049",
        "is 1000.00 USD, but the movements of collateral give 9000.00",
    ),
    (
        DEPOSITS,
        "amount = 11 WHERE asset = 'gold'",
        f"{OPEN_DAY}: 7001 house closed with 10 of gold, but its movements give 11",
    ),
    (
        DEPOSITS,
        "category = 'segregated' WHERE asset = 'gold'",
        f"{OPEN_DAY}: 7001 segregated closed with 0 of gold, but its movements give 10",
    ),
    (DEPOSITS, "reference = 'X' WHERE asset = 'gold'", "seal on its movements of collateral"),
    (DEPOSITS, "amount = -1 WHERE undoes_id IS NOT NULL", "is not the opposite of"),
    (
        DEPOSITS,
        "source = 'request' WHERE source = 'call'",
        "calls on 7001 house were paid 30000.00 USD, but brought in 0.00 of collateral",
    ),
    (
        "collateral_closingholding",
        "amount = 12 WHERE asset = 'gold'",
        f"{OPEN_DAY}: 7001 house closed with 12 of gold, but its movements give 10",
    ),
    (
        "collateral_closingholding",
        "amount = 1 WHERE asset = 'guarantee'",
        # 4,000 + 100,000 for 26 lots, less 1, less 4,100 called. The cap had let in 62,400.
        f"{OPEN_DAY}: the night call on 3001 non-segregated is 37500.00 USD, but margin and "
        "collateral give 99899.00",
    ),
    (
        DUES,
        f"amount_usd = 11000 WHERE amount_usd = 12000 AND day = '{DAY}'",
        f"{DAY}: the night call on 7001 house is 11000.00 USD, but margin and "
        "collateral give 12000.00",
    ),
    (DUES, "reason = '' WHERE kind = 'intraday_call'", "is for 100.00 USD, but its workings give"),
    (
        DUES,
        "amount_usd = 700 WHERE amount_usd = 706.60",
        "the pay-in or pay-out of 7001 house is -700.00 USD, but its obligation is -706.60",
    ),
    (
        DUES,
        "cancelled_at = now() WHERE amount_usd = 706.60",
        "the cash of 7001 house is -706.60 USD, but its unpaid dues give 0.00",
    ),
    (
        "settlement_statementdue",
        "outstanding_usd = 1 WHERE outstanding_usd = 10000",
        "the statement has 1.00 USD outstanding on due",
    ),
    (
        "collateral_payment",
        "wire_usd = 30000",
        "wire W1 of 7001 is for 30000.00 USD, but is credited for 30005.20",
    ),
    ("collateral_payment", "value_date = value_date - 1", "seal on its payments"),
    (
        POSTINGS,
        f"amount_usd = 0 WHERE amount_usd = -5.20 AND account_id = {account('bank')}",
        "sums to 5.20 USD, and not to zero",
    ),
    (
        POSTINGS,
        f"account_id = {account('margin calls')} WHERE amount_usd = -1000",
        "ledger of margin calls: -1000.00 USD is left in it",
    ),
    (
        "accounts_journalentry",
        f"booked_on = '{FIRST_DAY}' WHERE day IS NULL",
        f"{FIRST_DAY}: the seal on its entries between runs is broken",
    ),
]


@pytest.fixture
@built_once
def busy(book):
    staff = {"user": book.user("CLEARING RISK"), "now": clock.now()}
    wire = {"wire_usd": Decimal("30005.20"), **staff}
    for kind, usd, reference in (("pay_in", "5.20", "W1"), ("night_call", "30000", "w 1")):
        item = due(kind, "7001")
        record_payment(due=item, amount_usd=Decimal(usd), bank_reference=reference, **wire)
    lodged = ("7001,house,USD,1000.0049", "7001,house,gold,10", "7001,house,EUR,7")
    book.load("collateral", *(f"{OPEN_DAY},{row}" for row in lodged))
    book.load("collateral", f"{OPEN_DAY},3001,non-segregated,guarantee,500000")
    book.load("collateral", "2016-07-20,7001,house,USD,9")
    euros = CollateralDeposit.objects.get(asset="EUR")
    take_off(deposit=euros, reason="It never came", stamp=Stamp("test", clock.now()))
    extra = {"amount_usd": Decimal(100), "beyond_shortfall": True, "reason": "A referendum"}
    call_intraday(clearing_member="3001", category="non-segregated", **extra, **staff)
    book.trade(f"{OPEN_DAY} 10:00", "DG-20160727", 25, "1353.00", "1001/N1", "50002/H1")
    settle_open_day(book)
    book.load("collateral", f"{FIRST_DAY},7001,house,silver,3")
    return book


def test_each_planted_error_is_named(busy):
    assert find_differences() == []
    missed = {}
    for table, change, difference in PLANTED:
        with transaction.atomic():
            tamper(table, change)
            if difference not in (found := "\n".join(find_differences())):
                missed[difference] = found
            transaction.set_rollback(True)
    assert missed == {}


def test_a_day_from_an_earlier_release_still_has_its_holdings_checked(busy):
    tamper("settlement_statementbasis", None)
    tamper("settlement_seal", None)
    tamper("contracts_settledreference", "is_from_upgrade = true")
    assert find_differences() == []
    tamper(DEPOSITS, "amount = 11 WHERE asset = 'gold'")
    assert find_differences() == [
        f"{OPEN_DAY}: 7001 house closed with 10 of gold, which its movements never came to"
    ]


def test_another_package_adds_its_checks(house):
    MORE_CHECKS.append(lambda: ["the fund is short"])
    try:
        assert find_differences() == ["the fund is short"]
    finally:
        MORE_CHECKS.pop()
