"""Rows that a migration adds on purpose to the report of a day that a release stored.

Name the report and the values that mark such a row, in released columns or new ones, and say why:

    "ledger": [{"entry": "opening_balance"}],  # Brings earlier collateral into the books.

Nothing here can excuse a released row that is lost or changed. Tables may gain rows freely.
"""

ADDED_REPORT_ROWS = {
    # It used to show only what the run posted.
    "ledger": [{"entry": kind} for kind in ("payment", "reversal", "deposit", "withdrawal")],
}
