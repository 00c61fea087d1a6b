"""The FIX 4.4 gateway. Only `protocol` imports QuickFIX, which is an extra.

Writes:
- `gateway`, `conversation`: the loop that listens, and one logged-on connection.
- `logon`: who may connect and stay. Failures count towards a lockout.
- `requests`, `changes`: carry out a client's messages, and its cancels and replacements.
- `store`: a session's numbers and sent messages.

Only reads:
- `feeds`, `marks`: what a session is told unasked, and how far it has been told.
- `history`, `reports`: an order as FIX shows it, and its ExecutionReports.
- `rejects`, `terms`: refusals and an order's terms, in FIX's values.
- `protocol`: QuickFIX's validation, numbering and heartbeats, all in memory.
- `line`, `messages`: a client's socket, and messages as fields and bytes.

Declares:
- `models`: all that another gateway needs to carry a session on.
- `tags`: the tags and message types in use.
"""

from importlib.util import find_spec

COMPONENT = "fix"


def is_installed() -> bool:
    return find_spec("quickfix") is not None
