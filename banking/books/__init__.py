"""The ledger as people read it: accounts, entries and the trial balance.

Only reads:
- `reading`: the trial balance, and an account's entries with its running balance.
- `reports`: the ledger, the trial balance and the dues of a day, as tables.

Declares:
- `filters`: those of an account's entries.
"""
