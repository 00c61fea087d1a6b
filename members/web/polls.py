"""Whose poll it is, by one query. A change to its session, login or user counts at once."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.models import AnonymousUser

from core import clock, keeping, prepared
from members.models import User
from members.web.sessions import login_number

# Every update gives a row a new writer or place, so no version ever comes back.
_VERSION = """
    SELECT concat(s.xmin, s.ctid, l.xmin, l.ctid, u.xmin, u.ctid, m.xmin, m.ctid)
    FROM django_session s, members_login l JOIN members_user u ON u.id = l.user_id
    LEFT JOIN members_member m ON m.id = u.member_id
    WHERE s.session_key = %(key)s AND s.expire_date > %(now)s
      AND l.id = %(login)s AND l.expires_at > %(now)s
"""

LookUp = Callable[[Any], User | AnonymousUser]


def user_polling(request: Any, look_up: LookUp) -> User | AnonymousUser:
    """`look_up` makes every check. Its verdict stands for as long as the rows that it read do."""
    key = request.session.session_key
    if not key or not (number := keeping.kept(("login", key), lambda: login_number(request))):
        return look_up(request)
    version = prepared.rows(_VERSION, {"key": key, "login": number, "now": clock.now()})
    if not version:
        return look_up(request)
    user, login = keeping.kept(
        ("user", key), lambda: (look_up(request), getattr(request, "login", None)), version=version
    )
    # Logging in again can give the same session another login.
    if login is None or login.pk != number:
        return look_up(request)
    request.login = login
    return user
