"""Tells the engine whose accounts make up a user's net position, and keeps those accounts exact.

Only users under a net position limit are followed, so without one this costs nothing.
"""

from collections import defaultdict
from typing import Any

from django.db import connection
from django.db.models import Q

from accounts.models import Grant
from clearing.models import Movement
from core.permissions import Permission
from matching.engine.commands import SetGrants
from matching.engine.words import EVERY_ACCOUNT
from matching.models import ProtectionLimits
from matching.models.settings import Level
from matching.worker import positions
from matching.worker.batch import Batch
from members.models import Member, User
from members.roles import GRANTED_ROLES

Grants = dict[tuple[str, str], frozenset[str]]  # Accounts, by member and user.

_FINGERPRINT = """
    SELECT (SELECT max(id) FROM matching_protectionlimits),
           (SELECT row(count(*), max(id))::text FROM accounts_grant),
           (SELECT sum(hash_record((id, roles))) FROM members_user),
           (SELECT sum(hash_record((id, cleared_by_id))) FROM members_member)
"""


class GrantFeed:
    """Like the journal, it is thrown away after a transaction that failed."""

    def __init__(self) -> None:
        self._fingerprint: tuple[Any, ...] = ()
        self._exact: set[tuple[str, str]] = set()  # Member and account.

    def doubt(self) -> None:
        """After a new day, or commands that somebody else logged."""
        self._fingerprint, self._exact = (), set()

    def follow_grants(self, batch: Batch, *, time_us: int) -> None:
        """Once outside movements are taken in, and before the batch trades."""
        told = batch.journal.engine.grants()
        if not told and not ProtectionLimits.objects.exclude(net_lots=None, net_usd=None).exists():
            return
        with connection.cursor() as cursor:
            cursor.execute(_FINGERPRINT)
            fingerprint = cursor.fetchone()
        if fingerprint == self._fingerprint:
            return
        grants = _grants(also=[user for _, user in told])
        for (member, user), accounts in grants.items():
            if told.get((member, user)) != accounts:
                batch.inform(SetGrants(time_us, member, user, " ".join(sorted(accounts))))
        wanted = {(m, each) for (m, _), its in grants.items() for each in its - {EVERY_ACCOUNT}}
        positions.look_up(batch, wanted - self._exact, time_us=time_us)
        self._fingerprint, self._exact = fingerprint, wanted

    def follow_movements(self, batch: Batch, *, after_id: int, time_us: int) -> None:
        """Those after this id were not the engine's own, and have gone to the pool."""
        if self._exact:
            later = Movement.objects.filter(pk__gt=after_id).order_by()
            moved = set(map(str, later.values_list("account", flat=True).distinct()))
            changed = [(member, account) for member, account in self._exact if account in moved]
            positions.look_up(batch, changed, time_us=time_us)


def _grants(*, also: list[str]) -> Grants:
    limits = ProtectionLimits.objects.current().exclude(net_lots=None, net_usd=None)
    users = User.objects.filter(member__type=Member.Type.TRADING).select_related("member")
    if not limits.filter(level=Level.GLOBAL).exists():
        members = limits.values("member")
        limited = Q(member__in=members) | Q(member__cleared_by__in=members)
        users = users.filter(limited | Q(pk__in=limits.values("user")) | Q(pk__in=also))
    granted = defaultdict(set)
    for user_id, account in Grant.objects.filter(user__in=users).values_list(
        "user", "content_object"
    ):
        granted[user_id].add(str(account))
    found = {}
    for user in users.order_by("pk"):
        roles = user.roles_with(Permission.TRADE) | user.roles_with(Permission.SQUARE_OFF)
        if roles and user.member:
            accounts = granted[user.pk] if roles <= set(GRANTED_ROLES) else {EVERY_ACCOUNT}
            found[user.member.code, str(user.pk)] = frozenset(accounts)
    return found
