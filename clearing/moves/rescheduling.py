"""Keeping transfers on the open day when a holiday, or calling one off, changes that day."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from datetime import date
from itertools import groupby
from typing import TYPE_CHECKING

from approvals.models import PENDING, Request
from clearing.models import Move
from core import audit_log
from core.audit_log import Stamp

if TYPE_CHECKING:
    from contracts.holidays import CalendarChange

_TRANSFERS = ("position_transfer", "portfolio_transfer")


def carry_transfers_over(change: CalendarChange, stamp: Stamp) -> Iterator[str]:
    old, new = change.open_before, change.open_now
    if old is None or new is None or old == new:
        return
    waiting = Request.objects.filter(kind__in=_TRANSFERS, status__in=PENDING, day=old)
    for request in waiting.order_by("id"):
        audit_log.update(stamp, request, day=new)
        yield f"{request} is now for {new}."
    if new < old and _bring_forward(old, new, stamp):
        yield f"The transfers that were carried out for {old} now count from {new}."


def _bring_forward(old: date, new: date, stamp: Stamp) -> bool:
    """Undo them on the later day and make them on the earlier, whose previous price they have."""
    from clearing.moves.booking import book  # It loads more than a process needs to start.

    made = Move.objects.filter(day=old, trade=None).select_related("request").order_by("id")
    for request, moves in groupby(made, lambda move: move.request):
        its = list(moves)
        book([_again(move, old, backwards=True) for move in its], stamp=stamp, request=request)
        book([_again(move, new, backwards=False) for move in its], stamp=stamp, request=request)
    return bool(made)


def _again(move: Move, day: date, *, backwards: bool) -> Move:
    again = copy(move)
    again.pk, again.day = None, day
    if backwards:
        again.source, again.destination = move.destination, move.source
    return again
