"""The FIX 4.4 gateway. Only `protocol` imports QuickFIX, which some machines lack.

Writes:
- `gateway`, `conversation`: the loop that listens, and one logged-on connection.
- `logon`: who may connect and stay. Failures count towards a lockout.
- `entry`: carries out a run of orders, cancels and replaces together.
- `requests`, `changes`: carry out any one message, and note and check cancels and replaces.
- `routes`: on whose behalf an order came, and so where its reports are addressed.
- `store`: a session's numbers, sent messages and refused ClOrdIDs, and their pruning.

Only reads:
- `feeds`, `marks`: what a session is told unasked, and how far it has been told.
- `watch`: which sessions have news, from one look for all of them.
- `rows`, `history`, `reports`: an order as stored, as FIX shows it, and its ExecutionReports.
- `uses`: what a ClOrdID has been used for.
- `rejects`, `terms`: refusals and an order's terms, in FIX's values.
- `series`: the fields that describe a series of options, or name one.
- `protocol`: QuickFIX's validation, gaps and heartbeats, and the numbering, all in memory.
- `throttle`: a session's rate limit.
- `line`, `messages`: a client's socket, and messages as fields and bytes.
- `crew`: the few threads that have database connections.

Declares:
- `models`: all that another gateway needs to carry a session on.
- `tags`: the tags and message types in use.
"""

from importlib.util import find_spec

COMPONENT = "fix"
NOT_INSTALLED = (
    "There is no FIX gateway, as QuickFIX is not installed. It comes with Novate wherever it "
    "has a wheel, such as on Linux with Python 3.11, 3.12 or 3.14. See docs/fix.md."
)


def is_installed() -> bool:
    return find_spec("quickfix") is not None
