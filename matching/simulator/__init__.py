"""Made-up order flow for mock trading.

Writes:
- `session`: sends the flow as ordinary users, so every check and limit applies.
- `feed`: the rates, volatilities and final prices that a demo's day needs to settle.

Stores nothing:
- `flow`: what the traders want to do, from a seed and the opening prices.
- `options`: the same in options, with the smile that they are quoted at.
"""
