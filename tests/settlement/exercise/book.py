"""A small book of DINRO's December month, on the eve of its expiry. A tick is USD 2."""

from tests.options import CALL, EXPIRY, FUTURE, PUT, volatility

EVE = "2016-12-27"


def trade_on_the_eve(house):
    """1001/H1 buys 10 calls from three sellers, and sells 50002/S1 4 puts."""
    rows = [
        house.trade_row(f"{EVE} 10:00", FUTURE, 1, "147.10", "50002/H2", "5001/H2"),
        house.trade_row(f"{EVE} 10:01", CALL, 5, "0.30", "1001/H1", "5001/H1"),
        house.trade_row(f"{EVE} 10:02", CALL, 3, "0.25", "1001/H1", "5001/S1"),
        house.trade_row(f"{EVE} 10:03", CALL, 2, "0.25", "1001/H1", "50002/N1"),
        house.trade_row(f"{EVE} 10:04", PUT, 4, "0.20", "50002/S1", "1001/H1"),
    ]
    house.load("trades", *rows)
    volatility(house, EVE, 8)


def settle_the_eve(house):
    trade_on_the_eve(house)
    house.settle(EVE)


def expire_at(house, price):
    house.price(EXPIRY, FUTURE, price)
    house.settle(EXPIRY)
