"""Setting a password: by its user, through a one-time link, or by the operator."""

import secrets
from datetime import datetime, timedelta

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from members import totp
from members.authority import (
    removes_authenticator,
    require_oversight,
    resets_directly,
    senior_roles,
)
from members.credentials import forget_failures
from members.hooks import TELL_OF_RESET
from members.logins import end_logins
from members.models import ApiToken, Login, PasswordLink, User
from members.services import lock_user
from members.tokens import digest_of, revoke_token

LINK_HOURS = 24
APPROVAL_DAYS = 7
LINK_ISSUED = "password link issued"


def change_password(*, user: User, password: str, stamp: Stamp, keep: Login | None = None) -> None:
    """By its user, whose old password the caller has confirmed."""
    with transaction.atomic():
        lock_user(user)
        _store(user, password)
        end_logins(user=user, end=Login.End.CREDENTIALS, now=stamp.at, but=keep)
        audit_log.record(stamp, "password changed", user)


def generate_password(*, user: User, removes_totp: bool, stamp: Stamp) -> str:
    """For the operator, who can reach the database anyway."""
    password = totp.in_fours(secrets.token_hex(10), "-")
    with transaction.atomic():
        lock_user(user)
        _require_active(user)
        _shut_out(user, stamp)
        _reset(user, password, removes_totp, stamp)
    return password


def approve_link(*, user: User, request: str, removes_totp: bool, stamp: Stamp) -> None:
    """Let staff issue a link, on the strength of an approved form."""
    until = stamp.at + timedelta(days=APPROVAL_DAYS)
    with transaction.atomic():
        lock_user(user)
        PasswordLink.objects.filter(user=user).delete()
        PasswordLink.objects.create(
            user=user, removes_totp=removes_totp, approved_as=request, approved_until=until
        )
        audit_log.record(stamp, "password link approved", user, after={"request": request})


def approved_link(user: User, now: datetime) -> PasswordLink | None:
    return PasswordLink.objects.filter(user=user, approved_until__gt=now).first()


def issue_link(
    *, user: User, removes_totp: bool, actor: User, now: datetime
) -> tuple[PasswordLink, str]:
    """The link and its secret. The old password, logins, tokens and any earlier link all end."""
    with transaction.atomic():
        lock_user(user)
        require_oversight(actor, user)
        _require_active(user)
        link = _link_to_issue(user, removes_totp, actor, now)
        secret = secrets.token_urlsafe(32)
        link.digest, link.expires_at = digest_of(secret), now + timedelta(hours=LINK_HOURS)
        link.save()
        _shut_out(user, actor.stamp(now))
        after = {"request": link.approved_as, "removes_authenticator": link.removes_totp}
        audit_log.record(actor.stamp(now), LINK_ISSUED, user, after=after)
        if actor.member_id is not None and senior_roles(user):
            for tell in TELL_OF_RESET:
                tell(user, actor, link.removes_totp, now)
    return link, secret


def open_link(secret: str, now: datetime) -> PasswordLink | None:
    links = PasswordLink.objects.filter(expires_at__gt=now, user__is_active=True)
    return links.select_related("user").filter(digest=digest_of(secret)).first()


def use_link(*, secret: str, password: str, now: datetime) -> None:
    with transaction.atomic():
        if link := open_link(secret, now):
            lock_user(link.user)
        # Whoever held the lock may have used it.
        if not (link := open_link(secret, now)):
            raise Refusal("link_closed", "This link has been used, replaced or has expired.")
        _reset(link.user, password, link.removes_totp, link.user.stamp(now))


def _link_to_issue(user: User, removes_totp: bool, actor: User, now: datetime) -> PasswordLink:
    if resets_directly(actor, user):
        if removes_totp and not removes_authenticator(actor, user):
            message = f"{user} has a senior role, so removing the authenticator takes form 16.7."
            raise Refusal("form_needed", message, field="removes_totp")
        PasswordLink.objects.filter(user=user).delete()
        return PasswordLink(user=user, removes_totp=removes_totp)
    if user.member_id is None:
        message = "The operator resets a staff password, with the `password` command."
        raise Refusal("operator_needed", message)
    if actor.member_id is not None:
        message = f"{user} is an admin. Lodge form 16.7 for it."
        raise Refusal("form_needed", message)
    if not (link := approved_link(user, now)):
        raise Refusal("form_needed", f"No approved form calls for a link for {user}.")
    if removes_totp and not link.removes_totp:
        message = f"{link.approved_as} does not ask to remove the authenticator."
        raise Refusal("not_approved", message, field="removes_totp")
    return link


def _require_active(user: User) -> None:
    if not user.is_active:
        raise Refusal("user_suspended", f"{user} is suspended, and has to be reinstated first.")


def _shut_out(user: User, stamp: Stamp) -> None:
    user.set_unusable_password()
    user.save(update_fields=["password"])
    end_logins(user=user, end=Login.End.CREDENTIALS, now=stamp.at)
    for token in ApiToken.objects.live(stamp.at).filter(user=user).select_related("user"):
        revoke_token(token=token, stamp=stamp)


def _reset(user: User, password: str, removes_totp: bool, stamp: Stamp) -> None:
    _store(user, password)
    forget_failures(user)
    if removes_totp:
        totp.remove(user=user, stamp=stamp)
    audit_log.record(stamp, "password set", user)


def _store(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal("weak_password", " ".join(error.messages), field="new_password") from None
    user.set_password(password)
    user.save(update_fields=["password"])
    PasswordLink.objects.filter(user=user).delete()
