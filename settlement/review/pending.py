"""The requests, busts and adjustments that a day's run meets."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Min, Q, QuerySet, Sum

from approvals.actions.pending import holding_run, lapsing_with_run
from approvals.models import Request
from approvals.services import path_of
from core.money import from_cents
from settlement.busts.models import OPEN, Bust, Line, Status
from settlement.corrections.models import Adjustment


@dataclass(frozen=True)
class Note:
    """A sentence, and the page that it is about if there is one."""

    text: str
    path: str = ""


@dataclass(frozen=True)
class AdjustmentLine:
    """Those of one cause and kind. `paid_usd` goes to members, and `collected_usd` comes in."""

    reference: str
    kind: str
    count: int
    paid_usd: Decimal
    collected_usd: Decimal


def requests_holding(day: date) -> list[Note]:
    return [
        Note(f"{_named(request)} awaits a second person.", path_of(request))
        for request in holding_run(day)
    ]


def requests_lapsing(day: date) -> list[Note]:
    return notes_of(lapsing_with_run(day))


def notes_of(requests: Iterable[Request]) -> list[Note]:
    return [Note(_named(request), path_of(request)) for request in requests]


def open_bust_lines(day: date) -> list[int]:
    lines = Line.objects.filter(status__in=OPEN, bust__day__lte=day)
    return list(lines.values_list("pk", flat=True))


def busts_met(line_ids: Iterable[int]) -> list[Note]:
    """What the run's close has made of the trades that were open before it."""
    lines = Line.objects.filter(pk__in=line_ids).order_by("bust", "status")
    notes = []
    for bust_id, status, count in lines.values_list("bust", "status").annotate(Count("id")):
        if status in OPEN:
            fate = f"{Status(status).label.lower()}. It stays open, and its cash is not in this run"
        else:
            fate = f"{Status(status).label.lower()}, as of this run's close"
        bust = Bust(pk=bust_id)
        notes.append(Note(f"{bust}, {count:,} trade(s): {fate}.", bust.path))
    return notes


def adjustment_lines(adjustments: QuerySet[Adjustment]) -> list[AdjustmentLine]:
    zero = from_cents(0)
    groups = adjustments.values_list("reference", "kind").annotate(
        count=Count("*"),
        paid=Sum("amount_usd", filter=Q(amount_usd__gt=0)),
        collected=Sum("amount_usd", filter=Q(amount_usd__lt=0)),
        first=Min("id"),
    )
    return [
        AdjustmentLine(
            reference, str(Adjustment.Kind(kind).label), count, paid or zero, abs(taken or zero)
        )
        for reference, kind, count, paid, taken, _ in groups.order_by("first")
    ]


def _named(request: Request) -> str:
    return f"{request} ({request.rules.title}: {request.rules.summary(request)})"
