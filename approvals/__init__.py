"""Requests that a second person decides, with their trail, and notifications.

Writes:
- `services`: a request's life, from lodging to its decision or lapse.
- `notifications`: tells users, in the same transaction as what they are told about.
- `email`, `tasks`: send notifications by email, and the timed job that does so.
- `switching`: turns a control on or off.
- `actions/`: a second person for any service that is declared as controlled.
- `users/`: the forms about users.

Only reads:
- `reading`, `filters`: requests as one user may read and list them.
- `controls`: which of the house's controls are switched on.
- `printing`: any request as a PDF.

Declares:
- `models`: its tables.
- `kinds`: the base of a kind of request. Each package has its own in a `request_kinds`.
- `request_kinds`: registers the forms about users, and a kind for each controlled service.
- `controlled`: turning a control off, which takes two people.
"""
