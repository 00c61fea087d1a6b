"""What admins and staff do to a user. Doing any of it twice changes nothing the second time."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime

from django.db import transaction

from core import audit_log
from core.refusals import Refusal
from members import logins, tokens
from members.authority import outranks, require_oversight
from members.credentials import forget_failures
from members.models import ApiToken, Login, PasswordLink, User
from members.services import define_user, lock_user

CONTACT_FIELDS = ("name", "email", "address", "office_phone", "mobile_phone", "fax")


def change_contact(*, user: User, values: Mapping[str, str], actor: User, now: datetime) -> None:
    with _overseeing(actor, user):
        # The email address gets the user's notices.
        _require_rank(actor, user)
        given = {name: values[name] for name in CONTACT_FIELDS if name in values}
        audit_log.update(actor.stamp(now), user, **given)


def suspend(*, user: User, reason: str, actor: User, now: datetime) -> None:
    with _overseeing(actor, user):
        _require_other(actor, user, "suspend yourself")
        by_staff = actor.member_id is None
        if user.is_active or (by_staff and not user.is_suspended_by_staff):
            user.is_active, user.is_suspended_by_staff = False, by_staff
            user.save(update_fields=["is_active", "is_suspended_by_staff"])
            logins.end_logins(user=user, end=Login.End.SUSPENDED, now=now)
            PasswordLink.objects.filter(user=user).delete()
            audit_log.record(actor.stamp(now), "user suspended", user, after={"reason": reason})


def reinstate(*, user: User, actor: User, now: datetime) -> None:
    with _overseeing(actor, user):
        if user.is_suspended_by_staff and actor.member_id is not None:
            message = f"The clearing house suspended {user}, and only it can reinstate the user."
            raise Refusal("suspended_by_staff", message)
        if not user.is_active:
            user.is_active, user.is_suspended_by_staff = True, False
            user.save(update_fields=["is_active", "is_suspended_by_staff"])
            audit_log.record(actor.stamp(now), "user reinstated", user)


def unlock(*, user: User, actor: User, now: datetime) -> None:
    with _overseeing(actor, user):
        # Whoever can unlock an ID can guess at its password without end.
        _require_other(actor, user, "unlock yourself")
        _require_rank(actor, user)
        if forget_failures(user):
            audit_log.record(actor.stamp(now), "user unlocked", user)


def remove_roles(*, user: User, roles: Iterable[str], actor: User, now: datetime) -> None:
    with _overseeing(actor, user):
        _require_other(actor, user, "remove your own roles")
        if not (kept := set(user.roles) - set(roles)):
            message = "A user keeps at least one role. Suspend the user instead."
            raise Refusal("last_role", message, field="roles")
        member = user.member.code if user.member else None
        define_user(
            code=user.code, name=user.name, member_code=member, roles=kept, stamp=actor.stamp(now)
        )
        user.refresh_from_db()


def end_all_logins(*, user: User, actor: User, now: datetime) -> None:
    with _overseeing(actor, user):
        if count := logins.end_logins(user=user, end=Login.End.ENDED, now=now):
            audit_log.record(actor.stamp(now), "logins ended", user, after={"logins": count})


def end_login(*, login: Login, actor: User, now: datetime) -> None:
    require_own_or_oversight(actor, login.user)
    with transaction.atomic():
        if logins.close_login(login=login, end=Login.End.ENDED, now=now):
            after = {"address": login.address, "browser": login.browser}
            audit_log.record(actor.stamp(now), "login ended", login.user, after=after)
    login.refresh_from_db(fields=["ended_at", "end"])


def revoke_token(*, token: ApiToken, actor: User, now: datetime) -> None:
    require_own_or_oversight(actor, token.user)
    tokens.revoke_token(token=token, stamp=actor.stamp(now))


def require_own_or_oversight(actor: User, user: User) -> None:
    if actor.pk != user.pk:
        require_oversight(actor, user)


@contextmanager
def _overseeing(actor: User, user: User) -> Iterator[None]:
    with transaction.atomic():
        lock_user(user)
        require_oversight(actor, user)
        yield


def _require_other(actor: User, user: User, deed: str) -> None:
    if actor.pk == user.pk:
        raise Refusal("own_user", f"You cannot {deed}.")


def _require_rank(actor: User, user: User) -> None:
    if outranks(user, actor):
        message = f"{user} has a role that you lack. Ask a super admin or the clearing house."
        raise Refusal("outranked", message)
