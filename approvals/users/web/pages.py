from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse

from approvals.models import Request
from approvals.services import path_of
from approvals.users.kind import UserKind
from approvals.users.lodging import LODGING, lodge_form
from approvals.users.roles import RolesKind
from core import clock
from core.audit_log import Stamp
from core.web.forms import FormPage
from members.models import Member, User

_SECTIONS = {
    "The paper form": ("member", "dated"),
    "Signed for the member": ("signatory", "designation"),
}


class UserFormPage(FormPage):
    """Its route gives it a `kind` and a `form_class`."""

    permission = LODGING
    template_name = "members/user_form.html"
    submit_label = "Send for approval"
    kind = UserKind()
    lodged: Request | None = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.kind.is_offered_to(self.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_title(self) -> str:
        return f"{self.kind.title}, form {self.kind.form_number}"

    def get_initial(self) -> dict[str, Any]:
        signatory = self.user.name if self.user.member_id else ""
        usual = {"dated": clock.dubai_date(clock.now()), "signatory": signatory}
        return usual | super().get_initial()

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        if self.user.member_id:
            del form.fields["member"], form.fields["dated"]
        else:
            members = Member.objects.visible_to(self.user)
            if self.kind.member_type:
                members = members.filter(type=self.kind.member_type)
            choices = [(member.code, f"{member} {member.name}") for member in members]
            form.fields["member"].choices = [("", "Choose"), *choices]
        if isinstance(self.kind, RolesKind):
            roles = [(role.value, f"{role.label} ({role})") for role in self.kind.offered]
            form.fields["roles"].choices = roles
        if self.kind.undertaking:
            form.fields["is_agreed"].label = self.kind.undertaking
        else:
            del form.fields["is_agreed"]
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        rest = {field.name: field for field in context["form"] if field.name != "is_agreed"}
        paper, signed = (
            (title, [rest.pop(name) for name in names if name in rest])
            for title, names in _SECTIONS.items()
        )
        users = User.objects.visible_to(self.user).filter(is_active=True, member__isnull=False)
        return context | {
            "sections": [paper, ("The user", list(rest.values())), signed],
            "suggestions": users.values_list("code", "name") if "user" in rest else (),
        }

    def get_success_url(self) -> str:
        return path_of(self.lodged) if self.lodged else reverse("users")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        values.pop("is_agreed", None)
        self.lodged = lodge_form(kind=self.kind, values=values, user=self.user, now=stamp.at)
        return f"{self.lodged} awaits approval."
