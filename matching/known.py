"""The users, accounts and instruments that orders name, held in memory and never out of date.

Each look asks PostgreSQL one question: which version of each named row stands now, and who is
granted each account. Only a row that is new or has changed is read. So whatever committed before
the look counts, whoever wrote it, and no writer has to tell anybody.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from django.db.models import Model, QuerySet

from accounts.models import Account
from contracts.models import Instrument
from core import prepared
from core.permissions import Permission
from members.models import User
from members.roles import GRANTED_ROLES

Row = TypeVar("Row", bound=Model)

MOST_ROWS_HELD = 50_000


def _among(name: str, kind: str) -> str:
    """A subquery hides the values, or PostgreSQL would plan afresh for each look."""
    return f"= ANY ((SELECT %({name})s::{kind}[])::{kind}[])"


# Every update gives a row a new writer or place, so no version ever comes back.
_VERSIONS = f"""
    SELECT 'user', u.id, concat(u.xmin, u.ctid, m.xmin, m.ctid), NULL::integer[]
    FROM members_user u LEFT JOIN members_member m ON m.id = u.member_id
    WHERE u.id {_among("user_ids", "integer")} OR u.code {_among("user_codes", "text")}
    UNION ALL
    SELECT 'account', a.id, concat(a.xmin, a.ctid, m.xmin, m.ctid),
           ARRAY (SELECT user_id FROM accounts_grant WHERE content_object_id = a.id)
    FROM accounts_account a JOIN members_member m ON m.id = a.member_id
    WHERE a.id {_among("account_ids", "integer")} OR (
        a.member_id {_among("member_ids", "integer")} AND a.code {_among("account_codes", "text")})
    UNION ALL
    SELECT 'instrument', i.id, concat(i.xmin, i.ctid, p.xmin, p.ctid), NULL
    FROM contracts_instrument i JOIN contracts_product p ON p.id = i.product_id
    WHERE i.id {_among("instrument_ids", "integer")} OR i.name {_among("instrument_names", "text")}
"""


@dataclass
class Names:
    """What to look at. An account's code is looked for at each of the members."""

    user_ids: set[int] = field(default_factory=set)
    user_codes: set[str] = field(default_factory=set)
    member_ids: set[int] = field(default_factory=set)
    account_ids: set[int] = field(default_factory=set)
    account_codes: set[str] = field(default_factory=set)
    instrument_ids: set[int] = field(default_factory=set)
    instrument_names: set[str] = field(default_factory=set)


class _Shelf(Generic[Row]):
    """Threads share it without a lock: the worst that a race can do is read a row twice."""

    def __init__(self, rows: QuerySet[Row]) -> None:
        self._rows = rows.order_by()
        self._held: dict[int, tuple[str, Row]] = {}

    def get(self, versions: Mapping[int, str]) -> dict[int, Row]:
        found = {
            pk: held[1]
            for pk, version in versions.items()
            if (held := self._held.get(pk)) and held[0] == version
        }
        if missing := versions.keys() - found.keys():
            if len(self._held) > MOST_ROWS_HELD:
                self._held = {}
            for row in self._rows.filter(pk__in=missing):
                found[row.pk] = row
                self._held[row.pk] = versions[row.pk], row
        return found


_USERS = _Shelf(User.objects.select_related("member"))
_ACCOUNTS = _Shelf(Account.objects.select_related("member"))
_INSTRUMENTS = _Shelf(Instrument.objects.select_related("product"))


class Known:
    """One look. Its rows are shared with other threads, so never change one."""

    def __init__(self, names: Names) -> None:
        versions: dict[str, dict[int, str]] = defaultdict(dict)
        self._granted: dict[int, list[int]] = {}
        named = {name: _sound(each) for name, each in vars(names).items()}
        for kind, pk, version, granted in prepared.rows(_VERSIONS, named):
            versions[kind][pk] = version
            if kind == "account":
                self._granted[pk] = granted
        self.users = _USERS.get(versions["user"])
        self.accounts = _ACCOUNTS.get(versions["account"])
        self.instruments = _INSTRUMENTS.get(versions["instrument"])
        self.users_by_code = {each.code: each for each in self.users.values()}
        self.accounts_by_code = {(a.member_id, a.code): a for a in self.accounts.values()}
        self.instruments_by_name = {each.name: each for each in self.instruments.values()}
        self._may_trade: dict[tuple[int, int], bool] = {}

    def may_trade(self, user: User, account: Account) -> bool:
        """Whether it is among `orders.tradable_accounts(user)`. A test keeps the two alike."""
        if (key := (user.pk, account.pk)) not in self._may_trade:
            roles = user.roles_with(Permission.TRADE)
            self._may_trade[key] = (
                bool(roles)
                and account.closed_at is None
                and account.member_id == user.member_id
                and (user.pk in self._granted[account.pk] or not roles <= set(GRANTED_ROLES))
            )
        return self._may_trade[key]


def _sound(values: Collection[int | str]) -> list[int | str]:
    """Nothing has a NUL in its name, and one would fail the query for everybody in the batch."""
    return [each for each in values if not isinstance(each, str) or each.isprintable()]
