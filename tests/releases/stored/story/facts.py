OPENING_DAY = "2016-07-15"
MONDAY, TUESDAY, LAST_SETTLED_DAY = "2016-07-18", "2016-07-19", "2016-07-20"
OPEN_DAY = "2016-07-21"
DAYS = (OPENING_DAY, MONDAY, TUESDAY, LAST_SETTLED_DAY, OPEN_DAY)

GOLD, CRUDE, RUPEE = "DG-20160928", "DWTI-20160819", "DINRGBP-20160727"
EXPIRED_CRUDE, DELIVERED_POUND = "DWTI-20160719", "DGBP-20160718"

CLEARERS = {"1001": "3001", "50002": "3001", "5001": "7001"}
CATEGORIES = {"H1": "house", "H2": "house", "S1": "segregated", "N1": "non-segregated"}

SECRET_KEY = "a made-up key that guards nothing"
PASSWORD = "a made-up password"
TRADE_COLUMNS = (
    "trade_id,executed_at,instrument,quantity,price,buy_member,buy_account,sell_member,sell_account"
)
# What the release leaves for the next run: these trades, and this change to a final price.
OPEN_DAY_TRADES = (
    f"O1,{OPEN_DAY} 09:00,{GOLD},3,1331.00,1001,H1,5001,S1",
    f"O2,{OPEN_DAY} 09:30,{RUPEE},7,112.90,50002,N1,5001,H1",
)
FINAL_PRICE, CORRECTED_FINAL_PRICE = "44.56", "44.65"
