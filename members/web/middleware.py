"""What every page asks of a login: that it is live, and has passed TOTP where it must."""

from typing import Any

from django.contrib import auth
from django.contrib.auth.middleware import AuthenticationMiddleware
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

from core import clock, keeping
from core.web.middleware import is_background
from members.logins import prolong
from members.models import User
from members.web.polls import user_polling
from members.web.sessions import current_login, login_of, mark_browser, source_of

# A sentence in the session, for the login page to show.
NOTICE = "notice"


class LiveLogins(AuthenticationMiddleware):
    """As lazy as the class that it extends: the API and the health check never ask."""

    def process_request(self, request: Any) -> None:
        if keeping.is_on() and is_background(request):
            request.user = SimpleLazyObject(lambda: user_polling(request, _user_of))
        else:
            request.user = SimpleLazyObject(lambda: _user_of(request))

    def process_response(self, request: Any, response: HttpResponse) -> HttpResponse:
        """The mark is renewed by each login, and follows a change of password."""
        if hasattr(request, "login") and isinstance(user := request.user, User):
            is_new = getattr(request.resolver_match, "view_name", "") in ("login", "login-code")
            if is_new or not source_of(request).is_browser_of(user):
                mark_browser(request, response, user)
        return response


class CompulsoryTotp(MiddlewareMixin):
    def process_view(self, request: Any, view: Any, *arguments: Any) -> HttpResponse | None:
        if not getattr(view, "login_required", True) or request.resolver_match.view_name == "totp":
            return None
        if request.user.must_use_totp and not current_login(request).is_verified:
            return redirect("totp")
        return None


def _user_of(request: HttpRequest) -> User | AnonymousUser:
    user, now = auth.get_user(request), clock.now()
    if not isinstance(user, User):
        return user
    login = login_of(request)
    if login is None or not login.is_live(now):
        request.session.flush()
        was_ended = login is None or login.ended_at
        request.session[NOTICE] = f"Your login {'was ended' if was_ended else 'timed out'}."
        return AnonymousUser()
    if not is_background(request):
        prolong(login=login, now=now)
    request.login = login  # type: ignore[attr-defined]
    return user
