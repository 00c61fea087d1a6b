"""Saved percentages: the list, and saving or removing one."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse, reverse_lazy
from django.utils.http import urlencode

from clearing.averages.models import Split
from clearing.averages.splits import MOST_PARTS, Part, remove_split, save_split
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Table, Text

_SPARE_ROWS = 6
_OF_A_ROW = ("to_member", "to_account", "percent")


def _worded(split: Split) -> str:
    return ", ".join(f"{p['to_member']}/{p['to_account']} {p['percent']}%" for p in split.parts)


class SplitTable(Table):
    member = Text("TM", "member.code", sort="member__code")
    name = Text("Name", sort="name")
    parts = Text("Accounts", _worded, css_class="prose")
    actor = Text("Saved by", css_class="optional")
    at = Moment("Saved at", sort="id", css_class="optional")


class OwnSplitTable(SplitTable):
    name = Text(
        "Name", sort="name", link=lambda s: f"{reverse('save-split')}?{urlencode({'name': s.name})}"
    )


class SplitsPage(ListPage):
    permission = Permission.VIEW_MOVES
    title = "Saved splits"
    lead = "Percentages by which a group is allocated. Odd lots go to the largest remainders."
    template_name = "averages/splits.html"
    table_class = SplitTable
    ordering = ("member__code", "name")
    empty_text = "No split has been saved."

    def get_queryset(self) -> QuerySet[Split]:
        if self.user.can(Permission.ALLOCATE):
            self.table_class = OwnSplitTable
        return Split.objects.in_force().visible_to(self.user).select_related("member")


class NameForm(forms.Form):
    name = CodeField(max_length=40)


class SplitForm(NameForm):
    def __init__(self, *args: Any, count: int, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.count = count
        for n in range(count):
            fields = (
                CodeField(required=False, max_length=5),
                CodeField(required=False, max_length=40),
                ExactField(required=False),
            )
            fields[0].widget.attrs["placeholder"] = "Same"
            for name, field in zip(_OF_A_ROW, fields, strict=True):
                field.widget.attrs["aria-label"] = f"{name.replace('_', ' ')}, line {n + 1}"
                self.fields[f"{name}_{n}"] = field

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{n}"] for name in _OF_A_ROW] for n in range(self.count)]

    def clean(self) -> dict[str, Any]:
        parts = []
        for n in range(self.count):
            row: dict[str, Any] = {name: self.cleaned_data.get(f"{name}_{n}") for name in _OF_A_ROW}
            if any(row.values()) and not row["to_account"]:
                self.add_error(f"to_account_{n}", "Fill this in.")
            elif row["to_account"]:
                parts.append(Part(**row))
        return {"name": self.cleaned_data.get("name"), "parts": parts}


class SavePage(FormPage):
    permission = Permission.ALLOCATE
    title = "Save a split"
    lead = "The percentages add up to 100. A split with the same name is replaced."
    template_name = "averages/split.html"
    form_class = SplitForm
    success_url = reverse_lazy("splits")

    def get_form_kwargs(self) -> dict[str, Any]:
        name = self.request.GET.get("name", "").replace("\0", "")
        saved = Split.objects.in_force().filter(member=self.user.member_id, name=name).first()
        parts = saved.parts if saved else []
        initial = {f"{key}_{n}": v for n, part in enumerate(parts) for key, v in part.items()}
        sent = sum(f"to_account_{n}" in self.request.POST for n in range(MOST_PARTS))
        more = _SPARE_ROWS if not sent or "more" in self.request.POST else 0
        count = min((sent or len(parts)) + more, MOST_PARTS)
        if "more" in self.request.POST:
            return {"initial": self.request.POST.dict(), "count": count}
        return super().get_form_kwargs() | {"initial": initial | {"name": name}, "count": count}

    def form_invalid(self, form: forms.Form) -> Any:
        status = 400 if form.is_bound else 200
        return self.render_to_response(self.get_context_data(form=form), status=status)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return f"Split {save_split(**values, user=self.user, now=stamp.at)} is saved."


class RemovePage(FormPage):
    permission = Permission.ALLOCATE
    title = "Remove a split"
    lead = "Groups that were allocated by it stay as they are."
    form_class = NameForm
    submit_label = "Remove"
    success_url = reverse_lazy("splits")
    field_aliases = {"split": "name"}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return f"Split {remove_split(**values, user=self.user, now=stamp.at)} is removed."
