"""Works out a day's settlement prices. `settlement.posting` stores them.

- `fixing`: every price and rate for a day, and those still missing. It may list instruments.
- `held`: the instruments that need a price. It only reads.
- `needs`: what `fixing` returns, and what it can lack.
- `daily`: one instrument's price, from its trades or else its closing quotes. It only reads.
- `options`: the prices of options, from the model. It only reads.
- `smile`: the volatilities that a month's trades and quotes imply. It only reads.
- `option_checks`: put-call parity, the order of strikes, and implied volatilities. It only reads.
- `checking`: what the witnesses make of the prices. It only reads.
- `holds`: which doubted figures hold a run. It only reads.
- `confirming`: accepts the figures that hold a run.
"""
