import io
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from core import clock
from margin.collateral.models import Due
from margin.collateral.payments import record_payment, reverse_payment
from settlement.audit import find_differences

DAY, GOLD = "2016-07-11", "DG-20160727"
LONG = f"{DAY}: 1001/H1 {GOLD}"


def tamper(table, change):
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        cursor.execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")
        cursor.execute(f"UPDATE {table} SET {change}" if change else f"DELETE FROM {table}")


@pytest.mark.parametrize(
    ("table", "change", "difference"),
    [
        (
            "clearing_position",
            "lots = lots * 2",
            f"{LONG}: position is 4, but the movements give 2",
        ),
        ("clearing_position", "variation_usd_cents = 6401", f"{LONG}: variation margin is 6401"),
        ("clearing_position", "sca_fee_cents = 5", f"{LONG}: sca fee is 5 cents"),
        ("clearing_position", None, f"{LONG}: the movements give a position, but none is stored"),
        ("clearing_trade", "price_ticks = 1", "does not match its movements"),
        ("clearing_movement", "lots = 2", f"movements in {GOLD} net to 4 lots"),
        ("contracts_settlementprice", "price_ticks = 13020", "is 64, but the movements give 128"),
        ("accounts_posting", "amount_usd = -amount_usd", "ledger of 3001 house: variation is -64"),
        ("settlement_obligation", "fees_usd = 0, net_usd = variation_usd", "obligation of 7001"),
        ("margin_productmargin", "cents = 1", "1001/H1 DG: initial margin is 1 cents (800000 US)"),
        ("margin_accountmargin", None, "margin of 1001/H1 is 0.00 USD, but its products give 8000"),
        ("margin_membermargin", "amount_usd = 1", "initial margin of 3001 house is 1.00 USD"),
        ("settlement_openinterest", "lots = 9", f"open interest in {GOLD} is 9"),
    ],
)
def test_a_figure_changed_behind_the_triggers_is_named(house, table, change, difference):
    house.trade(f"{DAY} 10:00", GOLD, 2, 1300)
    house.price(DAY, GOLD, 1301)
    house.settle(DAY)
    assert house.command("audit").startswith("Audit clean: 1 settled day")
    tamper(table, change)
    output = io.StringIO()
    with pytest.raises(CommandError, match="do not agree"):
        call_command("audit", stdout=output)
    assert difference in output.getvalue()


@pytest.mark.parametrize(
    ("table", "change", "difference"),
    [
        (
            "collateral_payment",
            "amount_usd = 9 * sign(amount_usd)",
            "is 10.00 USD, but the payments give 9.00",
        ),
        ("collateral_due", "paid_usd = 0", "shows 0.00 USD paid, but its payments give 10.00"),
    ],
)
def test_a_payment_that_disagrees_with_the_ledger_is_named(house, table, change, difference):
    house.trade(f"{DAY} 10:00", GOLD, 2, 1300)
    house.price(DAY, GOLD, 1301)
    house.settle(DAY)
    clerk = {"user": house.user("CLEARING"), "now": clock.now()}
    for due in Due.objects.all():
        paid = {"due": due, "amount_usd": Decimal(10), "bank_reference": "B1", **clerk}
        reverse_payment(payment=record_payment(**paid), reason="Too early", **clerk)
        record_payment(**paid)
    assert find_differences() == []
    tamper(table, change)
    assert difference in "\n".join(find_differences())
