"""The market in the names and quote units that the trading screen and the API use.

Writes:
- `tickets`: enters and cancels orders by name and code.
- `control`: market operations' controls by name, each announced to the market.
- `messages`: requests for quote, and broadcasts.
- `watching`: a user's watch list.
- `lifetimes`: keeps each settled day's high and low, and gives a lifetime's.
- `pulse`: what has changed, so that a screen works out only those parts.
- `sharing`: keeps slow public figures in Redis, so that they are worked out once for all screens.

Only reads:
- `listed`: the instruments that trade on the open day.
- `board`: the market watch and the depth.
- `chains`: a month of options by strike, with implied volatility and delta.
- `blotter`: a user's orders, fills and flagged trades.
- `prices`, `interest`: what has traded, the daily price list, open interest and volume.
- `totals`: the trade book's lots, values and average prices.
- `protection`: whose protection limits a user can see, and which is strictest.
- `filters`: for its lists.

Declares:
- `models`: watch lists, messages, directions to withdraw, and each day's high and low.
"""
