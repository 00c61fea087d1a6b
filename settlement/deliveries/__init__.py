"""Physical delivery, as members see it. `margin.deliveries` keeps the lots.

Writes:
- `services`: marks deliveries done, whole or in part, settles them in cash, and reopens them.
- `cash`: the price of a cash settlement beside its witnesses, and the adjustments that pay it.
- `invoices`: USD invoices in the ledger, and the dues of those that the house collects.
- `nightly`: keeps both in line with corrected prices, repairs and changes of clearer.

Only reads:
- `reading`: each account's obligation to deliver or take.
- `terms`: what changes hands, and on which day.
- `audit`: the audit's checks of parts, reopenings, cash settlements and invoices.

Declares:
- `controlled`: what staff do to deliveries, for a second person.
- `models`, `apps`: its tables, and the Django app.
"""
