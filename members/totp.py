"""A user's authenticator app, and the recovery codes that stand in for it."""

import secrets
from base64 import b32encode
from datetime import datetime

from django.db import transaction
from django_otp.plugins.otp_totp.models import TOTPDevice

from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from members.logins import end_logins, mark_verified
from members.models import Login, RecoveryCode, User
from members.services import lock_user
from members.tokens import digest_of

RECOVERY_CODES, FEW_RECOVERY_CODES = 10, 3


def is_enrolled(user: User) -> bool:
    return TOTPDevice.objects.filter(user=user).exists()


def enrol(*, login: Login, user: User, key: str, code: str, stamp: Stamp) -> list[str]:
    """Set up or replace the authenticator, and return the new recovery codes."""
    with transaction.atomic():
        lock_user(user)
        if is_enrolled(user) and not login.is_verified:
            raise Refusal("totp_needed", "Log in again with your present authenticator first.")
        TOTPDevice.objects.filter(user=user).delete()
        device = TOTPDevice.objects.create(user=user, name="authenticator", key=key)
        if not device.verify_token(_bare(code)):
            message = "That is not the code that the app shows now. Check the device's clock."
            raise Refusal("bad_totp", message, field="code")
        mark_verified(login=login)
        end_logins(user=user, end=Login.End.CREDENTIALS, now=stamp.at, but=login)
        audit_log.record(stamp, "authenticator set up", user)
        return _new_recovery_codes(user)


def renew_recovery_codes(*, user: User, stamp: Stamp) -> list[str]:
    with transaction.atomic():
        lock_user(user)
        if not is_enrolled(user):
            raise Refusal("no_totp", "Set up an authenticator first.")
        audit_log.record(stamp, "recovery codes renewed", user)
        return _new_recovery_codes(user)


def opt_out(*, user: User, stamp: Stamp) -> None:
    if user.must_use_totp:
        raise Refusal("totp_compulsory", "Your role needs an authenticator. You can replace it.")
    remove(user=user, stamp=stamp)


def remove(*, user: User, stamp: Stamp) -> None:
    with transaction.atomic():
        if TOTPDevice.objects.filter(user=user).delete()[0]:
            user.recovery_codes.all().delete()
            audit_log.record(stamp, "authenticator removed", user)


def spend_code(*, user: User, code: str, now: datetime) -> bool:
    """For `members.credentials`, which holds the user's lock and counts the failures."""
    if user.recovery_codes.filter(digest=digest_of(_bare(code))).delete()[0]:
        left = {"left": user.recovery_codes.count()}
        audit_log.record(user.stamp(now), "recovery code used", user, after=left)
        return True
    device = TOTPDevice.objects.filter(user=user).first()
    return device is not None and device.verify_token(_bare(code))


def in_fours(text: str, separator: str) -> str:
    return separator.join(text[start : start + 4] for start in range(0, len(text), 4))


def _new_recovery_codes(user: User) -> list[str]:
    codes = [b32encode(secrets.token_bytes(10)).decode() for _ in range(RECOVERY_CODES)]
    user.recovery_codes.all().delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(user=user, digest=digest_of(c)) for c in codes)
    return [in_fours(code, "-") for code in codes]


def _bare(code: str) -> str:
    return "".join(code.upper().replace("-", " ").split())
