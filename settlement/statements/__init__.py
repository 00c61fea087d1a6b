"""The daily statement of a clearing member, and of a trading member.

Writes:
- `basis`: keeps what was unpaid and how collateral was valued when a day settled.

Only reads:
- `statement`: its totals and sections.
- `to_pay`: one total a category, with its deadline, its references and the dues in it.
- `balances`: each category's cash, collateral, initial margin and excess.
- `position_rows`, `trades`, `moves`, `averages`, `exercises`, `adjustments`: its rows of each.
- `workings`: one position's variation margin or premium, and its fees, worked out again.
- `sheets`, `pdf`: the statement as CSV and xlsx, and as a PDF.
"""
