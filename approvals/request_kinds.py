"""Forms 16.1 to 16.3 and 16.7 about users, and a kind for each controlled service."""

from django.utils.module_loading import autodiscover_modules

from approvals.actions.kind import register_action
from approvals.kinds import register
from approvals.users.resets import PasswordReset
from approvals.users.roles import ClearingRoles, TradingRoles
from approvals.users.traders import NewTrader
from core.controlled import DECLARED

for kind in (NewTrader, TradingRoles, ClearingRoles, PasswordReset):
    register(kind)

autodiscover_modules("controlled")
for action in DECLARED.values():
    register_action(action)
