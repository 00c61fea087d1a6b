"""Average prices. Whoever holds lots of a group's fills holds them at the group's average.

The lots move as parts of trades, so fees, busts and unloads follow them as they do any give-up.

Writes:
- `services`: makes a group, allocates it and undoes it.
- `levelling`: the movements that take each holder from the fills' own prices to the average.
- `undoing`, `request_kinds`: taking a group's lots back, from other members by request.
- `telling`: notifies the receivers when a group's price changes.
- `splits`: saved percentages.
- `files`: groups and their allocations from a file.

Only reads:
- `arithmetic`: the average, the residual and its parts, with no database.
- `holders`: who holds which of a group's fills, at what prices.
- `fills`: which trades can be grouped.
- `reading`: groups as one user may read them.

Declares:
- `models`: groups, their fills, and what the run paid for them.
"""
