from typing import Any

from django import forms

from approvals.services import MOST_REASON_CHARACTERS
from approvals.users.kind import PHONES
from core.web.forms import CodeField, DayField
from members.web.forms import PhoneField


class Either(forms.TypedChoiceField):
    def __init__(self, label: str, no: str = "No", yes: str = "Yes", **kwargs: Any) -> None:
        choices = [("no", no), ("yes", yes)]
        super().__init__(label=label, choices=choices, coerce=lambda text: text == "yes", **kwargs)


def _user_id(**kwargs: Any) -> CodeField:
    widget = forms.TextInput({"list": "suggestions", "autocomplete": "off"})
    return CodeField(label="User ID", max_length=40, widget=widget, **kwargs)


class SignedForm(forms.Form):
    """Only staff, who copy it from paper, are asked for the member and the date."""

    member = forms.ChoiceField()
    dated = DayField(label="Date on the form")
    signatory = forms.CharField(label="Authorised signatory", max_length=200)
    designation = forms.CharField(max_length=200, help_text="The signatory's job title.")
    is_agreed = forms.BooleanField(error_messages={"required": "The form needs this."})


class PhonesForm(SignedForm):
    office_phone = PhoneField(PHONES["office_phone"])
    mobile_phone = PhoneField(PHONES["mobile_phone"])
    fax = PhoneField(PHONES["fax"])


class NewTraderForm(PhonesForm):
    name = forms.CharField(label="Name of the user", max_length=200)
    is_fix_user = Either("Type of user", "Trading screen user", "FIX user")
    is_drop_copy = Either("Drop copy user", help_text="It gets copies, and sends no orders.")
    sees_positions = Either("Full net position access", help_text="Yes makes a TU, and no a TULA.")
    address = forms.CharField(label="Address of the user", max_length=300)
    email = forms.EmailField(required=False, max_length=254, help_text="For notices.")
    field_order = ["name", "is_fix_user", "is_drop_copy", "sees_positions", "address", "email"]

    def clean(self) -> dict[str, Any]:
        # The page hides the question that does not apply, whatever was last chosen in it.
        values = self.cleaned_data
        return values | {"sees_positions" if values.get("is_fix_user") else "is_drop_copy": False}


class RolesForm(PhonesForm):
    user = _user_id(required=False, help_text="Leave it empty to ask for a new ID.")
    name = forms.CharField(label="Name of the user", max_length=200)
    roles = forms.MultipleChoiceField(label="Roles to add", widget=forms.CheckboxSelectMultiple)
    field_order = ["user", "name", "roles"]


class ResetForm(SignedForm):
    user = _user_id()
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS)
    removes_totp = Either("Authenticator lost too", help_text="If so, the reset removes it.")
