"""The chain of hashes over the audit log, the ledger and the seals.

A trigger keeps each new row's fingerprint, which makes no writer wait for another. A link then
takes in all that are waiting, and its head hashes them with the head before.

Writes:
- `services`: adds a link.
- `tasks`: the timed job that does so between runs.

Only reads:
- `hashes`: which tables and columns are covered, and how a head is worked out.
- `reading`: a day's head, and the link that has a given head.
- `checking`: names each row and link that is not as it was.

Declares:
- `models`, `apps`: its tables, and the Django app.
"""
