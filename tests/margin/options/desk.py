"""A day of options on the rupee, whose future is margined at 375 USD. 1.00 is 200 USD on a lot.

1001/H1 has sold 10 calls, bought 4 of the next month's puts, and is long 3 futures, all against
5001/H1. The futures settle at 147.30 and 146.80, with volatilities of 6% and 7.5%.
"""

from datetime import date

from accounts.models import Account
from contracts.names import parse_name, parse_series
from tests.margin.options.by_hand import Option
from tests.options import CALL, FUTURE, NEXT_FUTURE, series, volatility

DAY, NEXT_DAY, RATE = "2016-12-06", "2016-12-07", 375
FAR_PUT = series("145.99", "P", NEXT_FUTURE)
HELD = {CALL: -10, FAR_PUT: 4, FUTURE: 3}
PRICES, VOLATILITIES = {FUTURE: 147.30, NEXT_FUTURE: 146.80}, {FUTURE: 6, NEXT_FUTURE: 7.5}


def trade(house, at, name, lots, price, holder="1001/H1", other="5001/H1"):
    house.trade(at, name, abs(lots), price, *(holder, other)[:: 1 if lots > 0 else -1])


def open_the_day(house):
    for name, price in PRICES.items():
        house.price(DAY, name, f"{price:.2f}")
        volatility(house, DAY, VOLATILITIES[name], name)


def settle_the_day(house):
    open_the_day(house)
    for (name, lots), price in zip(HELD.items(), ("0.95", "1.25", "147.30"), strict=True):
        trade(house, f"{DAY} 10:00", name, lots, price)
    house.settle(DAY)


def option(name, day=DAY, prices=PRICES, volatilities=VOLATILITIES):
    (expiry,), terms = parse_name(name)[1], parse_series(name)
    future, days = f"DINR-{expiry:%Y%m%d}", (expiry - date.fromisoformat(day)).days
    return Option(
        future, float(terms.strike), terms.right == "C", prices[future], volatilities[future], days
    )


def by_hand(held=HELD, **market):
    """The options and the futures, as `margin_of` takes them."""
    options = {option(name, **market): lots for name, lots in held.items() if parse_series(name)}
    return options, {name: lots for name, lots in held.items() if not parse_series(name)}


def account_id(member="1001"):
    return Account.objects.get(member__code=member, code="H1").pk
