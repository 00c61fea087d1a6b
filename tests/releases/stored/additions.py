"""Rows that a migration adds on purpose to the report of a day that a release stored.

Name the report and the values that mark such a row, in released columns or new ones, and say why:

    "ledger": [{"entry": "opening_balance"}],  # Brings earlier collateral into the books.

Nothing here can excuse a released row that is lost or changed. Tables may gain rows freely.
"""

from tests.releases.stored.story.facts import OPEN_DAY

_SHIPPED_SINCE = (
    *("DINRM", "DINRI", "DIG", "DIS", "DBSX", "DMSI", "DMSU", "DUSDCNH", "DUSDKRW"),
    *("DAAPL", "DFB", "DGOOGL", "DJPM", "DMSFT", "DINRO"),
)

ADDED_REPORT_ROWS = {
    # A home gains new products from its open day. No settled day does.
    "products": [{"symbol": each, "effective_from": OPEN_DAY} for each in _SHIPPED_SINCE],
    "instruments": [{"product": each, "date": OPEN_DAY} for each in _SHIPPED_SINCE],
    # It used to show only what the run posted.
    "ledger": [{"entry": kind} for kind in ("payment", "reversal", "deposit", "withdrawal")],
}
