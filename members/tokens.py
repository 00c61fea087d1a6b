"""API tokens: made, checked and revoked."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import DateTimeField, QuerySet, TextField

from core import audit_log, clock
from core.audit_log import Stamp
from core.compiled import Slot, compiled
from core.refusals import Refusal
from members.models import ApiToken, User

USUAL_DAYS, MOST_DAYS = 90, 366
_PREFIX_LENGTH = 10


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
    token = _live_token.first(digest=digest_of(secret), now=now)
    return token.user if token and not token.lacks_totp else None


@compiled(digest=TextField(), now=DateTimeField())
def _live_token(digest: Slot, now: Slot) -> QuerySet:
    tokens = ApiToken.objects.live(now).select_related("user__member")
    return tokens.filter(digest=digest, user__is_active=True).order_by()


def digest_of(secret: str) -> str:
    """For random secrets only, which need no salt."""
    return hashlib.sha256(secret.encode()).hexdigest()
