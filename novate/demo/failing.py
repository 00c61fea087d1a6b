"""A small clearing member that lost on gold and has not paid, for risk staff to default."""

from datetime import date

from contracts.days import scheduled_hours
from novate.demo.market import Market, Row

CLEARER = "3003"
MEMBERS = [
    (CLEARER, "Demo Mirage Clearing", "clearing", "", "no"),
    ("1003", "Demo Mirage Brokers", "trading", CLEARER, "no"),
    ("50031", "Demo Sandglass Trading", "trading", CLEARER, "no"),
]
ACCOUNTS = [
    ("1003", "H1", "Demo house", "house"),
    ("1003", "S1", "Demo segregated client", "segregated"),
    ("50031", "S1", "Demo segregated client", "segregated"),
]
COLLATERAL = [
    (CLEARER, "house", "USD", 20_000),
    (CLEARER, "house", "gold", 5),
    (CLEARER, "segregated", "USD", 80_000),
]
# Who bought, how many lots, and how many ticks above the market.
_BOUGHT = (("1003", "H1", 40, 400), ("1003", "S1", 6, 0), ("50031", "S1", 4, 0))


def trades(day: date, market: Market) -> list[Row]:
    """Blocks, which form no price, in a month that will not expire soon."""
    gold, ticks = market.second_month("DG", day)
    at, price = scheduled_hours(day)[0], gold.product.price
    return [
        (
            *(f"DEMO-{day:%y%m%d}-M{number}", at, gold.name, lots, price(ticks + dearer)),
            *(member, account, "5001", "H1", "block"),
        )
        for number, (member, account, lots, dearer) in enumerate(_BOUGHT, start=1)
    ]
