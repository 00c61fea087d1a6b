"""Forms 16.1 to 16.3 and 16.7: new users, roles, and the resets that an admin cannot make."""

from approvals.kinds import register
from approvals.users.resets import PasswordReset
from approvals.users.roles import ClearingRoles, TradingRoles
from approvals.users.traders import NewTrader

for kind in (NewTrader, TradingRoles, ClearingRoles, PasswordReset):
    register(kind)
