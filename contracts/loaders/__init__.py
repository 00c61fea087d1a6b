"""The kinds of `load` for reference and market data.

Writes:
- `calendars`: holidays and hours.
- `prices`: prices, quotes, base prices and volatilities.
- `figures`: what the loaders of prices and rates have in common.
- `products`: products and instruments.
- `rates`: spot and RBI rates.

Only reads:
- `pairs`: spot rates as pairs, or as a column for each currency.
- `instrument_codes`: turns a file's month codes into names.
"""
