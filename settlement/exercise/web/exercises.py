"""The list of exercises and assignments, and one with its workings."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from accounts.sight import AccountSight
from clearing.web.columns import Lots
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from settlement.corrections.models import Adjustment, ExerciseCorrection, Repair
from settlement.exercise.models import Exercise
from settlement.exercise.reading import IN_ORDER, ExerciseFilters, Result, describe, exercises_for

_REPAIRS_SHOWN = 5


class ExerciseTable(Table):
    day = Text("Expired", "row.day", sort="day", css_class="optional")
    member = Text("TM", "row.account.member.code", sort="account__member__code")
    account = Text("Account", "row.account.code", sort="account__code")
    instrument = Text("Series", "row.instrument.name", sort="instrument__name")
    outcome = Text("Outcome", "fate.label", link=lambda each: each.url)
    held = Number("Held", "row.held", sort="held")
    declined = Lots("Declined", "row.declined", sort="declined", css_class="optional")
    lots = Number("Lots", css_class="strong")
    future_lots = Number("Futures bought", "row.future_lots", css_class="roomy")
    final_price = Number("Final price", css_class="roomy")
    payoff = Number("Payoff", link=lambda each: each.url)
    currency = Text("Ccy", "row.instrument.product.currency", css_class="optional")


class ExercisesPage(ListPage):
    permission = Permission.VIEW_POSITIONS
    title = "Exercises and assignments"
    lead = "Each position in a series that ended in the money. Open a payoff to see its workings."
    template_name = "exercise/list.html"
    table_class = ExerciseTable
    filterset_class = ExerciseFilters
    ordering = ("-day", *IN_ORDER)
    empty_text = "No option that you can see has expired in the money."

    def get_queryset(self) -> QuerySet[Exercise]:
        return exercises_for(self.user)

    def rows(self, records: Iterable[Exercise]) -> Iterable[Result]:
        return describe(records)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        sight = AccountSight(self.user, Permission.VIEW_POSITIONS)
        changed = ExerciseCorrection.objects.filter(sight.of_days()).values_list("repair", "day")
        latest = changed.order_by("-repair", "day").distinct()[:_REPAIRS_SHOWN]
        repairs = [(f"{Repair.LETTERS}{pk}", day) for pk, day in latest]
        return super().get_context_data(repairs=repairs, **kwargs)


class ExercisePage(Page):
    permission = Permission.VIEW_POSITIONS
    template_name = "exercise/exercise.html"

    @cached_property
    def result(self) -> Result:
        return next(describe([get_object_or_404(exercises_for(self.user), pk=self.kwargs["pk"])]))

    def get_title(self) -> str:
        return f"Expiry of {self.result.row.account} in {self.result.row.instrument}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        row = self.result.row
        its = {"day": row.day, "account": row.account_id}
        repairs = Adjustment.objects.filter(**its, instrument=row.instrument.underlying_id)
        corrected = ExerciseCorrection.objects.filter(**its, instrument=row.instrument_id)
        lots_now = corrected.order_by("id").values_list("lots", flat=True).last()
        return super().get_context_data(
            result=self.result,
            row=row,
            series=row.instrument,
            repair=repairs.filter(kind__in=Adjustment.OF_VARIATION).order_by("id").last(),
            lots_now=None if lots_now is None else abs(lots_now),
            **kwargs,
        )
