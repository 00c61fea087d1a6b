"""Checking a password or an authenticator's code. All ways in share one count of failures.

Call these outside any transaction that a refusal undoes, or the failure is forgotten with it.
"""

from collections.abc import Callable
from datetime import datetime

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from members import totp
from members.models import User

_LOCKOUT = "lockout"
_MOST_ID_CHARACTERS = 40


def check_password(*, code: str, password: str, now: datetime) -> User:
    """The user, or else the refusal `bad_credentials` or `locked_out`.

    Neither tells whether the ID exists or is suspended.
    """
    code = code.strip().upper()
    wrong = Refusal("bad_credentials", "That user ID and password do not match an active user.")
    if not (code.isprintable() and 0 < len(code) <= _MOST_ID_CHARACTERS):
        raise wrong

    def attempt(request: HttpRequest) -> User | None:
        user = authenticate(request, username=code, password=password)
        # Were a password enough to clear the count, its holder could guess codes for ever.
        if user and not totp.is_enrolled(user):
            forget_failures(user)
        return user

    return _counted(code, attempt, wrong, now)


def check_code(*, user: User, code: str, now: datetime) -> None:
    """The second step: an authenticator's code or a recovery code. Each works once."""

    def attempt(request: HttpRequest) -> User | None:
        if totp.spend_code(user=user, code=code, now=now):
            forget_failures(user)
            return user
        AxesProxyHandler.user_login_failed(__name__, {"username": user.code}, request)
        return None

    wrong = Refusal("bad_totp", "That code is wrong, or has been used.", field="code")
    _counted(user.code, attempt, wrong, now)


def confirm_password(*, user: User, password: str, now: datetime, field: str = "password") -> None:
    """Asked again before a change that an unattended screen or a stray token must not make."""
    try:
        check_password(code=user.code, password=password, now=now)
    except Refusal as refusal:
        if refusal.code == "bad_credentials":
            raise Refusal(refusal.code, "That is not your password.", field=field) from None
        raise


def lockouts(now: datetime) -> QuerySet[AccessAttempt]:
    return AccessAttempt.objects.filter(
        failures_since_start__gte=settings.AXES_FAILURE_LIMIT,
        attempt_time__gt=now - settings.AXES_COOLOFF_TIME,
    )


def forget_failures(user: User) -> bool:
    return bool(AxesProxyHandler.reset_attempts(username=user.code))


def _counted(
    code: str, attempt: Callable[[HttpRequest], User | None], wrong: Refusal, now: datetime
) -> User:
    # django-axes keeps a row for each address and stores what was posted. This request gives it
    # one row for each ID, and nothing to store.
    request = HttpRequest()
    request.META["REMOTE_ADDR"] = "0.0.0.0"
    with transaction.atomic():
        # One guess at a time, or many sent together would all find the count still low.
        known = User.objects.select_for_update(no_key=True).filter(code=code).first()
        is_locked = AxesProxyHandler.is_locked(request, {"username": code})
        if not is_locked:
            if user := attempt(request):
                return user
            is_locked = AxesProxyHandler.is_locked(request, {"username": code})
            if is_locked and known:
                audit_log.record(Stamp(_LOCKOUT, now), "user locked out", known)
    if is_locked:
        minutes = settings.AXES_COOLOFF_TIME.total_seconds() / 60
        advice = f"Wait {minutes:.0f} minutes, or ask your admin to unlock the ID."
        raise Refusal("locked_out", f"Too many failed attempts. {advice}")
    raise wrong
