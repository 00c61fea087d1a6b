"""The first page: the run for staff, cash for clearing members, the book for trading members."""

from datetime import date
from typing import Any

from django.db.models import Count, F, Q, Sum

from accounts.models import Category
from clearing.models import Position
from core.money import from_cents
from core.permissions import Permission
from core.web.pages import Page
from members.roles import Role
from members.web.days import settled_days_visible_to
from settlement.models import Obligation
from settlement.statements.statement import Totals
from settlement.web.statements import StatementsPage, StatementTable, statements_visible_to

_STATEMENTS_SHOWN = 10


class HomePage(Page):
    permission = None
    title = "Home"
    template_name = "home.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user = self.user
        day = settled_days_visible_to(user).first()
        context: dict[str, Any] = {"day": day, "roles": [Role(role).label for role in user.roles]}
        if day and StatementsPage.is_open_to(user):
            obligations = Obligation.objects.visible_to(user).filter(day=day.date)
            context["totals"] = Totals.of(obligations)
            latest = statements_visible_to(user)[:_STATEMENTS_SHOWN]
            context["statements"] = StatementTable(list(latest))
        elif day and user.can(Permission.VIEW_POSITIONS):
            context["categories"] = self._by_category(day.date)
        return super().get_context_data(**context)

    def _by_category(self, day: date) -> list[tuple[Any, ...]]:
        positions = Position.objects.visible_to(self.user).filter(day=day)
        sums = positions.values_list("account__category").annotate(
            held=Count("lots", filter=~Q(lots=0)),
            variation=Sum("variation_usd_cents"),
            fees=Sum(F("trade_fee_cents") + F("clearing_fee_cents") + F("sca_fee_cents")),
        )
        return [
            (Category(category), held, from_cents(variation), from_cents(fees))
            for category, held, variation, fees in sorted(sums)
        ]
