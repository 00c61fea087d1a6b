NEW_PRODUCT = {
    "symbol": "DTIN",
    "name": "Tin",
    "asset_class": "metal",
    "currency": "USD",
    "size": "1 tonne",
    "quote": "USD per tonne",
    "tick": "0.5",
    "tick_value": "0.5",
    "months": "2 serial",
    "last_trading_day": "rupee rule",
    "initial_margin": "900",
    "max_lots": 100,
    "max_lots_bank": 200,
    "trade_fee": "0.35",
    "clearing_fee": "0.10",
    "sca_fee": "0.03",
}
NEW_OPTION = {"symbol": "DGO", "name": "Gold option", "underlying": "DG", "strikes": "every 25"}
