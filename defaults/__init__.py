"""The day that a clearing member fails, and the money that is kept for it.

Writes:
- `fund/`: the default fund: its size, each member's share, and what has been paid in.
- `cases/`: a default, from its declaration to the last recovery.

Only reads:
- `waterfall`: who bears a loss, and who gets a recovery, as pure functions.
- `drills/`: who would bear a default today.
"""
