"""Whose accounts' past a user may read, for rows that have an account and a business day."""

from django.db.models import Q

from accounts.models import Account
from core.dated import within
from core.permissions import Permission
from members.models import User
from members.sight import Sight


class AccountSight:
    """`accounts` are those in sight on any day, so narrow their rows with `on_its_day`."""

    def __init__(self, user: User, permission: Permission) -> None:
        sight = Sight(user)
        self.members, self._elsewhere = sight.members, sight.elsewhere
        self.accounts = Account.objects.visible_to(user, permission)
        if self._elsewhere and user.can(permission):
            self.accounts = Account.objects.filter(member__in=self.members)

    def on_its_day(self, account: str = "account", day: str = "day") -> Q:
        """Empty unless the user's member has gained or lost a trading member."""
        seen = Q()
        for period, members in self._elsewhere.items():
            theirs = Account.objects.filter(member__in=members)
            seen &= ~(Q(**{f"{account}__in": theirs}) & within(period, day))
        return seen

    def of_days(self, account: str = "account", day: str = "day") -> Q:
        return Q(**{f"{account}__in": self.accounts}) & self.on_its_day(account, day)
