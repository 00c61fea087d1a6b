"""Average price groups: the list, one group, and making, allocating and undoing one."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy

from approvals.models import Request
from clearing.averages import undoing
from clearing.averages.files import load_groups, read_groups
from clearing.averages.models import Group, Split
from clearing.averages.reading import GroupFilters, SeenGroup, as_seen_by, groups_for
from clearing.averages.services import lines_for, lots_left, make_group, undo_group
from clearing.moves.files import MOST_MEGABYTES
from clearing.moves.lines import GroupLine, Line, Side
from clearing.moves.services import Result
from clearing.moves.web import starts
from clearing.moves.web.entry import EntryPage
from clearing.moves.web.forms import GroupLineForm
from contracts.days import current_day
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import CodeField, FormPage, sentence
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from members.models import User

_GROUPS_AT_ONCE = 500


def _worded(seen: SeenGroup) -> str:
    return seen.status.replace("_", " ").capitalize()


def _own_splits(user: User) -> list[str]:
    splits = Split.objects.in_force().filter(member=user.member_id).order_by("name")
    return list(splits.values_list("name", flat=True))


def _lodged(requests: Sequence[Request]) -> str:
    return "".join(f" {each} awaits member {each.counterparty}." for each in requests)


class GroupTable(Table):
    group = Text("Group", lambda row: str(row.group), sort="id", link=lambda row: row.group.path)
    day = Text("Day", "group.day", sort="day")
    account = Text("Account", lambda row: str(row.account or row.group.account.member))
    instrument = Text("Instrument", "group.instrument.name", sort="instrument__name")
    side = Text("Side", lambda row: row.side.capitalize())
    quantity = Number("Lots")
    price = Number("Average price")
    residual = Number("Residual", css_class="optional")
    currency = Text("Ccy", "group.instrument.product.currency", css_class="optional")
    unallocated = Number("Unallocated", css_class="roomy")
    status = Text("Status", _worded)


class GroupsPage(ListPage):
    permission = Permission.VIEW_MOVES
    title = "Average prices"
    lead = "Groups of fills that are allocated as one, at their average price. Latest first."
    template_name = "averages/groups.html"
    table_class = GroupTable
    filterset_class = GroupFilters
    ordering = ("-id",)
    empty_text = "No fills have been grouped. Tick some on the Trades page, and press Average."

    def get_queryset(self) -> QuerySet[Group]:
        return groups_for(self.user)

    def rows(self, records: Iterable[Group]) -> Iterator[SeenGroup]:
        groups = iter(records)
        while some := list(islice(groups, _GROUPS_AT_ONCE)):
            yield from as_seen_by(self.user, some)


class _OneGroup(Page):
    @cached_property
    def group(self) -> Group:
        return get_object_or_404(groups_for(self.user), pk=self.kwargs["pk"])


class GroupPage(_OneGroup):
    permission = Permission.VIEW_MOVES
    template_name = "averages/group.html"

    def get_title(self) -> str:
        return f"Group {self.group}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        group, user = self.group, self.user
        (seen,) = as_seen_by(user, [group])
        may_act = user.can(Permission.ALLOCATE) and group.day == current_day()
        may_act = may_act and not group.is_undone
        is_own = group.account.member_id == user.member_id
        pending = undoing.pending_requests([group], (undoing.ALLOCATION, undoing.UNDOING))
        return super().get_context_data(
            seen=seen,
            status=_worded(seen),
            currency=group.instrument.product.currency,
            may_allocate=may_act and bool(seen.unallocated if is_own else seen.holdings),
            may_undo=may_act and is_own,
            splits=_own_splits(user),
            pending=Request.objects.visible_to(user).filter(pk__in=[each.pk for each in pending]),
        )


_WITHOUT_IDS = "Needed if you give no trade IDs."


class NewGroupForm(forms.Form):
    trade_ids = CodeField(
        label="Trade IDs",
        required=False,
        widget=forms.Textarea({"rows": 5, "spellcheck": "false"}),
        help_text="One on each line. Leave it empty for all the free fills of what you name below.",
    )
    from_account = CodeField(label="Account", required=False, max_length=40, help_text=_WITHOUT_IDS)
    instrument = CodeField(required=False, max_length=64, help_text=_WITHOUT_IDS)
    side = forms.ChoiceField(
        required=False,
        choices=[("", ""), *((side, side.capitalize()) for side in Side)],
        help_text="With trade IDs, needed only if your member holds both sides of them.",
    )
    split = forms.ChoiceField(label="Allocate by", required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        splits = [("", "Decide later"), *((name, name) for name in _own_splits(user))]
        self.fields["split"].choices = splits  # type: ignore[attr-defined]


class NewGroupPage(FormPage):
    permission = Permission.ALLOCATE
    title = "Group fills"
    lead = "Today's trades of one account, instrument and side. You can undo it until the run."
    template_name = "averages/form.html"
    form_class = NewGroupForm
    submit_label = "Make the group"
    success_url: Any = reverse_lazy("averages")
    field_aliases = {"parts": "split"}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def get_initial(self) -> dict[str, Any]:
        """The trade book sends each ticked side like `T1:buy`."""
        ticked = [text.rpartition(":") for text in self.request.GET.getlist("side")]
        sides = {side for *_, side in ticked}
        names = "\n".join(dict.fromkeys(name for name, *_ in ticked))
        return {"trade_ids": names, "side": sides.pop() if len(sides) == 1 else ""}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        names = [name.strip() for name in values["trade_ids"].splitlines() if name.strip()]
        asked: dict[str, Any] = values | {"trade_ids": names}
        made = make_group(**asked, user=self.user, now=stamp.at)
        self.success_url = made.groups[0].path
        return f"Group {made.groups[0]} is made.{_lodged(made.requests)}"


class AllocatePage(EntryPage):
    kind_code, line_form = undoing.ALLOCATION, GroupLineForm
    template_name = "averages/allocate.html"
    lead = (
        "Each account takes its lots at the group's average price. Within your member they move"
        " at once. Another member has to accept them, and the clearing house to approve."
    )

    def get_title(self) -> str:
        return "Allocate a group"

    def start(self) -> starts.Start:
        if not (name := self.request.GET.get("group", "")):
            return starts.Start()
        group = get_object_or_404(groups_for(self.user), pk=Group.number_in(name))
        member = self.user.member or group.account.member
        start = starts.Start(member.code, [{"group": str(group)}])
        try:
            if split := self.request.GET.get("split", "").replace("\0", ""):
                start.rows = [asdict(line) for line in lines_for(group, member, split=split)]
            else:
                source, left = lots_left(group, member)
                start.rows[0] |= {"from_account": source, "quantity": left or None}
        except Refusal as refusal:
            start.notes.append(sentence(refusal.message))
        return start

    def page_after(self, result: Result, lines: Sequence[Line]) -> str:
        names = {line.group for line in lines if isinstance(line, GroupLine)}
        if len(names) == 1:
            return reverse("average", args=[Group.number_in(names.pop())])
        return reverse("averages")


class UndoPage(_OneGroup, FormPage):
    template_name = "averages/form.html"
    permission = Permission.ALLOCATE
    lead = (
        "Its lots go back to its own account, at the fills' own prices. If another member holds"
        " some, it is asked to hand them back, and the clearing house to approve."
    )
    form_class = forms.Form
    submit_label = "Undo the group"

    def get_title(self) -> str:
        return f"Undo group {self.group}"

    def get_success_url(self) -> str:
        return self.group.path

    def get_initial(self) -> dict[str, Any]:
        return {"group": self.group}  # Another member's is a 404 by any method.

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if requests := undo_group(group=self.group, user=self.user, now=stamp.at).requests:
            return f"Group {self.group} stands until its lots are back.{_lodged(requests)}"
        return f"Group {self.group} is undone."


class GroupFileForm(forms.Form):
    file = forms.FileField(help_text=f"CSV or Excel, up to {MOST_MEGABYTES} MB.")


class FilePage(FormPage):
    permission = Permission.ALLOCATE
    title = "Average prices from a file"
    lead = "Make and allocate many groups in one step. Each can be undone until the run."
    template_name = "averages/file.html"
    form_class = GroupFileForm
    success_url = reverse_lazy("averages")
    most_file_bytes = MOST_MEGABYTES * 2**20

    def form_valid(self, form: forms.Form) -> HttpResponse:
        """The file is read before the transaction starts."""
        try:
            self._read = read_groups(form.cleaned_data["file"])
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        form.cleaned_data["file"].seek(0)
        return super().form_valid(form)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        loaded = load_groups(read=self._read, user=self.user, now=stamp.at)
        self.doubt(loaded.notes)
        return f"{len(loaded.groups):,} group(s) are made.{_lodged(loaded.requests)}"
