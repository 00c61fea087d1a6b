"""Whether a price, rate or trade agrees with the other figures that bear witness to it.

Writes:
- `rows`: the one way in for stored rows of any table.
- `rates`, `base_prices`, `volatilities`: judge each of these, and set aside the impossible.
- `records`: which figures are confirmed or set aside, and which days were opened.

Stores nothing:
- `judgement`: the verdict on a figure beside its witnesses, with no database or clock.
- `trades`: the same verdicts for a column of trades.
- `market`: the stored prices that can bear witness.
- `prices`: gathers the witnesses of a day's prices and quotes.
- `warnings`: the words in which staff are told.
"""
