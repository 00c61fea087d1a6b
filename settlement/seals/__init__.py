"""Keeping a settled day as it was, and noticing if it has changed.

Writes:
- `services`: keeps a day's reference data and collateral, and seals its rows.

Only reads:
- `parts`: which rows and columns each seal covers, and their digest.
- `checking`: the audit's comparison of each seal with the rows as they are now.
"""
