"""The default fund: its size, each member's share, and what has been paid in.

What is paid in is a balance of the ledger. Where a clearing member is asked for, None stands for
the clearing house's own share.

Writes:
- `services`: sizes the fund, calls a sizing or undoes it, and sets the house's share aside.
- `contributions`: draws on the fund, restores it, and calls or repays what a member holds in it.
- `balances`, `loaders`: paid balances that a file states, and `load default-fund`.
- `tasks`: the monthly sizing.

Only reads:
- `sizing`: the size and the shares, from the stress results.
- `reading`: balances, and how each member stands.
- `guards`: when a repayment must wait, and what is owed when a used payment is reversed.
- `audit`: checks the ledger against the fund's records.

Declares:
- `models`, `controlled`: its tables, and what can take a second person.
"""
