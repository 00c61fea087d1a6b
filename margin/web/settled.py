"""The initial margin that a settled day left: by member, by account, and in its parts."""

from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from clearing.web.columns import CategoryColumn
from core import clock
from core.web.tables import Number, Table, Text
from margin.filters import AccountMarginFilters, MemberMarginFilters
from margin.models import AccountMargin, MemberMargin
from margin.span_file import live_span_download, span_download
from margin.web.pages import MarginPage
from margin.workings import Workings, account_margins, lacking_rates, workings_of
from members.models import Member
from members.web.days import DayListPage, DayPage


def _parts_url(row: AccountMargin) -> str:
    return reverse("margin-parts", args=[row.day, row.account_id])


def _accounts_url(row: MemberMargin) -> str:
    level = "clearing_member" if row.member.type == Member.Type.CLEARING else "member"
    query = {"day": row.day, level: row.member.code, "category": row.category}
    return f"{reverse('margins')}?{urlencode(query)}"


class AccountTable(Table):
    clearing_member = Text("CM", "clearer_code", sort="clearer_code", css_class="optional")
    member = Text("TM", "account.member.code", sort="account__member__code")
    account = Text("Account", "account.code", sort="account__code")
    account_name = Text("Name", "account.name", css_class="clipped optional")
    category = CategoryColumn("Category", sort="category")
    amount_usd = Number("Initial margin, USD", sort="usd_cents", link=_parts_url)


class MemberTable(Table):
    member = Text("Member", "member.code", sort="member__code")
    name = Text("Name", "member.name", css_class="clipped optional")
    type = Text("Type", lambda row: row.member.get_type_display(), sort="member__type")
    category = Text("Category", lambda row: row.get_category_display(), sort="category")
    amount_usd = Number("Initial margin, USD", sort="amount_usd", link=_accounts_url)


class _MarginList(MarginPage, DayListPage):
    template_name = "margin/list.html"
    no_day_template_name = "margin/no_day.html"
    empty_text = "No account held a position at the end of this day."

    def lacking_rates(self) -> list[str]:
        return lacking_rates(self.user, self.day)


class AccountsPage(_MarginList):
    lead = "Scenario-based, for each account alone, at the day's end. Open a figure for its parts."
    table_class = AccountTable
    filterset_class = AccountMarginFilters
    ordering = ("-usd_cents", "account_id")

    def get_queryset(self) -> QuerySet[AccountMargin]:
        return account_margins(self.user, self.day)


class MembersPage(_MarginList):
    lead = "The sum of each member's accounts. A clearing member's covers all that it clears."
    table_class = MemberTable
    filterset_class = MemberMarginFilters
    ordering = ("member__type", "member__code", "category")

    def get_queryset(self) -> QuerySet[MemberMargin]:
        stored = MemberMargin.objects.visible_to(self.user).filter(day=self.day)
        return stored.select_related("member")


class PartsPage(MarginPage, DayPage):
    template_name = "margin/parts.html"

    @cached_property
    def workings(self) -> Workings:
        return workings_of(self.user, self.day, self.kwargs["account"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(workings=self.workings, **kwargs)

    def get_title(self) -> str:
        return f"Initial margin of {self.workings.stored.account}"


class SpanFile(MarginPage, DayPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return span_download(self.day)


class LiveSpanFile(MarginPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return live_span_download(clock.now())
