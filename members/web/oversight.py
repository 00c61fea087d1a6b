"""What an admin or staff can do from a user's page."""

from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from core.audit_log import Stamp
from core.web.figures import moment
from members import oversight
from members.authority import OVERSEEING, oversees, removes_authenticator
from members.passwords import LINK_HOURS, issue_link
from members.roles import Role
from members.web.forms import ContactForm, LinkForm, ReasonForm, RolesForm
from members.web.links import address_of_link
from members.web.pages import ActionPage, Secret
from members.web.users import OneUserPage


class OversightPage(OneUserPage, ActionPage):
    """Its `title` has a place for the user ID."""

    permission = OVERSEEING

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.is_open_to(self.user) and not oversees(self.user, self.subject):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_title(self) -> str:
        return self.title.format(self.subject)

    def get_success_url(self) -> str:
        return reverse("user", args=[self.subject.code])

    def parties(self, stamp: Stamp) -> dict[str, Any]:
        return {"user": self.subject, "actor": self.user, "now": stamp.at}


class EditUserPage(OversightPage):
    title = "Edit {}"
    form_class = ContactForm

    def get_initial(self) -> dict[str, Any]:
        return {name: getattr(self.subject, name) for name in oversight.CONTACT_FIELDS}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.change_contact(values=values, **self.parties(stamp))
        return f"{self.subject} is saved."


class SuspendPage(OversightPage):
    title = "Suspend {}"
    lead = "Its logins end, and its tokens stop working until it is reinstated."
    form_class = ReasonForm
    submit_label = "Suspend"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.suspend(reason=values["reason"], **self.parties(stamp))
        return f"{self.subject} is suspended."


class ReinstatePage(OversightPage):
    title = "Reinstate {}"
    lead = "Its password and any tokens that are not revoked work again."
    submit_label = "Reinstate"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.reinstate(**self.parties(stamp))
        return f"{self.subject} is reinstated."


class UnlockPage(OversightPage):
    title = "Unlock {}"
    lead = "First make sure that the failed attempts were the user's own."
    submit_label = "Unlock"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.unlock(**self.parties(stamp))
        return f"{self.subject} is unlocked."


class EndLoginsPage(OversightPage):
    title = "End every login of {}"
    lead = "The user can log in again. To prevent that, suspend the user."
    submit_label = "End the logins"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.end_all_logins(**self.parties(stamp))
        return f"The logins of {self.subject} are ended."


class RemoveRolesPage(OversightPage):
    title = "Remove roles from {}"
    lead = "It takes effect at the user's next request, by page or by token."
    form_class = RolesForm
    submit_label = "Remove"

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        form.fields["roles"].choices = [(role, Role(role).label) for role in self.subject.roles]
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.remove_roles(roles=values["roles"], **self.parties(stamp))
        return f"{self.subject} now holds {' '.join(self.subject.roles)}."


class IssueLinkPage(OversightPage):
    title = "Password link for {}"
    lead = (
        f"The link sets a new password once, within {LINK_HOURS} hours. "
        "The present password, logins and tokens all end now."
    )
    submit_label = "Issue the link"

    def get_form_class(self) -> type[forms.Form]:
        # For staff, the approved form has settled what happens to the authenticator.
        may_remove = removes_authenticator(self.user, self.subject)
        return LinkForm if self.subject.has_totp and may_remove else forms.Form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        removes_totp = values.get("removes_totp", False)
        link, secret = issue_link(removes_totp=removes_totp, **self.parties(stamp))
        assert link.expires_at is not None
        advice = f"Give it only to {self.subject.name}. Whoever opens it chooses the password."
        self.secret = Secret("One-time link", advice, [address_of_link(self.request, secret)])
        return f"The link for {self.subject} works until {moment(link.expires_at)}."
