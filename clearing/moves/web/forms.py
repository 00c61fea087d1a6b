"""The head and the lines of forms 16.4 to 16.6."""

from collections.abc import Mapping
from typing import Any

from django import forms

from clearing.models import MAX_LOTS
from clearing.moves.files import MOST_MEGABYTES
from clearing.moves.lines import (
    Direction,
    GroupLine,
    Line,
    PortfolioLine,
    PositionLine,
    Side,
    TradeLine,
)
from clearing.moves.pickers import Picker
from clearing.moves.services import member_for
from core.refusals import Refusal
from core.web.forms import CodeField, sentence
from members.models import Member, User

_PLAIN = {"autocomplete": "off", "spellcheck": "false"}
_NEEDED = {"required": "Fill this in."}


def _account(label: str, *, required: bool = True) -> CodeField:
    picker = Picker("suggest-accounts")
    return CodeField(
        label=label, required=required, max_length=40, widget=picker, error_messages=_NEEDED
    )


def _member(label: str, placeholder: str) -> CodeField:
    widget = forms.TextInput(_PLAIN | {"placeholder": placeholder, "size": "6"})
    return CodeField(label=label, required=False, max_length=5, widget=widget)


def _quantity(*, required: bool) -> forms.IntegerField:
    attrs = {"inputmode": "numeric", "size": "6", "placeholder": "" if required else "All"}
    return forms.IntegerField(
        label="Lots",
        required=required,
        min_value=1,
        max_value=MAX_LOTS * MAX_LOTS,
        widget=forms.TextInput(_PLAIN | attrs),
        error_messages=_NEEDED,
    )


class HeadForm(forms.Form):
    member = _member("Trading member", "")
    signatory = forms.CharField(label="Authorised signatory", required=False, max_length=200)
    designation = forms.CharField(label="Designation", required=False, max_length=200)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        if user.member_id is None:
            self.fields["member"].required = self.fields["signatory"].required = True
            self.fields["member"].help_text = "Whose paper form this is."
        else:
            self.fields["member"].widget = forms.HiddenInput()
            self.fields["signatory"].widget.attrs["placeholder"] = user.name

    def clean_member(self) -> Member:
        try:
            return member_for(self.user, self.cleaned_data["member"])
        except Refusal as refusal:
            raise forms.ValidationError(sentence(refusal.message)) from None


class FileForm(HeadForm):
    file = forms.FileField(help_text=f"CSV or Excel, up to {MOST_MEGABYTES} MB.")
    field_order = ["member", "file"]


class DestinationForm(forms.Form):
    """For every line that names no account of its own."""

    to_member = _member("To member", "Same")
    to_account = _account("To account", required=False)


class LineForm(forms.Form):
    line_class: type[Line]
    # What a split repeats on its new line. A form with none has no split.
    repeated: tuple[str, ...] = ()

    def __init__(self, data: Mapping[str, Any] | None, *, index: int, **kwargs: Any) -> None:
        super().__init__(data, prefix=f"lines-{index}", use_required_attribute=False, **kwargs)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = f"{field.label}, line {index + 1}"

    def line(self) -> Line:
        return self.line_class(**self.cleaned_data)


class TradeLineForm(LineForm):
    line_class = TradeLine
    repeated = ("trade_id", "side", "instrument", "from_account")

    trade_id = CodeField(
        label="Trade ID", max_length=64, widget=forms.TextInput(_PLAIN), error_messages=_NEEDED
    )
    side = forms.ChoiceField(
        label="Side", required=False, choices=[("", ""), *((s, s.capitalize()) for s in Side)]
    )
    instrument = CodeField(
        label="Instrument", required=False, max_length=64, widget=forms.TextInput(_PLAIN)
    )
    from_account = _account("From account", required=False)
    quantity = _quantity(required=False)
    to_member = _member("To member", "Same")
    to_account = _account("To account")


class GroupLineForm(LineForm):
    line_class = GroupLine
    repeated = ("group", "from_account")

    group = CodeField(
        label="Group", max_length=20, widget=forms.TextInput(_PLAIN), error_messages=_NEEDED
    )
    from_account = _account("From account", required=False)
    quantity = _quantity(required=False)
    to_member = _member("To member", "Same")
    to_account = _account("To account")


class PositionLineForm(LineForm):
    line_class = PositionLine
    repeated = ("from_account", "instrument", "direction")

    from_account = _account("From account")
    instrument = CodeField(
        label="Instrument",
        max_length=64,
        widget=Picker("suggest-positions"),
        error_messages=_NEEDED,
    )
    direction = forms.ChoiceField(
        label="Long or short",
        choices=[("", ""), *((d, d.capitalize()) for d in Direction)],
        error_messages=_NEEDED,
    )
    quantity = _quantity(required=True)
    to_member = _member("To member", "Same")
    to_account = _account("To account")


class PortfolioLineForm(LineForm):
    line_class = PortfolioLine

    from_account = _account("From account")
    to_member = _member("To member", "Same")
    to_account = _account("To account")
