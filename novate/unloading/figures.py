"""Taking out a file's prices, quotes or rates."""

from typing import Any

from contracts.models import BasePrice, RbiRate, SpotRate
from contracts.withdrawals import described, withdraw
from core.audit_log import Stamp
from core.models import Unload
from core.runs import in_runs
from novate.unloading.kinds import MOST_LISTED, UNDOABLE
from novate.unloading.settled import keys_of, post_unloaded

_KEYS = {SpotRate: ("as_of", "currency"), RbiRate: ("day", "currency"), BasePrice: ("instrument",)}


def undo_figures(unload: Unload) -> list[str]:
    rows = UNDOABLE[unload.load.kind].rows.filter(in_runs(unload.undone))
    stamp = Stamp(unload.actor, unload.at)
    figures = withdraw(rows, reason=unload.reason, stamp=stamp, even_settled=True)
    notes = [_what_follows(figure) for figure in figures[:MOST_LISTED]]
    if figures[MOST_LISTED:]:
        notes.append(f"And {len(figures) - MOST_LISTED:,} more.")
    return notes + post_unloaded(unload, **keys_of(figures))


def _what_follows(figure: Any) -> str:
    model = type(figure)
    key = {name: getattr(figure, name) for name in _KEYS.get(model, ("day", "instrument"))}
    counting = model.objects.standing().filter(**key).order_by("pk").last()
    if counting is None:
        return f"{described(figure)} goes."
    how = "had replaced it, and stays" if counting.pk > figure.pk else "counts again"
    return f"{described(figure)} goes: {described(counting)} {how}."
