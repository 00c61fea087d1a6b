"""What clearing members have lodged, what it is worth, and what they are asked to pay.

Everything is kept by `Pool`: a clearing member's id and a category. A due is a margin call or a
day's obligation.

Writes:
- `request_kinds`, `movements`: deposits and withdrawals, as requests and as booked.
- `taking_off`: takes off a deposit that never came.
- `haircuts`: each asset's haircut, and the cap on non-cash.
- `calls`: issues and cancels margin calls.
- `at_close`: keeps what each pool held when a day settled, and values it.
- `nightly`: opens the dues of a settled day, inside the run.
- `deadlines`: moves what falls due on a new holiday.
- `payments`: records money that moved against a due, and reverses a mistaken record.

Only reads:
- `holdings`: `read_covers(now=...)` values every pool, in a fixed number of queries.
- `valuation`: `Cover.counted(requirement)` is what counts against one. It makes no query.
- `prices`: the USD price of each asset.
- `requirements`: what each pool has to cover: live risk's figures, or else last night's.
- `handovers`: last night's margin that a change of clearer or category has put in another pool.
- `standing`: a pool's collateral set against its requirement.
- `unpaid`: `unpaid_obligations()` is what each pool still has to pay in for settled days.
- `checks`, `filters`: checks on typed amounts and reasons, and filters for its lists.

Declares:
- `controlled`: haircuts, calls and payments, for a second person.
- `models`, `apps`: its tables, and the Django app.
"""
