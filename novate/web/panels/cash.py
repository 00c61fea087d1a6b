"""The last settled day: cash for staff and clearing members, and the book for the rest."""

from django.db.models import Count, Q

from accounts.categories import category_of_day
from accounts.models import Category
from clearing.models import Position
from core.money import from_cents
from core.permissions import Permission
from novate.web.panels.panel import ROWS_SHOWN, Panel, Visit
from settlement.models import Obligation
from settlement.statements.position_rows import cash_sums
from settlement.statements.statement import Totals
from settlement.web.statements import StatementsPage, StatementTable, statements_visible_to


def cash_due(visit: Visit) -> Panel | None:
    user, day = visit.user, visit.last_settled
    if not StatementsPage.is_open_to(user):
        return None
    if day is None:
        return Panel("not_settled")
    return Panel(
        "cash",
        day=day,
        totals=Totals.of(Obligation.objects.visible_to(user).filter(day=day.date)),
        table=StatementTable(list(statements_visible_to(user)[:ROWS_SHOWN])),
    )


def last_settled_book(visit: Visit) -> Panel | None:
    user, day = visit.user, visit.last_settled
    if StatementsPage.is_open_to(user) or not user.can(Permission.VIEW_POSITIONS):
        return None
    if day is None:
        return Panel("not_settled")
    positions = Position.objects.visible_to(user).filter(day=day.date)
    sums = positions.values_list(category_of_day(day.date)).annotate(
        held=Count("lots", filter=~Q(lots=0)),
        **cash_sums(day.date),
    )
    categories = [
        (Category(category), held, *map(from_cents, cents))
        for category, held, *cents in sorted(sums)
    ]
    has_premium = any(premium for *_, premium, _ in categories)
    return Panel("settled_book", day=day, categories=categories, has_premium=has_premium)
