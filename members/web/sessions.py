"""Ties a browser's session to its `Login`."""

from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase

from core import clock
from core.compiled import Slot, compiled
from members.logins import close_login, start_login
from members.models import Login, User
from members.sources import KNOWN_FOR, Source, mark_of

_LOGIN = "login"
MARKS_COOKIE, _MOST_MARKS = "known", 10
# In this order, as each browser also claims to be those after it.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = {
    "Windows": "Windows",
    "Android": "Android",
    "iPhone": "iPhone",
    "iPad": "iPad",
    "Mac OS": "macOS",
    "Linux": "Linux",
}


def login_number(request: HttpRequest) -> int | None:
    return request.session.get(_LOGIN)


def login_of(request: HttpRequest) -> Login | None:
    number = login_number(request)
    return _login.first(number=number) if number else None


@compiled(number=Login._meta.pk)
def _login(number: Slot) -> QuerySet:
    return Login.objects.filter(pk=number)


def current_login(request: Any) -> Login:
    """Of a request that has passed the check for a login."""
    return request.login


def on_login(request: Any, user: User, **signal: Any) -> None:
    request.login = start_login(
        user=user, address=_address(request), browser=_browser(request), now=clock.now()
    )
    request.session[_LOGIN] = request.login.pk


def on_logout(request: HttpRequest, **signal: Any) -> None:
    if login := login_of(request):
        close_login(login=login, end=Login.End.LOGGED_OUT, now=clock.now())


def source_of(request: HttpRequest) -> Source:
    marks = request.COOKIES.get(MARKS_COOKIE, "").split(".")[:_MOST_MARKS]
    return Source(_address(request), tuple(mark for mark in marks if mark.isalnum()))


def mark_browser(request: HttpRequest, response: HttpResponseBase, user: User) -> None:
    """From now on, what others guess at this ID cannot lock this browser out."""
    mark = mark_of(user)
    marks = [mark, *(each for each in source_of(request).marks if each != mark)]
    response.set_cookie(
        MARKS_COOKIE,
        ".".join(marks[:_MOST_MARKS]),
        max_age=KNOWN_FOR,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def _address(request: HttpRequest) -> str | None:
    text = request.META.get("REMOTE_ADDR", "")
    if settings.NOVATE_BEHIND_TLS:
        # Only the last entry is the proxy's own word. The browser can invent the others.
        text = request.headers.get("X-Forwarded-For", text).rpartition(",")[2]
    try:
        return str(ip_address(text.strip().partition("%")[0]))
    except ValueError:
        return None


def _browser(request: HttpRequest) -> str:
    agent = request.headers.get("User-Agent", "")
    browser = next((name for mark, name in _BROWSERS.items() if mark in agent), "Unknown")
    system = next((name for mark, name in _SYSTEMS.items() if mark in agent), "")
    return f"{browser} on {system}" if system else browser
