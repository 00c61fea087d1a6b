"""Two settled days that are small enough to work out by hand.

Gold moves 3.20 USD a tick of 0.10 and costs 0.35 + 0.14 + 0.03 a lot. On the second day it goes
from 1350.00 to (4 x 1352.00 + 1 x 1357.00) / 5 = 1353.00; the block trade does not count.
The sterling rupee moves 0.40 GBP a tick of 0.01, and gains 25 ticks, at 1.6261 USD for one GBP.

    account   instrument  workings                           VM, USD   fees
    1001/H1   gold        (10 x 30 - 4 x 10) x 3.20           832.00   2.08
    1001/H2   gold        1 x -40 x 3.20                     -128.00   0.52
    1001/N1   gold        1 x 130 x 3.20                      416.00   0.52
    50002/S1  rupee       5 x 25 x 0.40 x 1.6261 = 81.305      81.30
    5001/H1   gold        -10 x 30 x 3.20                    -960.00
    5001/H2   gold        (4 x 10 + 1 x 40) x 3.20            256.00   2.60
    5001/N1   gold        -1 x 130 x 3.20                    -416.00   0.52
    5001/N1   rupee       -3 x 25 x 0.40 x 1.6261 = -48.783   -48.78
    5001/S1   rupee       -2 x 25 x 0.40 x 1.6261 = -32.522   -32.52
"""

from accounts.models import Account
from contracts.models import Instrument

FIRST_DAY, DAY, OPEN_DAY = "2016-07-11", "2016-07-12", "2016-07-13"
GOLD, RUPEE = "DG-20160727", "DINRGBP-20160727"
STATEMENT = f"/statements/3001/{DAY}/"


def settle_two_days(house):
    house.load(
        "trades",
        f"G1,{FIRST_DAY} 10:00,{GOLD},10,1350.00,1001,H1,5001,H1,",
        f"R1,{FIRST_DAY} 10:00,{RUPEE},2,114.00,50002,S1,5001,S1,",
        f"R2,{FIRST_DAY} 10:00,{RUPEE},3,114.00,50002,S1,5001,N1,",
        f"G2,{DAY} 10:00,{GOLD},4,1352.00,5001,H2,1001,H1,",
        f"G3,{DAY} 11:00,{GOLD},1,1357.00,1001,H2,5001,H2,",
        f"G4,{DAY} 12:00,{GOLD},1,1340.00,1001,N1,5001,N1,block",
    )
    house.load("prices", f"{DAY},{RUPEE},114.25,From the broker poll")
    # In two steps, as a rate that jumps by a quarter would hold the run.
    pounds = f"{FIRST_DAY} 23:55,GBP,1.3", f"{DAY} 15:00,GBP,1.45", f"{DAY} 23:55,GBP,1.6261"
    house.load("spot", *pounds)
    house.settle(DAY)
    return house


def variation_url(member, account, instrument, day=DAY):
    account = Account.objects.get(member__code=member, code=account)
    return f"/positions/{day}/{account.pk}/{Instrument.objects.get(name=instrument).pk}/"


def add_accounts_that_trade(house, count):
    """Accounts A000 and up of 1001, each buying one more lot of gold than the last, and settled."""
    codes = [f"A{number:03}" for number in range(count)]
    house.load("accounts", *(f"1001,{code},Client {code},segregated" for code in codes))
    at = f"{OPEN_DAY} 10:00"
    house.load(
        "trades",
        *(house.trade_row(at, GOLD, n + 1, "1353.00", f"1001/{c}") for n, c in enumerate(codes)),
    )
    house.price(OPEN_DAY, RUPEE, "114.25")
    house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    house.settle(OPEN_DAY)
