"""A user's own password, authenticator, tokens and logins."""

from base64 import b32encode
from functools import cached_property
from typing import Any

from django import forms
from django.contrib.auth import update_session_auth_hash
from django.http import HttpResponse
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_post_parameters
from django_otp.plugins.otp_totp.models import TOTPDevice, default_key

from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from core.web.pages import Page
from members import totp
from members.credentials import confirm_password
from members.passwords import change_password
from members.tokens import issue_token
from members.web.access import access_of
from members.web.forms import ChangePasswordForm, ConfirmForm, TokenForm, TotpForm
from members.web.pages import ActionPage, Secret
from members.web.sessions import current_login, source_of

_NEW_KEY = "new_totp_key"


class SecurityPage(Page):
    permission = None
    title = "Security"
    lead = "How you log in, and what has access in your name."
    template_name = "members/security.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            has_totp=totp.is_enrolled(self.user),
            recovery_codes=self.user.recovery_codes.count(),
            may_end=True,
            **access_of(self.user, clock.now()),
        )


@method_decorator(sensitive_post_parameters(), name="dispatch")
class ConfirmedPage(ActionPage):
    """Asks for the password, and checks it before the transaction so that a failure counts."""

    permission = None
    form_class: type[forms.Form] = ConfirmForm
    success_url = reverse_lazy("security")

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            password = form.cleaned_data["password"]
            confirm_password(
                user=self.user, password=password, now=clock.now(), source=source_of(self.request)
            )
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        return super().form_valid(form)


class PasswordPage(ConfirmedPage):
    title = submit_label = "Change password"
    lead = "This ends your logins in other browsers."
    form_class = ChangePasswordForm

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        login = current_login(self.request)
        change_password(user=self.user, password=values["new_password"], stamp=stamp, keep=login)
        update_session_auth_hash(self.request, self.user)
        return "Your password is changed."


class NewTokenPage(ConfirmedPage):
    title = "New API token"
    lead = "A program that holds it can do whatever your roles allow."
    form_class = TokenForm
    submit_label = "Create the token"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        token, secret = issue_token(
            user=self.user,
            name=values["name"],
            days=values["days"],
            stamp=stamp,
            is_verified=current_login(self.request).is_verified,
        )
        advice = "Send it in the Authorization header, after the word Token and a space."
        self.secret = Secret("Your token", advice, [secret])
        return f"Token {token.prefix} lasts until {clock.dubai_date(token.expires_at)}."


class TotpPage(ConfirmedPage):
    title = "Set up an authenticator"
    lead = "Each login then asks for a code from the app. Your other logins end."
    template_name = "members/totp.html"
    form_class = TotpForm
    submit_label = "Turn it on"

    @cached_property
    def key(self) -> str:
        """The same until it is confirmed, so that a mistyped code needs no second scan."""
        return self.request.session.setdefault(_NEW_KEY, default_key())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        import segno

        device = TOTPDevice(user=self.user, key=self.key)
        return super().get_context_data(
            picture=segno.make(device.config_url).svg_inline(
                scale=4, light="#fff", title="QR code of the key"
            ),
            key=totp.in_fours(b32encode(device.bin_key).decode(), " "),
            is_forced=self.user.must_use_totp and not current_login(self.request).is_verified,
            **kwargs,
        )

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        login = current_login(self.request)
        self.secret = _recovery_codes(
            totp.enrol(login=login, user=self.user, key=self.key, code=values["code"], stamp=stamp)
        )
        del self.request.session[_NEW_KEY]
        return "Your authenticator is on."


class RecoveryCodesPage(ConfirmedPage):
    title = "New recovery codes"
    lead = "The old ones stop working."
    submit_label = "Make new codes"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.secret = _recovery_codes(totp.renew_recovery_codes(user=self.user, stamp=stamp))
        return "Your recovery codes are replaced."


class RemoveTotpPage(ConfirmedPage):
    title = "Turn off the authenticator"
    lead = "Your password alone will then log you in."
    submit_label = "Turn it off"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        totp.opt_out(user=self.user, stamp=stamp)
        return "Your authenticator is off."


def _recovery_codes(codes: list[str]) -> Secret:
    advice = "Each logs you in once without the app. Keep them apart from the device."
    return Secret("Your recovery codes", advice, codes)
