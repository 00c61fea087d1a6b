"""Physical delivery, as members see it. `margin.deliveries` keeps the lots.

Writes:
- `services`: marks deliveries done, and tells members of theirs.

Only reads:
- `reading`: each account's obligation to deliver or take.
- `terms`: what changes hands, and on which day.

Declares:
- `controlled`: marking deliveries done, for a second person.
- `apps`: the Django app.
"""
