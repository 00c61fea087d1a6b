from typing import Any

from django import forms

from core.web.forms import CodeField
from members.contact import MOST_PHONE_CHARACTERS, phone_number
from members.models import Member
from members.tokens import MOST_DAYS, USUAL_DAYS


class PasswordField(forms.CharField):
    def __init__(self, label: str, *, is_new: bool = False, **kwargs: Any) -> None:
        widget = forms.PasswordInput({"autocomplete": f"{'new' if is_new else 'current'}-password"})
        super().__init__(label=label, strip=False, widget=widget, **kwargs)


class PhoneField(forms.CharField):
    widget = forms.TelInput
    default_validators = [phone_number]

    def __init__(self, label: str) -> None:
        super().__init__(label=label, required=False, max_length=MOST_PHONE_CHARACTERS)


class LoginForm(forms.Form):
    username = forms.CharField(
        label="User ID",
        max_length=40,
        widget=forms.TextInput({"autocomplete": "username", "autofocus": True}),
    )
    password = PasswordField("Password")


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=40, widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True})
    )


class ConfirmForm(forms.Form):
    password = PasswordField("Your password")


class NewPasswordForm(forms.Form):
    new_password = PasswordField(
        "New password", is_new=True, help_text="At least 8 characters, and not a common one."
    )
    again = PasswordField("The same again", is_new=True)

    def clean_again(self) -> str:
        again = self.cleaned_data["again"]
        if again != self.cleaned_data.get("new_password", again):
            raise forms.ValidationError("The two passwords differ.")
        return again


class ChangePasswordForm(NewPasswordForm):
    password = PasswordField("Present password")
    field_order = ["password"]


class TotpForm(ConfirmForm):
    code = forms.CharField(
        label="The code that the app shows",
        max_length=10,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )
    field_order = ["code"]


class TokenForm(ConfirmForm):
    name = forms.CharField(max_length=100, help_text="The program that will use it.")
    days = forms.IntegerField(
        label="Days until it expires", initial=USUAL_DAYS, min_value=1, max_value=MOST_DAYS
    )
    field_order = ["name", "days"]


class ContactForm(forms.Form):
    name = forms.CharField(max_length=200)
    email = forms.EmailField(required=False, max_length=254, help_text="Notices are sent here.")
    address = forms.CharField(required=False, max_length=300)
    office_phone = PhoneField("Office telephone")
    mobile_phone = PhoneField("Mobile")
    fax = PhoneField("Fax")


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="The member's admins can read it.")


class RolesForm(forms.Form):
    roles = forms.MultipleChoiceField(label="Roles to remove", widget=forms.CheckboxSelectMultiple)


class LinkForm(forms.Form):
    removes_totp = forms.BooleanField(
        label="Also remove the authenticator, which is lost", required=False
    )


class MemberForm(forms.Form):
    name = forms.CharField(max_length=200)
    is_bank = forms.BooleanField(label="It is a bank", required=False)


class NewMemberForm(MemberForm):
    type = forms.ChoiceField(choices=Member.Type.choices)
    code = CodeField(
        max_length=5, help_text="Clearing: 3nnn or 7nnn. Trading: 1nnn, 5nnn or 5nnnn."
    )
    cleared_by = forms.ChoiceField(
        required=False, help_text="For a trading member. It cannot change later."
    )
    field_order = ["type", "code", "name", "cleared_by"]
