"""DINRO's December 2016 month, for tests of options. Its strikes are 10000 / 68.00 and the like."""

FUTURE, NEXT_FUTURE = "DINR-20161228", "DINR-20170127"
EXPIRY = "2016-12-28"


def series(strike="147.06", right="C", future=FUTURE):
    return f"{future.replace('DINR', 'DINRO')}-{strike}-{right}"


CALL, PUT = series(), series(right="P")


def volatility(house, day, percent, instrument=FUTURE, rate=""):
    return house.load("volatilities", f"{day},{instrument},{percent},{rate}")
