"""Adjustments: the list of them, and the workings of each."""

from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from clearing.models import Position
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from members.web.days import settled_days_visible_to
from settlement.corrections.models import Adjustment
from settlement.corrections.reading import AdjustmentFilters, adjustments_for
from settlement.corrections.trade_book import day_of_trades
from settlement.corrections.workings import exercise_behind, steps_of
from settlement.web.obligations import ClearingPage


def _url(row: Adjustment) -> str:
    return reverse("adjustment", args=[row.pk])


class AdjustmentTable(Table):
    adjustment = Text("No.", str, sort="id", link=_url)
    posted_on = Text("Run", lambda row: row.posted_on or "Next", sort="posted_on")
    kind = Text("Kind", lambda row: row.get_kind_display(), sort="kind")
    reference = Text("Reference", css_class="spacious")
    member = Text("TM", "member.code", sort="member__code")
    account = Text("Account", lambda row: row.account and row.account.code, sort="account__code")
    category = Text("Category", lambda row: row.get_category_display(), css_class="spacious")
    instrument = Text(
        "Instrument", lambda row: row.instrument and row.instrument.name, sort="instrument__name"
    )
    for_day = Text("For day", "day", sort="day", css_class="optional")
    amount = Number("Amount", css_class="optional")
    currency = Text("Ccy", css_class="optional")
    amount_usd = Number("USD", sort="amount_usd", link=_url)


class AdjustmentsPage(ListPage):
    permission = Permission.VIEW_BOOK
    title = "Adjustments"
    lead = "Cash beside a day's own. Positive when the member receives."
    template_name = "corrections/list.html"
    table_class = AdjustmentTable
    filterset_class = AdjustmentFilters
    ordering = ("-id",)
    empty_text = "Nothing has had to be adjusted."

    def get_queryset(self) -> QuerySet[Adjustment]:
        return adjustments_for(self.user)


class AdjustmentPage(Page):
    permission = Permission.VIEW_BOOK
    template_name = "corrections/adjustment.html"

    @cached_property
    def adjustment(self) -> Adjustment:
        return get_object_or_404(adjustments_for(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"Adjustment {self.adjustment}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        adjustment, in_sight = self.adjustment, settled_days_visible_to(self.user)
        *steps, total = steps_of(adjustment)
        is_in_sight = in_sight.filter(date=adjustment.day).exists()
        is_restating = adjustment.correction_id or adjustment.restated
        holding = {name: getattr(adjustment, name) for name in ("day", "account", "instrument")}
        return super().get_context_data(
            adjustment=adjustment,
            steps=steps,
            total=total,
            exercise=exercise_behind(adjustment),
            has_variation=is_in_sight
            and is_restating
            and Position.objects.filter(**holding).exists(),
            trades_day=self.user.can(Permission.VIEW_TRADES)
            and in_sight.filter(date=day_of_trades(adjustment) or date.min).first(),
            has_statement=adjustment.posted_on and ClearingPage.is_open_to(self.user),
        )
