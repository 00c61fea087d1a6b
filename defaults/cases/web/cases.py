"""The list of defaults, and the page that guides one."""

from functools import cached_property
from typing import Any

from django.db.models import F, Min, QuerySet, Sum
from django.shortcuts import get_object_or_404

from core import clock
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Table, Text
from defaults.cases.models import Case, State
from defaults.cases.progress import Progress
from defaults.cases.sight import CaseSight
from margin.collateral.models import Due
from members.models import Member

_BUTTONS = {
    "port": "Offer a port",
    "apply-collateral": "Apply collateral",
    "auction": "Open an auction",
    "close-out": "Close in the market",
    "sell": "Record a sale",
    "waterfall": "Apply the waterfall",
    "refill": "Call the refill",
    "close": "Close the case",
}
_STYLES = {Progress.DONE: "done", Progress.NEXT: "running", Progress.LATER: ""}
TONES = {State.OPEN: "bad", State.CLOSED: "good", State.WITHDRAWN: "quiet"}


class CaseTable(Table):
    default = Text("Case", str, sort="id", link=Case.get_absolute_url)
    clearing_member = Text("CM", "member.code", sort="member__code")
    name = Text("Name", "member.name", css_class="optional")
    declared_at = Moment("Declared", "at", sort="at")
    state = Text("State", lambda row: State(row.latest_state).label, sort="latest_state")


class CasesPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    title = "Defaults"
    lead = "Clearing members that have failed to pay, and what has been done about each."
    template_name = "cases/list.html"
    table_class = CaseTable
    ordering = ("-id",)
    empty_text = "No member has been declared in default."

    def get_queryset(self) -> QuerySet[Case]:
        return Case.objects.visible_to(self.user).with_state().select_related("member")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.user.member_id is None:
            late = Due.objects.outstanding().incoming().filter(due_at__lt=clock.now())
            late = late.exclude(clearing_member__status=Member.Status.IN_DEFAULT)
            kwargs["overdue"] = (
                late.values(code=F("clearing_member__code"), name=F("clearing_member__name"))
                .annotate(usd=Sum(F("amount_usd") - F("paid_usd")), since=Min("due_at"))
                .order_by("since", "code")
            )
        return super().get_context_data(**kwargs)


class OfCase(Page):
    @cached_property
    def case(self) -> Case:
        visible = Case.objects.visible_to(self.user).select_related("member")
        return get_object_or_404(visible, pk=self.kwargs["pk"])

    @cached_property
    def sight(self) -> CaseSight:
        return CaseSight(self.case, self.user, clock.now())


class CasePage(OfCase):
    permission = Permission.VIEW_COLLATERAL
    template_name = "cases/case.html"

    def get_title(self) -> str:
        return f"{self.case}, of {self.case.member}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        steps = [
            (step, _STYLES[step.progress], [(name, _BUTTONS[name]) for name in step.actions])
            for step in self.sight.steps
        ]
        return super().get_context_data(
            case=self.case, sight=self.sight, steps=steps, tone=TONES[self.sight.state], **kwargs
        )
