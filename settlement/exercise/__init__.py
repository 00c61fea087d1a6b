"""The expiry of options: exercise, declining it, and assignment.

Writes:
- `expiry`: the run's part, which turns options in the money into futures at their strikes.
- `services`: declines an exercise, and withdraws that.
- `telling`, `tasks`: remind holders beforehand, and tell both sides afterwards.

Only reads:
- `arithmetic`: who exercises and who is assigned, as pure functions.
- `window`: when a series expires, until when it can be declined, and the run's wait for that.
- `outlook`: what would become of each open position at the latest price.
- `reading`: what did become of each, with its workings.

Declares:
- `controlled`: a decline that staff give for a member, for a second person.
- `models`: declines, reminders, and what became of each position in the money.
"""
