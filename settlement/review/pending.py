"""The requests, busts, adjustments and doubted trades that a day's run meets."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Count, Min, Q, QuerySet, Sum
from django.urls import reverse

from approvals.actions.pending import holding_run, lapsing_with_run
from approvals.models import Request
from approvals.services import path_of
from clearing.models import IS_AN_ERROR, Trade
from contracts.models import FigureKind, SetAside
from core.money import from_cents
from settlement.busts.models import OPEN, Bust, Line, Status
from settlement.corrections.models import Adjustment

_CONFIRMING = ("figure_confirmation", "run_confirmation")
_TRADES_SHOWN = 5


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
    return _awaited(holding_run(day))


def confirmations_asked(day: date) -> list[Note]:
    """They do not hold the run, but the figures that they would confirm do."""
    return _awaited(lapsing_with_run(day).filter(kind__in=_CONFIRMING))


def impossible_trades(day: date) -> list[Note]:
    """A trade by itself holds no run, and its cash would post."""
    set_aside = SetAside.objects.filter(kind=FigureKind.TRADE).values("figure_id")
    trades = Trade.objects.standing().filter(~IS_AN_ERROR, pk__in=set_aside, day=day)
    shown = trades.select_related("instrument__product").order_by("id")[:_TRADES_SHOWN]
    notes = [
        Note(
            f"Trade {trade.reference}, {trade.lots:,} lot(s) of {trade.instrument} at "
            f"{trade.instrument.product.price(trade.price_ticks):,f}, is impossible beside its "
            "witnesses. Its cash will post unless it is unloaded or busted.",
            reverse("trade", args=[trade.reference]),
        )
        for trade in shown
    ]
    if len(notes) == _TRADES_SHOWN and (more := trades.count() - _TRADES_SHOWN):
        notes.append(Note(f"{more:,} more trade(s) are impossible too."))
    return notes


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


def _awaited(requests: Iterable[Request]) -> list[Note]:
    return [Note(f"{_named(each)} awaits a second person.", path_of(each)) for each in requests]


def _named(request: Request) -> str:
    return f"{request} ({request.rules.title}: {request.rules.summary(request)})"
