"""API tokens: made, checked and revoked."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.db import transaction

from core import audit_log, clock, prepared
from core.audit_log import Stamp
from core.refusals import Refusal
from members.models import ApiToken, Member, User

USUAL_DAYS, MOST_DAYS = 90, 366
_PREFIX_LENGTH = 10
_HOLDER = f"""
    SELECT t.is_verified, {prepared.columns_of(User, "u")}, {prepared.columns_of(Member, "m")}
    FROM members_apitoken t JOIN members_user u ON u.id = t.user_id
    LEFT JOIN members_member m ON m.id = u.member_id
    WHERE t.digest = %(digest)s AND t.revoked_at IS NULL AND t.expires_at > %(now)s AND u.is_active
"""


def issue_token(
    *, user: User, name: str, days: int, stamp: Stamp, is_verified: bool = False
) -> tuple[ApiToken, str]:
    """The record, and the secret, which cannot be had again."""
    if not user.is_active:
        raise Refusal("user_suspended", f"{user} is suspended.")
    if not 1 <= days <= MOST_DAYS:
        raise Refusal("bad_lifetime", f"A token lasts 1 to {MOST_DAYS} days.", field="days")
    secret = f"nv_{secrets.token_hex(24)}"
    with transaction.atomic():
        token = ApiToken.objects.create(
            user=user,
            name=name,
            prefix=secret[:_PREFIX_LENGTH],
            digest=digest_of(secret),
            is_verified=is_verified,
            created_at=stamp.at,
            expires_at=stamp.at + timedelta(days=days),
        )
        after = {"token": token.prefix, "name": name, "expires": clock.dubai_date(token.expires_at)}
        audit_log.record(stamp, "token issued", user, after=after)
    return token, secret


def revoke_token(*, token: ApiToken, stamp: Stamp) -> None:
    with transaction.atomic():
        if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=stamp.at):
            audit_log.record(stamp, "token revoked", token.user, before={"token": token.prefix})
    token.refresh_from_db(fields=["revoked_at"])


def holder_of(secret: str, *, now: datetime) -> User | None:
    """Read afresh for every request, so that a suspension or a lost role bites at once."""
    found = prepared.rows(_HOLDER, {"digest": digest_of(secret), "now": now})
    if not found:
        return None
    is_verified, *columns = found[0]
    user = prepared.instance_of(User, columns)
    if user.member_id:
        user.member = prepared.instance_of(Member, columns[len(User._meta.concrete_fields) :])
    return None if ApiToken(user=user, is_verified=is_verified).lacks_totp else user


def digest_of(secret: str) -> str:
    """For random secrets only, which need no salt."""
    return hashlib.sha256(secret.encode()).hexdigest()
