"""The open day's trades and moves, and the accounts that they land in."""

from django.db.models import Count, Q

from accounts.models import Account
from clearing import sides
from clearing.models import Move
from clearing.web.trades import SideTable
from core.permissions import Permission
from novate.web.panels.panel import ROWS_SHOWN, Panel, Visit


def latest_trades(visit: Visit) -> Panel | None:
    if not (visit.user.can(Permission.VIEW_TRADES) and visit.open_day):
        return None
    today = sides.sides_visible_to(visit.user).filter(day=visit.open_day)
    latest = sides.describe(today.order_by(*sides.LATEST_FIRST)[:ROWS_SHOWN])
    return Panel(
        "trades", table=SideTable(latest, exclude=("pick", "category", "kind", "bust", "unloaded"))
    )


def latest_moves(visit: Visit) -> Panel | None:
    if not (visit.user.can(Permission.VIEW_MOVES) and visit.open_day):
        return None
    today = Move.objects.visible_to(visit.user).filter(day=visit.open_day)
    parts = sides.as_seen_by(visit.user, today.order_by("-id")[:ROWS_SHOWN])
    return Panel("moves", parts=parts) if parts else None


def accounts_managed(visit: Visit) -> Panel | None:
    if not visit.user.can(Permission.MANAGE_ACCOUNTS):
        return None
    counts = Account.objects.visible_to(visit.user, Permission.MANAGE_ACCOUNTS).aggregate(
        open=Count("pk", filter=Q(closed_at=None)), closed=Count("closed_at")
    )
    return Panel("accounts", **counts)
