from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core import clock
from core.audit_log import Stamp
from core.permissions import Needed, Permission
from core.web.forms import ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from margin.collateral.valuation import ZERO
from margin.live import house
from margin.live.controlled import SET_HOUSE_LIMIT
from margin.live.filters import MemberFilters
from margin.live.follower import Follower
from margin.live.limits import beside_the_house, members_restricted_by, set_limit
from margin.live.models import HouseRestriction, MarginLimit, Stop
from members.models import Member


def _member_url(row: MarginLimit | Stop | HouseRestriction) -> str:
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


class HouseTable(Table):
    at = Moment("When", "entered_at", sort="id")
    member = Text("Member", "member.code", sort="member__code", link=_member_url)
    action = Text("What", lambda row: row.get_action_display())
    stopped = Text("Stopped", lambda row: "Yes" if row.is_stopped else "No")
    limit_usd = Number("Limit, USD", lambda row: row.limit_usd or "No limit", sort="limit_usd")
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


class HousePage(RiskList):
    lead = "The house's own stops and limits, which no member can lift. A member's newest counts."
    tab = "house"
    table_class = HouseTable
    filterset_class = MemberFilters
    empty_text = "The house has restricted nobody. Risk staff do so from a member's live risk."

    def get_queryset(self) -> QuerySet[HouseRestriction]:
        return HouseRestriction.objects.visible_to(self.user).select_related("member")


class ClearedMemberForm(FormPage):
    """A clearing member's form about one of its trading members, or risk staff's about anybody."""

    permission: Needed = (Permission.SET_MARGIN_LIMITS, Permission.MANAGE_RISK)
    template_name = "risk/form.html"

    @property
    def is_house(self) -> bool:
        return self.user.member_id is None

    @cached_property
    def member(self) -> Member:
        return get_object_or_404(members_restricted_by(self.user), code=self.kwargs["code"])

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
    controlled = SET_HOUSE_LIMIT

    def get_title(self) -> str:
        return f"{'House' if self.is_house else 'Margin'} limit of {self.member}"

    def get_lead(self) -> str:
        usages = Follower([self.member.pk], now=clock.now()).figures.usages
        used = sum((each.requirement for each in usages if each.member_id == self.member.pk), ZERO)
        lead = f"It uses {used:,f} USD now. At its limit it can only reduce positions."
        if not self.is_house:
            return f"{lead} {beside_the_house(self.member)}".strip()
        if self.member.cleared_by_id:
            return f"{lead} The lower of this and its clearer's limit binds it."
        return f"{lead} This is for all its trading members and categories together."

    def get_initial(self) -> dict[str, Any]:
        if self.is_house:
            amount = house.restriction_of(self.member).limit_usd
        else:
            limit = MarginLimit.objects.filter(member=self.member).last()
            amount = limit.amount_usd if limit else None
        return {"amount_usd": amount} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if self.is_house:
            amount, kind = self.act(member=self.member, **values).limit_usd, "house limit"
        else:
            limit = set_limit(member=self.member, **values, user=self.user, now=stamp.at)
            amount, kind = limit.amount_usd, "limit"
            self.doubt(filter(None, [beside_the_house(self.member)]))
        return f"{self.member} has " + (
            f"a {kind} of {amount:,f} USD." if amount else f"no {kind}."
        )
