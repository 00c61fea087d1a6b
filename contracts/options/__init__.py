"""Options on futures: their strikes, their model and the volatilities that it takes.

Writes:
- `listings`: which series trade on a day. Asking stores those that the rules call for.

Stores nothing:
- `model`: Black-76 in plain NumPy, with no database.
- `strikes`: the grid on which a product lists its strikes.
- `volatilities`: the volatility and the interest rate to price a series with during a day.
"""
