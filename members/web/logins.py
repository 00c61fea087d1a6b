"""The pages that need no login: its two steps, and a one-time link."""

from datetime import timedelta
from functools import cached_property
from http import HTTPStatus
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import RedirectURLMixin
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_post_parameters
from django.views.generic import FormView

from core import clock
from core.refusals import Refusal
from members import totp
from members.credentials import check_code, check_password
from members.logins import mark_verified
from members.models import PasswordLink, User
from members.passwords import open_link, use_link
from members.web.forms import CodeForm, LoginForm, NewPasswordForm
from members.web.middleware import NOTICE
from members.web.sessions import current_login, mark_browser, source_of

_HALF_WAY = "half_way"
_TIME_FOR_CODE = timedelta(minutes=5)


@method_decorator([login_not_required, sensitive_post_parameters()], name="dispatch")
class OpenPage(FormView):
    def perform(self, values: dict[str, Any]) -> HttpResponse:
        raise NotImplementedError

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            return self.perform(form.cleaned_data)
        except Refusal as refusal:
            form.add_error(refusal.field or None, refusal.message)
            return self.form_invalid(form)

    def form_invalid(self, form: forms.Form) -> HttpResponse:
        context = self.get_context_data(form=form)
        return self.render_to_response(context, status=HTTPStatus.BAD_REQUEST)


class LoginPage(RedirectURLMixin, OpenPage):
    template_name = "members/login.html"
    form_class = LoginForm
    next_page = settings.LOGIN_REDIRECT_URL

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        notice = self.request.session.pop(NOTICE, "")
        return super().get_context_data(next=self.get_redirect_url(), notice=notice, **kwargs)

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        now = clock.now()
        user = check_password(
            code=values["username"],
            password=values["password"],
            now=now,
            source=source_of(self.request),
        )
        auth.logout(self.request)
        if not totp.is_enrolled(user):
            _admit(self.request, user)
            return redirect(self.get_success_url())
        self.request.session[_HALF_WAY] = {
            "user": user.pk,
            "password": user.get_session_auth_hash(),
            "until": (now + _TIME_FOR_CODE).timestamp(),
            "next": self.get_success_url(),
        }
        return redirect("login-code")


class CodePage(OpenPage):
    template_name = "members/login_code.html"
    form_class = CodeForm

    @cached_property
    def half_way(self) -> User | None:
        """Who has just given a password that is still right."""
        step = self.request.session.get(_HALF_WAY)
        if not step or step["until"] < clock.now().timestamp():
            return None
        user = User.objects.get(pk=step["user"])
        is_same = constant_time_compare(user.get_session_auth_hash(), step["password"])
        return user if is_same and user.is_active else None

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return super().get(request, *args, **kwargs) if self.half_way else redirect("login")

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        if self.half_way is None:
            self.request.session[NOTICE] = "That took too long. Start again."
            return redirect("login")
        check_code(
            user=self.half_way, code=values["code"], now=clock.now(), source=source_of(self.request)
        )
        step = self.request.session.pop(_HALF_WAY)
        _admit(self.request, self.half_way)
        mark_verified(login=current_login(self.request))
        if (left := self.half_way.recovery_codes.count()) < totp.FEW_RECOVERY_CODES:
            advice = "Make new ones on the Security page."
            messages.warning(self.request, f"You have {left} recovery code(s) left. {advice}")
        return redirect(step["next"])


class LinkPage(OpenPage):
    """Opening the link does not use it up, as mail scanners open links too."""

    template_name = "members/link.html"
    form_class = NewPasswordForm

    @cached_property
    def link(self) -> PasswordLink | None:
        return open_link(self.kwargs["secret"], clock.now())

    @method_decorator(login_not_required)
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.link is None:
            return render(request, "members/link_closed.html", status=HTTPStatus.GONE)
        return super().dispatch(request, *args, **kwargs)

    def perform(self, values: dict[str, Any]) -> HttpResponse:
        use_link(secret=self.kwargs["secret"], password=values["new_password"], now=clock.now())
        self.request.session[NOTICE] = "Your password is set. Log in with it."
        response = redirect("login")
        mark_browser(self.request, response, User.objects.get(pk=self.link.user_id))  # type: ignore[union-attr]
        return response


def _admit(request: HttpRequest, user: User) -> None:
    request.session.clear_expired()
    auth.login(request, user, backend="django.contrib.auth.backends.ModelBackend")
