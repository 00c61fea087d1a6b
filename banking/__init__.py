"""The house's bank account, and the books that tie to it. `accounts.ledger` writes every entry.

Writes:
- `statements/`: the bank's statements, the matching of their lines, and the reconciliation.
- `payouts/`: bank accounts, the payment file, and set-off.

Only reads:
- `books/`: accounts, entries and the trial balance.
"""
