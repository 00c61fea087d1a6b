"""Position keeping accounts, who may use them, collateral as lodged, and the cash ledger.

Writes:
- `services`: a member opens, renames and closes accounts, and grants their use.
- `ledger`: the only writer of journal entries.
- `loaders`: `load accounts` and `load collateral`.

Only reads:
- `closing`: the reasons why an account cannot close.
- `categories`: an account's category on a given day.
- `sight`: whose accounts' past a user may read.
- `stored_codes`: an account whose code is stored as a spreadsheet spelt it.
- `filters`: for lists of accounts.

Declares:
- `models/`: its tables.
- `hooks`: what it asks of higher packages.
"""
