"""Gold at 2,422.00, typed as 242.20. A lot is 32 ounces, and costs each side 0.52 in fees.

On Monday 1001 (cleared by 3001) buys 732 lots from 5001 (by 7001) at 2,419.00. It settles at
2,420.00. On Tuesday it buys 2 more at 2,421.00.

    price      1001's VM                                            3001's net       7001's net
    Monday     732 x 1.00 x 32 = 23,424.00                           23,043.36       -23,804.64
    242.20     (732 x -2,177.80 + 2 x -2,178.80) x 32           -51,152,231.44    51,152,229.36
    2,422.00   (732 x 2.00 + 2 x 1.00) x 32 = 46,912.00              46,910.96       -46,913.04
"""

MONDAY, TUESDAY, WEDNESDAY = "2016-07-11", "2016-07-12", "2016-07-13"
GOLD, CRUDE = "DG-20160727", "DWTI-20160719"
WRONG, RIGHT = "242.20", "2422.00"


def trade_gold(house):
    """Monday is settled, and Tuesday has its trades. Both clearers have ample collateral."""
    house.load("collateral", *(f"{MONDAY},{cm},house,USD,20000000" for cm in ("3001", "7001")))
    house.trade(f"{MONDAY} 10:00", GOLD, 732, "2419.00")
    house.price(MONDAY, GOLD, "2420.00")
    house.settle(MONDAY)
    house.trade(f"{TUESDAY} 10:00", GOLD, 2, "2421.00")
    return house


def nets(house, day=TUESDAY):
    return house.report("obligations", day, "clearing_member", "net_usd")
