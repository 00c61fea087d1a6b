"""Forms 16.4 to 16.6, each with as many lines as the user adds. They need no script."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from clearing.moves.services import preview_moves
from clearing.moves.web import starts
from clearing.moves.web.confirming import ConfirmingPage
from clearing.moves.web.forms import (
    DestinationForm,
    HeadForm,
    LineForm,
    PortfolioLineForm,
    PositionLineForm,
    TradeLineForm,
)
from core.refusals import BadLines, Refusal
from core.web.forms import sentence

# Django takes 1,000 fields in one form. More lines than this come from a file or the API.
MOST_ROWS = 120
Row = Mapping[str, Any]


class EntryPage(ConfirmingPage):
    template_name = "moves/entry.html"
    line_form: type[LineForm]
    can_be_changed = True

    def start(self) -> starts.Start:
        """What the link that led here fills in."""
        raise NotImplementedError

    def get_title(self) -> str:
        return self.kind.title

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        start = self.start()
        notes = list(start.notes)
        if len(start.rows) > MOST_ROWS:
            notes.append(f"Only the first {MOST_ROWS} lines fit here. A file can hold more.")
        return self._editor({"member": start.member}, start.rows[:MOST_ROWS], notes=notes)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.start()  # An address that names another member's account is a 404 by any method.
        step, _, number = request.POST.get("step", "").partition(" ")
        if step == "confirm":
            return self._confirm()
        if step == "change":
            draft = self.draft()
            return self._editor(draft.head, draft.lines)
        if step in ("add", "split", "remove"):
            return self._rearranged(step, number)
        return self._preview()

    @cached_property
    def _typed_rows(self) -> list[Row]:
        sent, names = self.request.POST, self.line_form.base_fields
        return [
            {name: sent.get(f"lines-{index}-{name}", "").strip() for name in names}
            for index in range(MOST_ROWS)
            if f"lines-{index}-to_account" in sent
        ]

    def _rearranged(self, step: str, number: str) -> HttpResponse:
        rows: list[Row] = []
        focus = None
        for index, row in enumerate(self._typed_rows):
            is_meant = number == str(index)
            if not (is_meant and step == "remove"):
                rows.append(row)
            if is_meant and step == "split":
                focus = len(rows), "quantity"
                rows.append({name: row[name] for name in self.line_form.repeated})
        if step == "add":
            focus = len(rows), next(iter(self.line_form.base_fields))
            rows.append({})
        if len(rows) > MOST_ROWS:
            rows, focus = self._typed_rows, None
        return self._editor(self.request.POST.dict(), rows, focus=focus)

    def _preview(self) -> HttpResponse:
        sent = self.request.POST
        usual = {name: sent.get(name, "") for name in DestinationForm.base_fields}
        rows = [_sent_to(usual, row) for row in self._typed_rows if any(row.values())]
        head, lines = self._bound(sent, rows or [{}])
        if all(form.is_valid() for form in (head, *lines)):
            values = head.cleaned_data
            try:
                asked = [form.line() for form in lines]
                preview = preview_moves(
                    member=values["member"], lines=asked, user=self.user, now=self.stamp().at
                )
                return self.show_preview(values, preview)
            except Refusal as refusal:
                self._place(refusal, head, lines)
        return self._page(head, lines, status=400)

    def _confirm(self) -> HttpResponse:
        draft = self.draft()
        try:
            return self.confirm(draft)
        except Refusal as refusal:
            head, lines = self._bound(draft.head, draft.lines)
            self._place(refusal, head, lines)
            return self._page(head, lines, status=400)

    def _bound(self, head: Row, rows: Sequence[Row]) -> tuple[HeadForm, list[LineForm]]:
        data = {
            f"lines-{index}-{name}": value
            for index, row in enumerate(rows)
            for name, value in row.items()
        }
        lines = [self.line_form(data, index=index) for index in range(len(rows))]
        return HeadForm(head, user=self.user), lines

    def _place(self, refusal: Refusal, head: HeadForm, lines: Sequence[LineForm]) -> None:
        if not isinstance(refusal, BadLines):
            self.show_refusal(head, refusal)
            return
        for index, fault in refusal.faults.items():
            name = fault.field if fault.field in lines[index].fields else "to_account"
            lines[index].add_error(name, sentence(fault.message))

    def _editor(
        self,
        head: Row,
        rows: Sequence[Row],
        *,
        notes: Sequence[str] = (),
        focus: tuple[int, str] | None = None,
    ) -> HttpResponse:
        lines = [self.line_form(None, index=n, initial=row) for n, row in enumerate(rows or [{}])]
        if focus:
            lines[focus[0]].fields[focus[1]].widget.attrs["autofocus"] = True
        return self._page(HeadForm(initial=head, user=self.user), lines, notes=notes)

    def _page(
        self,
        head: forms.Form,
        lines: Sequence[LineForm],
        *,
        notes: Sequence[str] = (),
        status: int = 200,
    ) -> HttpResponse:
        context = {
            "view": self,
            "form": head,
            "lines": lines,
            "destination": DestinationForm(initial=self.request.POST.dict()),
            "is_full": len(lines) >= MOST_ROWS,
            "notes": notes,
        }
        return self.render_to_response(context, status=status)


def _sent_to(usual: Row, row: Row) -> Row:
    if row["to_account"]:
        return row
    return {**row, **usual, "to_member": row["to_member"] or usual["to_member"]}


class GiveUpPage(EntryPage):
    kind_code, line_form = "give_up", TradeLineForm
    lead = (
        "Move today's trades, whole or in parts, at their own prices. Within your member they move"
        " at once. Another member has to accept them, and the clearing house to approve."
    )

    def start(self) -> starts.Start:
        return starts.from_sides(self.user, self.request.GET.getlist("side"))


class PositionTransferPage(EntryPage):
    kind_code, line_form = "position_transfer", PositionLineForm
    lead = (
        "Move lots that were carried into today, with no fee: futures at the previous settlement"
        " price, and options with no cash."
    )

    def start(self) -> starts.Start:
        query = self.request.GET
        return starts.from_position(self.user, query.get("account"), query.get("instrument", ""))


class PortfolioTransferPage(EntryPage):
    kind_code, line_form = "portfolio_transfer", PortfolioLineForm
    lead = (
        "Move all that an account holds when this is approved: carried futures at the previous"
        " settlement price, carried options with no cash, and today's trades at their own."
    )

    def start(self) -> starts.Start:
        return starts.from_account(self.user, self.request.GET.get("account"))
