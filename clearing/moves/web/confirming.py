"""The second half of every form that moves lots: see the effect, and then confirm it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from django.core import signing
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from approvals.kinds import all_kinds
from approvals.reading import Grid
from approvals.services import Signatory, path_of
from clearing.moves.files import ALREADY_ALLOCATED
from clearing.moves.lines import Line
from clearing.moves.services import Preview, Result, ask_for_moves, member_for
from clearing.request_kinds import MoveKind
from core.exports import Sheet
from core.long_work import beside_market
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import FormPage
from members.models import Member


@dataclass(frozen=True)
class Draft:
    """What the user was shown, so that exactly this is done."""

    head: dict[str, str]
    lines: list[dict[str, Any]]
    precedents: int = 0


class ConfirmingPage(FormPage):
    permission = (Permission.ALLOCATE, Permission.LODGE_FORMS)
    kind_code: str

    @property
    def kind(self) -> MoveKind:
        kind = all_kinds()[self.kind_code]
        assert isinstance(kind, MoveKind)
        return kind

    def precedents(self, member: Member, lines: Sequence[Line]) -> int:
        """How many of the lines are like earlier ones, on a page that must not repeat itself."""
        return 0

    def show_preview(
        self, head: dict[str, Any], preview: Preview, notes: Sequence[str] = ()
    ) -> HttpResponse:
        texts = {name: str(head[name]) for name in ("member", "signatory", "designation")}
        draft: list[Any] = [texts, [asdict(line) for line in preview.lines]]
        draft.append(self.precedents(head["member"], preview.lines))
        context = {
            "view": self,
            "member": head["member"],
            "notes": notes,
            "preview": preview,
            "at_once": sum(preview.at_once),
            "waiting": preview.at_once.count(False),
            "lines": self._lines_grid(texts["member"], preview),
            "effect": Grid.of(preview.effect),
            "draft": signing.dumps(draft, salt=self._salt, compress=True),
        }
        return render(self.request, "moves/confirm.html", context)

    def draft(self) -> Draft:
        try:
            return Draft(*signing.loads(self.request.POST.get("draft", ""), salt=self._salt))
        except signing.BadSignature:
            raise BadRequest("The form was not the one that was shown.") from None

    def confirm(self, draft: Draft) -> HttpResponse:
        def perform() -> str:
            member = member_for(self.user, draft.head["member"])
            lines = [self.kind.line_class(**line) for line in draft.lines]
            with beside_market(hold=True):
                is_repeat = self.precedents(member, lines) > draft.precedents
                result = ask_for_moves(
                    member=member,
                    lines=lines,
                    signatory=Signatory(draft.head["signatory"], draft.head["designation"]),
                    user=self.user,
                    now=self.stamp().at,
                )
                # Only now, as a fault in a line says more. It undoes the moves.
                if is_repeat:
                    message = "Some of these rows have been moved since you checked the file."
                    raise Refusal(ALREADY_ALLOCATED, f"{message} Check it again.")
            self.success_url = self.page_after(result, lines)
            return _confirmation(result)

        return self.once(perform)

    def page_after(self, result: Result, lines: Sequence[Line]) -> str:
        return _page_of(result)

    @property
    def _salt(self) -> str:
        return f"{self.kind_code} {self.user.pk}"

    def _lines_grid(self, member: str, preview: Preview) -> Grid:
        sheet = self.kind.sheet_of(member, preview.lines)
        rows = (
            [*row, _when(member, line, is_at_once)]
            for row, line, is_at_once in zip(
                sheet.rows, preview.lines, preview.at_once, strict=True
            )
        )
        return Grid.of(Sheet("lines", [*sheet.columns, "moves"], rows))


def _when(member: str, line: Line, is_at_once: bool) -> str:
    if is_at_once:
        return "At once"
    return "On approval" if line.to_member == member else "On acceptance and approval"


def _page_of(result: Result) -> str:
    if len(result.requests) == 1:
        return path_of(result.requests[0])
    return reverse("requests" if result.requests else "moves")


def _confirmation(result: Result) -> str:
    lots, parts = sum(abs(move.lots) for move in result.moves), len(result.moves)
    done = [f"{lots:,} lot(s) moved, in {parts:,} part(s)."] if parts else []
    return " ".join([*done, *(f"{request} is lodged." for request in result.requests)])
