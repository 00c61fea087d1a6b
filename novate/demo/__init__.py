"""A fictional exchange, made through the same loads and services as real data.

Writes:
- `setup`: fills an empty home, calling the rest.
- `back_office`: grants, deliveries, moves and wholesale trades.
- `bank_statement`: the bank's statement, with two lines in suspense.
- `busts`: two trades made in error.
- `risk`: payments, collateral and margin limits.
- `payouts`: bank accounts, and a payment file for each day.
- `fund`: the default fund, sized and paid in.
- `trading`: seats for the simulator, and something on every trading screen.
- `market`: each day's trades, prices and rates, as rows for `load`. It lists their instruments.

Declares:
- `options`: the rupee options' volatilities and trades, for `market`.
- `cast`: the members, accounts and users.
- `failing`: a member that has not paid, for staff to default.
"""

from novate.demo.setup import Login, is_demo_home, prepare_demo

__all__ = ["Login", "is_demo_home", "prepare_demo"]
