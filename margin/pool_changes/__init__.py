"""A trading member changes its clearer, or an account its category, and margin changes pool.

`members.changes` schedules one, and `members.clearers` and `accounts.categories` read the past.

Writes:
- `request_kinds`: asking for one, and approving it.
- `controlled`: calling one off, which can take two people.
- `taking_effect`: brings members and accounts into line with the day that has opened.
- `restrictions`: the margin limit and the stop of a member that has a new clearer.
- `bars`: refuses, or calls off, a change that a stopped member may not have.
- `telling`: notifies the members that a change concerns.

Only reads:
- `outlook`: the margin that a change would move, and each pool before and after.
- `resigning`: what a member still holds or owes, which keeps it from leaving altogether.
- `reading`: the changes that a user may see.
- `audit`: the audit's checks that no change went unrecorded.
"""
