"""Checking a password or an authenticator's code. All ways in share the counts of failures.

An ID has a count for each address, and one for its user's own browsers, so that a guesser locks
out only itself. Addresses that its user has never used also share one limit.

Call these outside any transaction that a refusal undoes, or the failure is forgotten with it.
"""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from axes.handlers.proxy import AxesProxyHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.db import transaction
from django.db.models import Q, QuerySet, Sum
from django.http import HttpRequest

from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from members import totp
from members.models import User
from members.sources import HERE, NOWHERE, Source

# All addresses together get as many guesses as this many would, each by itself.
MOST_ADDRESSES = 4
_OWN_BROWSER, _ANY_OTHER = "own browser", "<unknown>"
_LOCKOUT = "lockout"
_MOST_ID_CHARACTERS = 40


def check_password(*, code: str, password: str, now: datetime, source: Source = NOWHERE) -> User:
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
            _count_of(user.code, request).delete()
        return user

    return _counted(code, attempt, wrong, now, source)


def check_code(*, user: User, code: str, now: datetime, source: Source = NOWHERE) -> None:
    """The second step: an authenticator's code or a recovery code. Each works once."""

    def attempt(request: HttpRequest) -> User | None:
        if totp.spend_code(user=user, code=code, now=now):
            _count_of(user.code, request).delete()
            return user
        AxesProxyHandler.user_login_failed(__name__, {"username": user.code}, request)
        return None

    wrong = Refusal("bad_totp", "That code is wrong, or has been used.", field="code")
    _counted(user.code, attempt, wrong, now, source)


def confirm_password(
    *, user: User, password: str, now: datetime, field: str = "password", source: Source = NOWHERE
) -> None:
    """Asked again before a change that an unattended screen or a stray token must not make."""
    try:
        check_password(code=user.code, password=password, now=now, source=source)
    except Refusal as refusal:
        if refusal.code == "bad_credentials":
            raise Refusal(refusal.code, "That is not your password.", field=field) from None
        raise


def lockouts(now: datetime) -> QuerySet[AccessAttempt]:
    """The counts that keep somebody out, wherever that may be."""
    limit = settings.AXES_FAILURE_LIMIT
    return _live(now).filter(Q(failures_since_start__gte=limit) | Q(username__in=_besieged(now)))


def forget_failures(user: User) -> bool:
    return bool(AxesProxyHandler.reset_attempts(username=user.code))


def _live(now: datetime) -> QuerySet[AccessAttempt]:
    return AccessAttempt.objects.filter(attempt_time__gt=now - settings.AXES_COOLOFF_TIME)


def _besieged(now: datetime) -> QuerySet[Any]:
    """The IDs that have had all the guesses that strangers get."""
    totals = _live(now).order_by().values("username").annotate(all=Sum("failures_since_start"))
    return totals.filter(all__gte=MOST_ADDRESSES * settings.AXES_FAILURE_LIMIT).values("username")


def _count_of(code: str, request: HttpRequest) -> QuerySet[AccessAttempt]:
    address, browser = request.META["REMOTE_ADDR"], request.META["HTTP_USER_AGENT"]
    return AccessAttempt.objects.filter(username=code, ip_address=address, user_agent=browser)


def _counted(
    code: str,
    attempt: Callable[[HttpRequest], User | None],
    wrong: Refusal,
    now: datetime,
    source: Source,
) -> User:
    with transaction.atomic():
        # One guess at a time, or many sent together would all find the count still low.
        known = User.objects.select_for_update(no_key=True).filter(code=code).first()
        is_own = known is not None and source.is_browser_of(known)
        # django-axes keeps a row for each address and browser, and stores what was posted. This
        # request gives it one row for each count, and nothing to store.
        request = HttpRequest()
        request.META["REMOTE_ADDR"] = HERE if is_own else source.network
        request.META["HTTP_USER_AGENT"] = _OWN_BROWSER if is_own else _ANY_OTHER

        def is_shut() -> bool:
            if AxesProxyHandler.is_locked(request, {"username": code}):
                return True
            if is_own or not _besieged(now).filter(username=code).exists():
                return False
            return not (known and source.is_address_of(known, now))

        if not (is_locked := is_shut()):
            if user := attempt(request):
                return user
            if (is_locked := is_shut()) and known:
                where = {"address": source.address} if source.address else None
                audit_log.record(Stamp(_LOCKOUT, now), "user locked out", known, after=where)
    if is_locked:
        minutes = settings.AXES_COOLOFF_TIME.total_seconds() / 60
        advice = f"Wait {minutes:.0f} minutes, or ask your admin to unlock the ID."
        raise Refusal("locked_out", f"Too many failed attempts. {advice}")
    raise wrong
