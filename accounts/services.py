"""A member's own work on its accounts. Taking a step twice changes nothing the second time."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from django.conf import settings
from django.db.models import Q, QuerySet

from accounts.closing import obstacles_to_closing
from accounts.models import USE_ACCOUNT, Account, Category, Grant
from contracts.days import current_day
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_moment
from core.files.problems import BadCell
from core.files.text import read_code, read_text
from core.loading import one_of
from core.locks import changing_book
from core.models import AuditEntry
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from members.models import User
from members.roles import GRANTED_ROLES

LONGEST_CODE, LONGEST_NAME = 40, 200
# How this module's own entries start. The others, such as a transfer's, tell of positions.
_ADMINISTRATION = Q(action__startswith="account ") | Q(action__startswith="access ")


def manages(user: User, account: Account) -> bool:
    return user.member_id == account.member_id and user.can(Permission.MANAGE_ACCOUNTS)


def sees_access_to(user: User, account: Account) -> bool:
    """Grants and history name a member's users, whom its clearer and its traders do not see."""
    return user.member_id is None or manages(user, account)


def history_for(user: User, account: Account) -> QuerySet[AuditEntry]:
    """For one who `sees_access_to` it. A member reads of positions only as it may see them."""
    entries = audit_log.history_of(account)
    if user.member_id is None:
        return entries
    if not user.can(Permission.VIEW_POSITIONS) or (today := current_day()) is None:
        return entries.filter(_ADMINISTRATION)
    first_day = today - timedelta(days=settings.NOVATE_HISTORY_DAYS - 1)
    return entries.filter(_ADMINISTRATION | Q(at__gte=dubai_moment(first_day, time.min)))


def traders_with_access(account: Account) -> QuerySet[User]:
    return User.objects.filter(pk__in=account.grants.values("user"))


def traders_without_access(account: Account) -> QuerySet[User]:
    traders = User.objects.filter(member=account.member_id, roles__overlap=list(GRANTED_ROLES))
    return traders.exclude(pk__in=account.grants.values("user"))


def create_account(*, code: str, name: str, category: str, user: User, now: datetime) -> Account:
    """In the user's own member."""
    user.require(Permission.MANAGE_ACCOUNTS)
    code = _as_in_a_file(read_code, code, LONGEST_CODE, field="code")
    values = {
        "name": _as_in_a_file(read_text, name, LONGEST_NAME, field="name"),
        "category": one_of(category, Category.values, field="category"),
    }
    with changing_book():
        account, is_new = Account.objects.get_or_create(
            member=user.member, code=code, defaults=values
        )
        if not is_new:
            hint = ", which is closed and can be reopened" if account.closed_at else ""
            raise Refusal(
                "account_exists", f"there is already an account {account}{hint}", field="code"
            )
        creation_entry(account, user.stamp(now)).save()
    return account


def creation_entry(account: Account, stamp: Stamp) -> AuditEntry:
    after = {"name": account.name, "category": account.category}
    return audit_log.entry(stamp, "account added", account, after=after)


def rename_account(*, account: Account, name: str, user: User, now: datetime) -> None:
    with _changing(account, user):
        name = _as_in_a_file(read_text, name, LONGEST_NAME, field="name")
        audit_log.update(user.stamp(now), account, name=name)


def close_account(*, account: Account, user: User, now: datetime) -> None:
    with _changing(account, user):
        if account.closed_at:
            return
        if obstacles := obstacles_to_closing(account):
            raise Refusal("account_in_use", f"{account} cannot be closed yet.", obstacles)
        _set_closed_at(account, now, user.stamp(now))


def reopen_account(*, account: Account, user: User, now: datetime) -> None:
    with _changing(account, user):
        if account.closed_at:
            _set_closed_at(account, None, user.stamp(now))


def grant_access(*, account: Account, trader_code: str, user: User, now: datetime) -> User:
    with _changing(account, user):
        trader = _colleague(trader_code, account)
        if account.closed_at:
            raise Refusal("account_closed", f"{account} is closed: reopen it first")
        if not set(trader.roles) & set(GRANTED_ROLES):
            message = f"{trader} is not a TU or a TULA, and only those roles take grants"
            raise Refusal("not_a_trader", message, field="user")
        if not account.grants.filter(user=trader).exists():
            Grant.objects.assign_perm(USE_ACCOUNT, trader, account)
            audit_log.record(
                user.stamp(now), "access granted", account, after={"user": trader.code}
            )
    return trader


def revoke_access(*, account: Account, trader_code: str, user: User, now: datetime) -> User:
    with _changing(account, user):
        trader = _colleague(trader_code, account)
        removed, _ = Grant.objects.remove_perm(USE_ACCOUNT, trader, account)
        if removed:
            before = {"user": trader.code}
            audit_log.record(user.stamp(now), "access revoked", account, before=before)
    return trader


@contextmanager
def _changing(account: Account, user: User) -> Iterator[None]:
    if not manages(user, account):
        raise Forbidden
    with changing_book():
        account.refresh_from_db(fields=["name", "closed_at"])
        yield


def _set_closed_at(account: Account, closed_at: datetime | None, stamp: Stamp) -> None:
    before = {"status": account.status}
    account.closed_at = closed_at
    account.save(update_fields=["closed_at"])
    action = "account closed" if closed_at else "account reopened"
    audit_log.record(stamp, action, account, before=before, after={"status": account.status})


def _colleague(code: str, account: Account) -> User:
    found = User.objects.filter(member=account.member_id, code=code).first()
    if found is None:
        raise Refusal("unknown_user", f"{account.member} has no user {code}", field="user")
    return found


def _as_in_a_file(read: Callable[[str, int], str], text: str, longest: int, *, field: str) -> str:
    """Cleaned as the file reader would, so that a loaded trade finds the account."""
    try:
        if cleaned := read(text.strip(), longest):
            return cleaned
        raise BadCell("is empty")
    except BadCell as fault:
        raise Refusal(f"bad_{field}", f"the {field} {fault}", field=field) from None
