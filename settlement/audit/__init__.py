"""Works the books out again in SQL, sharing no arithmetic with the run. It only reads.

- `book`: `find_differences()` runs every check, and names each difference from what is stored.
- `positions`: trades and moves, positions, variation margin, fees and open interest.
- `cash`: a run's obligations and ledger entries.
- `dues`: dues and their payments.
- `naming`: runs one check.
- `hooks`: the checks that other packages add.
"""

from settlement.audit.book import find_differences
from settlement.audit.naming import MOST_NAMED

__all__ = ["MOST_NAMED", "find_differences"]
