"""The moves that a user may look back on, and the filters over them."""

from datetime import timedelta
from typing import Any

import django_filters
from django import forms
from django.conf import settings
from django.db.models import QuerySet

from approvals.filters import Day, numbered
from clearing.models import Move, Movement
from contracts.days import current_day
from core.web.filters import Choice, Search
from members.models import User

KINDS = {
    Movement.Cause.GIVE_UP: "give_up",
    Movement.Cause.POSITION_TRANSFER: "position_transfer",
    Movement.Cause.PORTFOLIO_TRANSFER: "portfolio_transfer",
}
_CAUSES = {code: cause for cause, code in KINDS.items()}


def with_names(moves: QuerySet[Move]) -> QuerySet[Move]:
    return moves.select_related(
        "trade", "source__member", "destination__member", "instrument__product"
    )


def moves_for(user: User) -> QuerySet[Move]:
    moves = with_names(Move.objects.visible_to(user))
    if user.member_id is not None and (today := current_day()):
        return moves.filter(day__gt=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
    return moves


def side_of(move: Move) -> str:
    if move.trade_id:
        return "buy" if move.lots > 0 else "sell"
    return "long" if move.lots > 0 else "short"


class MoveFilters(django_filters.FilterSet):
    trade_id = Search("Trade ID", "trade__reference", lookup="iexact")
    member = Search("TM", "source__member__code", "destination__member__code", lookup="exact")
    account = Search("Account", "source__code", "destination__code", lookup="iexact")
    instrument = Search("Instrument", "instrument__name")
    kind = Choice("Kind", "cause", [(code, c.label) for c, code in KINDS.items()], method="of_kind")
    day = Day(label="Business day")
    request = django_filters.CharFilter(
        label="Request", method="of_request", widget=forms.SearchInput, max_length=20
    )

    def of_kind(self, moves: QuerySet, name: str, value: Any) -> QuerySet:
        return moves.filter(cause=_CAUSES[value])

    def of_request(self, moves: QuerySet, name: str, value: Any) -> QuerySet:
        return numbered(moves, "request__id", value)
