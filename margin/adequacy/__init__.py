"""Whether margin is enough: backtests of the rates, and stress tests of the clearing members.

Writes:
- `histories`, `history_files`: a product's past prices, and storing them from a vendor's file.
- `shocks`: stress scenarios: which prices and rates move, and how far.
- `stress`: each clearing member's loss beyond its collateral. It stores only the fund's size.

Only reads:
- `live_stress`: the same tests on the positions and prices of this moment.
- `pay_ins`, `paid_in`: what pools still owed at a close, and what the default fund held.
- `backtests`: how often a day's move was more than the margin rate.
"""

from core.permissions import Permission

# Risk staff and the auditor. The figures cover every member.
MAY_READ = (Permission.MANAGE_RISK, Permission.VIEW_AUDIT_LOG)
