"""Paying members: their bank accounts, the payment file, and set-off.

Writes:
- `bank_accounts`: setting an account, and `load bank-accounts`.

Only reads:
- `reading`: the bank accounts in force.
- `references`: the reference under which a withdrawal is paid.

Declares:
- `models`: the tables.
"""
