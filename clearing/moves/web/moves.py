from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from clearing.models import Move
from clearing.moves.effects import NO_CASH
from clearing.moves.history import MoveFilters, moves_for, side_of
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text


def _trade_url(move: Move) -> str | None:
    return reverse("trade", args=[move.trade.reference]) if move.trade else None


def _request_url(move: Move) -> str | None:
    return reverse("request", args=[move.request_id]) if move.request_id else None


class MovePrice(Number):
    def shown(self, cell: Any) -> str:
        return NO_CASH if cell is None else super().shown(cell)


class MoveTable(Table):
    day = Text("Day", sort="day")
    kind = Text("Kind", lambda move: move.get_cause_display(), sort="cause")
    trade_id = Text(
        "Trade ID",
        lambda move: move.trade and move.trade.reference,
        sort="trade__reference",
        link=_trade_url,
    )
    instrument = Text("Instrument", "instrument.name", sort="instrument__name")
    side = Text("Side", lambda move: side_of(move).capitalize())
    quantity = Number("Lots", lambda move: abs(move.lots))
    price = MovePrice("Price", "shown_price", css_class="roomy")
    source = Text(
        "From", lambda move: str(move.source), sort=("source__member__code", "source__code")
    )
    destination = Text(
        "To",
        lambda move: str(move.destination),
        sort=("destination__member__code", "destination__code"),
    )
    by = Text(
        "By",
        lambda move: f"R{move.request_id}" if move.request_id else move.actor,
        link=_request_url,
    )
    at = Moment("Moved at", sort="id", css_class="spacious")


class MovesPage(ListPage):
    permission = Permission.VIEW_MOVES
    title = "Give-ups and transfers"
    lead = "Lots that have moved between accounts, latest first. Each part links to its trade."
    template_name = "moves/moves.html"
    table_class = MoveTable
    filterset_class = MoveFilters
    ordering = ("-id",)
    empty_text = "No trade has been given up, and no position transferred."

    def get_queryset(self) -> QuerySet[Move]:
        return moves_for(self.user)
