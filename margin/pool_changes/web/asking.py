"""The forms that ask for a change of clearer or of category."""

from typing import Any

from django import forms
from django.urls import reverse

from accounts.models import Category
from approvals.services import Signatory, path_of
from contracts.calendars import Calendars
from contracts.days import current_day
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, DayField, FormPage
from margin.pool_changes.request_kinds import ChangeOfCategory, ChangeOfClearer
from members.models import Member, User


class _ChangeForm(forms.Form):
    member = forms.ChoiceField(label="Trading member")
    effective_from = DayField(label="From", help_text="A business day after the open one.")
    signatory = forms.CharField(max_length=200, required=False)
    designation = forms.CharField(max_length=200, required=False)


class ClearerForm(_ChangeForm):
    # Typed, as a member may not list the others.
    cleared_by = CodeField(label="New clearer", max_length=5, help_text="Its code, such as 3001.")
    field_order = ["member", "cleared_by"]


class CategoryForm(_ChangeForm):
    account = CodeField(max_length=40)
    category = forms.ChoiceField(label="New category", choices=[("", "Choose"), *Category.choices])
    field_order = ["member", "account", "category"]


class _AskPage(FormPage):
    permission = (Permission.CHANGE_POOLS, Permission.LODGE_FORMS)
    submit_label = "Ask for the change"
    kind: Any
    lodged_at = ""

    @classmethod
    def is_open_to(cls, user: User) -> bool:
        return super().is_open_to(user) and cls.kind.is_offered_to(user)

    def get_initial(self) -> dict[str, Any]:
        today = current_day()
        soonest = today and Calendars.current().next_business_day(today)
        return {"effective_from": soonest} | super().get_initial()

    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        form = super().get_form(form_class)
        traders = Member.objects.visible_to(self.user).filter(type=Member.Type.TRADING)
        blank = [] if self.user.member_id else [("", "Choose")]
        form.fields["member"].choices = blank + [(m.code, f"{m} {m.name}") for m in traders]
        return form

    def get_success_url(self) -> str:
        return self.lodged_at or reverse(self.kind.list_route)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        signatory = Signatory(values.pop("signatory"), values.pop("designation"))
        request = self.kind.ask(**values, signatory=signatory, user=self.user, now=stamp.at)
        self.lodged_at = path_of(request)
        return f"{request} is lodged. Nothing changes until it is approved and its day opens."


class ChangeClearerPage(_AskPage):
    title = "Change of clearer"
    lead = "The new clearer accepts, and staff approve. Earlier days stay with the old clearer."
    form_class = ClearerForm
    kind = ChangeOfClearer()


class ChangeCategoryPage(_AskPage):
    title = "Change of category"
    lead = "Staff approve, and the clearer is told. Earlier days stay in the old category."
    form_class = CategoryForm
    kind = ChangeOfCategory()
