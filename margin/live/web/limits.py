from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from margin.live.filters import MemberFilters
from margin.live.follower import Follower
from margin.live.limits import members_cleared_for, set_limit
from margin.live.models import MarginLimit, Stop
from members.models import Member


def _member_url(row: MarginLimit | Stop) -> str:
    return reverse("risk-member", args=[row.member.code])


class _DecisionTable(Table):
    at = Moment("When", "entered_at", sort="id")
    member = Text("TM", "member.code", sort="member__code", link=_member_url)


class LimitTable(_DecisionTable):
    limit_usd = Number("Limit, USD", lambda row: row.amount_usd or "No limit", sort="amount_usd")
    by = Text("By", "entered_by")
    reason = Text("Reason", css_class="prose")


class StopTable(_DecisionTable):
    action = Text("What", lambda row: "Stopped" if row.is_stopped else "Lifted")
    by = Text("By", "entered_by")
    reason = Text("Reason", css_class="prose")


class RiskList(ListPage):
    permission = Permission.VIEW_RISK
    title = "Live risk"
    template_name = "risk/list.html"
    ordering = ("-id",)
    tab: str

    def export_name(self) -> str:
        return f"risk-{self.tab}"


class LimitsPage(RiskList):
    lead = "Every margin limit that a clearing member has set. A member's newest is in force."
    tab = "limits"
    table_class = LimitTable
    filterset_class = MemberFilters
    empty_text = "No margin limit has been set. A clearing member sets one from the overview."

    def get_queryset(self) -> QuerySet[MarginLimit]:
        return MarginLimit.objects.visible_to(self.user).select_related("member")


class StopsPage(RiskList):
    lead = "Each time that a clearing member stopped a trading member, or let it trade again."
    tab = "stops"
    table_class = StopTable
    filterset_class = MemberFilters
    empty_text = "Nobody has been stopped."

    def get_queryset(self) -> QuerySet[Stop]:
        return Stop.objects.visible_to(self.user).select_related("member")


class ClearedMemberForm(FormPage):
    """A clearing member's form about one of its trading members."""

    permission = Permission.SET_MARGIN_LIMITS
    template_name = "risk/form.html"

    @cached_property
    def member(self) -> Member:
        return get_object_or_404(members_cleared_for(self.user), code=self.kwargs["code"])

    def get_success_url(self) -> str:
        return reverse("risk-member", args=[self.member.code])

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.get_success_url()  # Another's member is not found, whatever the form holds.
        return super().post(request, *args, **kwargs)


class LimitForm(forms.Form):
    amount_usd = ExactField(
        label="Limit, USD", required=False, help_text="Leave it empty for no limit."
    )
    reason = forms.CharField(max_length=500, required=False, help_text="The member can read it.")


class SetLimitPage(ClearedMemberForm):
    form_class = LimitForm
    submit_label = "Set the limit"

    def get_title(self) -> str:
        return f"Margin limit of {self.member}"

    def get_lead(self) -> str:
        (usage,) = Follower([self.member.pk], now=clock.now()).figures.usages
        return f"It uses {usage.requirement:,f} USD now. At its limit it can only reduce positions."

    def get_initial(self) -> dict[str, Any]:
        limit = MarginLimit.objects.filter(member=self.member).last()
        return {"amount_usd": limit.amount_usd if limit else None} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        amount = set_limit(member=self.member, **values, user=self.user, now=stamp.at).amount_usd
        return f"{self.member} has " + (f"a limit of {amount:,f} USD." if amount else "no limit.")
