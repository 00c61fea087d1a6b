"""Works the books out again in SQL, sharing no arithmetic with the run.

Writes:
- `services`: makes an audit, records it, and tells staff of a difference.

Only reads:
- `reading`: the last clean audit, a day's own, and the failure that still stands.
- `book`: `find_differences()` runs every check, and names each difference from what is stored.
- `since`: what was written since a clean audit, and the book's checks cut down to that.
- `walk`: the checks of each day in turn.
- `sums`: finds quickly that a day's trades or positions differ, and in which instruments.
- `positions`: trades and moves, positions, variation margin, premium, fees and open interest.
- `options`: exercise and assignment, and that only trades pay premium.
- `averages`: that each holder of a group is at its average, with its part of the residual.
- `cash`: a run's obligations and ledger entries, and that the ledger balances.
- `dues`: dues against obligations, payments and statements.
- `collateral`: its movements against the ledger and each day's closing holdings.
- `calls`: margin calls, worked out again.
- `wires`: that none is credited for more than its amount.
- `naming`: runs one check, on all rows or on some.
- `hooks`: the checks that other packages add.
"""

from settlement.audit.book import find_differences
from settlement.audit.naming import MOST_NAMED

__all__ = ["MOST_NAMED", "find_differences"]
