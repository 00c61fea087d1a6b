"""The expiry of options: exercise, declining it, and assignment.

Writes:
- `expiry`: the run's part, which turns options in the money into futures at their strikes.

Only reads:
- `arithmetic`: who exercises and who is assigned, as pure functions.

Declares:
- `models`: declines, and what became of each position in the money.
"""
