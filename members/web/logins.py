"""Logging in, and changing one's own password."""

from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.contrib.auth.views import LoginView
from django.db import transaction
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_post_parameters

from core import audit_log
from core.audit_log import Stamp
from core.web.forms import FormPage


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That user ID and password do not match an active user.",
    }


class LoginPage(LoginView):
    template_name = "members/login.html"
    form_class = LoginForm


@method_decorator(sensitive_post_parameters(), name="dispatch")
class PasswordPage(FormPage):
    permission = None
    title = "Change password"
    lead = "This ends your logins in other browsers."
    form_class = PasswordChangeForm
    submit_label = "Change password"
    success_url = reverse_lazy("home")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        with transaction.atomic():
            self.user.set_password(values["new_password1"])
            self.user.save(update_fields=["password"])
            audit_log.record(stamp, "password changed", self.user)
        update_session_auth_hash(self.request, self.user)
        return "Your password is changed."
