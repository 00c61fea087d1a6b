"""What risk users do through the market: stop a trading member, and square off positions.

Writes:
- `stops`: stops a member and cancels its orders, or lifts the stop.
- `square_offs`: closes an account's positions, after a look at what that would do.
- `house`: the same two acts by the clearing house, within the caller's transaction.

Only reads:
- `restricted`: the members that are stopped or at their limit, for the matching worker.
"""
