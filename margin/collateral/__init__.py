"""What clearing members have lodged, what it is worth, and what they are asked to pay.

Everything is kept by `Pool`: a clearing member's id and a category. A due is a margin call, a
day's obligation, or any other sum that a member or the house has to pay.

Writes:
- `request_kinds`, `movements`: deposits and withdrawals, as requests and as booked.
- `loading`: deposits from a file.
- `booking`: stores any movement, and posts it if it is USD.
- `taking_off`: takes off a deposit that never came.
- `expiry`: warns that a guarantee or a fixed deposit expires, and changes the day.
- `applying`: pays a due from its pool's USD cash.
- `haircuts`: each asset's haircut, and the cap on non-cash.
- `calls`: issues and cancels margin calls.
- `at_close`: keeps what each pool held when a day settled, and values it.
- `nightly`: opens the dues of a settled day, inside the run.
- `deadlines`: moves what falls due on a new holiday.
- `dues`: opens, pays and sets off any due, for services that have checked rights themselves.
- `payments`: staff record money that moved against a due, and reverse a mistaken record.

Only reads:
- `holdings`: `read_covers(now=...)` values every pool, in a fixed number of queries.
- `valuation`: `Cover.counted(requirement)` is what counts against one. It makes no query.
- `wires`: what a bank reference has been credited for, so that money is credited once.
- `papers`: the guarantees and fixed deposits that are held, each with its expiry.
- `prices`: the USD price of each asset.
- `requirements`: what each pool has to cover: live risk's figures, or else last night's.
- `handovers`: last night's margin that a change of clearer or category has put in another pool.
- `standing`: a pool's collateral set against its requirement.
- `release`: whether money may leave for a member, and whether its figures can be relied on.
- `unpaid`: `unpaid_obligations()` is what each pool still has to pay in for settled days.
- `checks`, `filters`: checks on typed amounts and reasons, and filters for its lists.

Declares:
- `controlled`: haircuts, calls and payments, for a second person.
- `hooks`: what it asks of the packages that read the bank's files and write them.
- `models`, `apps`: its tables, and the Django app.
"""
