"""Starting, prolonging and ending logins."""

from datetime import datetime, timedelta

from members.models import Login, User

# Activity is written down no more often than this, so that reading a page is seldom a write.
ACTIVITY_GRAIN = timedelta(minutes=1)


def start_login(*, user: User, address: str | None, browser: str, now: datetime) -> Login:
    login = Login(user=user, address=address, browser=browser, started_at=now)
    login.note_activity(now)
    login.save()
    return login


def prolong(*, login: Login, now: datetime) -> None:
    if now - login.active_at >= ACTIVITY_GRAIN:
        login.note_activity(now)
        login.save(update_fields=["active_at", "expires_at"])


def close_login(*, login: Login, end: Login.End, now: datetime) -> bool:
    return bool(Login.objects.live(now).filter(pk=login.pk).update(ended_at=now, end=end))


def end_logins(*, user: User, end: Login.End, now: datetime, but: Login | None = None) -> int:
    logins = Login.objects.live(now).filter(user=user)
    return (logins.exclude(pk=but.pk) if but else logins).update(ended_at=now, end=end)


def mark_verified(*, login: Login) -> None:
    login.is_verified = True
    login.save(update_fields=["is_verified"])
