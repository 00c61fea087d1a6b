"""Each pool's collateral against its requirement, and the movements behind it."""

from functools import cached_property, partial
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from accounts.models import Category, CollateralDeposit
from approvals.models import PENDING, Request
from approvals.services import path_of
from core import clock
from core.exports import WRITERS
from core.money import trimmed
from core.permissions import Permission
from core.web.downloads import download
from core.web.lists import EXPORT_FORMATS, ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from margin.collateral.filters import MovementFilters, PoolMovementFilters
from margin.collateral.holdings import book_day
from margin.collateral.papers import Paper, papers_held
from margin.collateral.request_kinds import Deposit, Withdrawal
from margin.collateral.standing import Standing, clearing_members_of, read_standing, read_standings
from margin.collateral.web.columns import category_of, pool_url


def _standing_url(row: Standing) -> str:
    return reverse("collateral-pool", args=[row.member.code, row.category])


def _calls_url(row: Standing) -> str | None:
    query = f"member={row.member}&category={row.category}&kind=call&status=outstanding"
    return f"{reverse('dues')}?{query}" if row.called else None


def _request_url(row: CollateralDeposit) -> str | None:
    return path_of(row.request) if row.request else None


def _note(row: CollateralDeposit) -> str:
    if row.undoes:
        what = "deposit" if row.undoes.amount > 0 else "withdrawal"
        return f"Undoes the {what} of {row.undoes.day}: {row.reason}"
    if hasattr(row, "undone_by"):
        return "Taken off" if row.amount > 0 else "Put back"
    return row.reason


class TakeOffColumn(Text):
    is_exported = False

    def shown(self, cell: Any) -> str:
        url = reverse("take-off-collateral", args=[cell.pk])
        return format_html('<a href="{}">Take off</a>', url) if cell.can_be_taken_off else ""


class StandingTable(Table):
    clearing_member = Text("CM", "member.code", link=_standing_url)
    name = Text("Name", "member.name", css_class="clipped spacious")
    category = Text("Category", "category.label", link=_standing_url)
    cash_usd = Number("Cash", "cover.cash", css_class="roomy")
    non_cash_usd = Number("Non-cash", "cover.non_cash", css_class="roomy")
    counted_usd = Number("Counts", "counted", link=_standing_url)
    requirement_usd = Number("Requirement", "requirement.total", link=_standing_url)
    excess_usd = Number("Excess or shortfall", "excess", css_class="strong")
    utilisation_percent = Number("Used, %", css_class="optional")
    called_usd = Number("Unpaid calls", "called", link=_calls_url, css_class="optional")


class PoolMovementTable(Table):
    day = Text("Day", sort="day")
    asset = Text("Asset", lambda row: row.get_asset_display(), sort="asset")
    amount = Number("Amount", lambda row: trimmed(row.amount, least_places=2), sort="amount")
    source = Text("Source", lambda row: row.get_source_display(), link=_request_url)
    reference = Text("Reference", css_class="clipped roomy")
    take_off = TakeOffColumn("", lambda row: row)
    note = Text("Note", _note, css_class="clipped roomy")
    expires = Text("Expires", "expiry", css_class="roomy")


class MovementTable(PoolMovementTable):
    clearing_member = Text(
        "CM", "clearing_member.code", sort="clearing_member__code", link=pool_url
    )
    category = Text("Category", category_of, sort="category")

    class Meta:
        sequence = ("day", "clearing_member", "category", "...")


class CollateralPage(Page):
    permission = Permission.VIEW_COLLATERAL
    title = "Collateral"
    lead = "What each category has lodged, against what it has to cover. Categories never net."
    template_name = "collateral/standings.html"

    @cached_property
    def standings(self) -> list[Standing]:
        """The worst first. Staff are spared the categories that a member does not use."""
        standings = read_standings(clearing_members_of(self.user), now=clock.now())
        shown = (each for each in standings if self.user.member_id or not each.is_empty)
        return sorted(shown, key=lambda each: (-each.shortfall, -(each.utilisation_percent or 0)))

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (extension := request.GET.get("export", "")) not in EXPORT_FORMATS:
            return super().get(request, *args, **kwargs)
        sheet = StandingTable.sheet("Collateral", self.standings)
        return download("collateral", extension, partial(WRITERS[extension], sheet))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            table=StandingTable(self.standings),
            short=[each for each in self.standings if each.shortfall],
            papers=_papers(near_only=True, clearing_member__in=clearing_members_of(self.user)),
            pending=_pending(Request.objects.visible_to(self.user)),
            **kwargs,
        )


class MovementsPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    title = "Collateral movements"
    lead = "Everything that came in or went out, in the asset's own unit."
    template_name = "collateral/movements.html"
    table_class: type[Table] = MovementTable
    filterset_class: type[MovementFilters | PoolMovementFilters] = MovementFilters
    ordering = ("-day", "-id")
    empty_text = "No collateral has been deposited yet."

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        visible = CollateralDeposit.objects.visible_to(self.user).with_expiry()
        return visible.select_related("clearing_member", "request", "undoes", "undone_by")

    def hidden_columns(self) -> tuple[str, ...]:
        return () if self.user.can(Permission.APPROVE_COLLATERAL) else ("take_off",)


class PoolPage(MovementsPage):
    template_name = "collateral/pool.html"
    table_class = PoolMovementTable
    filterset_class = PoolMovementFilters

    @cached_property
    def standing(self) -> Standing:
        member = get_object_or_404(clearing_members_of(self.user), code=self.kwargs["member"])
        if self.kwargs["category"] not in Category.values:
            raise Http404
        return read_standing(member, self.kwargs["category"], now=clock.now())

    def get_title(self) -> str:
        return f"Collateral of {self.standing}"

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        pool = {"clearing_member": self.standing.member, "category": self.standing.category}
        return super().get_queryset().filter(**pool)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        pool = {"member": self.standing.member, "details__category": self.standing.category}
        pending = _pending(Request.objects.visible_to(self.user).filter(**pool))
        papers = _papers(clearing_member=self.standing.member, category=self.standing.category)
        return super().get_context_data(
            standing=self.standing, papers=papers, pending=pending, **kwargs
        )


def _papers(*, near_only: bool = False, **only: object) -> list[tuple[Paper, bool, bool]]:
    """Each, with whether it has expired and whether it soon will."""
    day = book_day(clock.now())
    shown = (each for each in papers_held(**only) if each.is_near(day) or not near_only)
    return [(each, each.has_expired(day), each.is_near(day)) for each in shown]


def _pending(requests: QuerySet[Request]) -> list[tuple[Request, str, str]]:
    waiting = requests.filter(kind__in=(Deposit.code, Withdrawal.code), status__in=PENDING)
    return [
        (request, request.rules.summary(request), path_of(request))
        for request in waiting.select_related("member", "asked_by").order_by("id")
    ]
