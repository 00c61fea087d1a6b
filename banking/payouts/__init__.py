"""Paying members: their bank accounts, the payment file, and set-off.

Writes:
- `bank_accounts`: setting an account, and `load bank-accounts`.
- `files`: releasing a payment file, taking its payments back, and recording them as paid.
- `withdrawals`: those that are paid by hand.
- `set_off`: a pay-out against a pay-in.
- `reports`: `report payments`, which in the bank's format releases a file.

Only reads:
- `reading`: the bank accounts in force.
- `references`: the reference under which a withdrawal is paid.
- `waiting`: what the next file would have, and why the rest is held.
- `progress`: what became of each payment in a file.
- `pain001`: the file's XML.

Declares:
- `models`, `hooks`, `controlled`, `filters`: tables, questions upward, two-person services, lists.
"""
