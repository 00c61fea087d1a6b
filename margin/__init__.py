"""What positions cost to hold: variation margin, and initial margin with its parameters.

Writes:
- `changes`: risk staff change parameters and credits.
- `nightly`: stores a day's initial margin, inside the run.
- `deliveries`: lots that expired open, which are margined until their delivery is done.
- `options/`: the risk arrays of options, and what they add to each figure.
- `collateral/`: what is lodged, and what is called for and paid.
- `live/`: margin, limits and alerts through the day.
- `pool_changes/`: a member changes its clearer, or an account its category.
- `adequacy/`: backtests and stress tests.

Only reads:
- `variation`: what a tick is worth in USD.
- `initial`: initial margin, for any number of accounts at once.
- `holdings`, `parameters`, `scenarios`: its inputs: lots, a day's rates, and the 16 scenarios.
- `parts`: what one account's margin is made of.
- `pools`: sums over the accounts of one clearing member and category.
- `workings`: a stored figure, beside the same figure worked out again.
- `what_if`: margin after trades that have not happened.
- `parameter_history`: every change to a parameter.
- `span_file`: a day's parameters as SPAN-format XML.
- `audit`: the audit's own sums of initial margin, in SQL.
- `filters`, `uploads`: filters for its lists, and an uploaded file as a temporary path.

Declares:
- `controlled`: changes to parameters, for a second person.
- `models`: its tables.
- `hooks`: what it asks of its rooms and of higher packages.
"""
