"""Undoing a load, so that the book is as if its file had never come."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils.module_loading import import_string

from core import audit_log
from core.audit_log import Stamp
from core.files.spec import ReadOptions
from core.long_work import beside_market
from core.models import Load, Unload
from core.progress import Progress, silent
from core.runs import Runs, are_among, count_in, ids_in, in_runs, joined, runs_of
from core.web.figures import moment
from novate.loads import RESTING_ON_THE_MARKET, loader_for
from novate.unloading.finding import as_it_was_mapped, loads_of
from novate.unloading.kinds import UNDOABLE, check_reason


@dataclass
class Unloaded:
    undone: int = 0
    kept: int = 0
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.undone:,} undone, {self.kept:,} kept"


def unload_file(
    *,
    kind: str,
    path: Path,
    reason: str,
    stamp: Stamp,
    options: ReadOptions | None = None,
    dry_run: bool = False,
    progress: Progress = silent,
) -> Unloaded:
    """Undo every load of the file. A dry run does the same work, and then undoes that."""
    check_reason(reason)
    options = as_it_was_mapped(kind, path, options or ReadOptions())
    loader = loader_for(kind).for_unloading()
    with loader.open(path, options, progress) as table, _working(kind, dry_run):
        loads = loads_of(kind, table, options)
        progress(f"Unloading {table.name}", None)
        if loads:
            result = _undo(loads, reason, stamp)
        else:
            note = f"{table.name} loaded nothing: its rows all came another way. Nothing changed."
            result = Unloaded(notes=[note])
    return result


def undo_load(*, load: Load, reason: str, stamp: Stamp, dry_run: bool = False) -> Unloaded:
    check_reason(reason)
    with _working(load.kind, dry_run):
        return _undo([Load.objects.get(pk=load.pk)], reason, stamp)


def effect_of(load: Load) -> list[str]:
    """What undoing it did, as the audit log has it."""
    entry = audit_log.history_of(load).first()
    return entry.after["effect"] if entry and entry.after else []


def _working(kind: str, dry_run: bool) -> AbstractContextManager[None]:
    return beside_market(undone=dry_run, hold=kind in RESTING_ON_THE_MARKET and not dry_run)


def _undo(loads: list[Load], reason: str, stamp: Stamp) -> Unloaded:
    standing = [load for load in loads if not hasattr(load, "unload")]
    if not standing:
        done = loads[-1].unload
        when = f"by {done.actor} at {moment(done.at)} ({done.reason})"
        return Unloaded(notes=[f"{done.load.name} was unloaded already, {when}. Nothing changed."])
    result, kept = Unloaded(), []
    for load in standing:
        runs, notes = _rows_to_undo(load, standing)
        unload = Unload.objects.create(
            load=load, at=stamp.at, actor=stamp.actor, reason=reason, undone=runs
        )
        if runs:
            notes += import_string(UNDOABLE[load.kind].undo)(unload)
        after = {"reason": reason, "rows_undone": count_in(runs), "effect": notes}
        before = {"loaded_by": load.actor, "loaded_at": moment(load.at)}
        audit_log.record(stamp, f"{load.kind} unloaded", load, before=before, after=after)
        result.undone += count_in(runs)
        result.notes += notes
        kept += load.written + load.found
    result.kept = _standing(loads[0].kind, joined(kept)).count()
    return result


def _rows_to_undo(load: Load, going: list[Load]) -> tuple[Runs, list[str]]:
    """Those that are there only because of it.

    A row that a later file gave too would have come with that one, so goes with the last of them.
    """
    of_kind = Load.objects.filter(kind=load.kind)
    ids, found = ids_in(load.written), ids_in(load.found)
    if len(found):
        left_over = joined(*of_kind.exclude(unload=None).values_list("written", flat=True))
        ids = np.concatenate([ids, found[are_among(found, left_over)]])
    others = of_kind.filter(unload=None).exclude(pk__in=[each.pk for each in going])
    notes = []
    for other in others.exclude(found=[]).order_by("id"):
        if (is_theirs := are_among(ids, other.found)).any():
            notes.append(f"{is_theirs.sum():,} row(s) stay, because {other} gave them too.")
            ids = ids[~is_theirs]
    runs = runs_of(ids)
    standing = _standing(load.kind, runs)
    if gone := len(ids) - standing.count():
        notes.append(f"{gone:,} row(s) had been undone already.")
        runs = runs_of(list(standing.values_list("pk", flat=True)))
    return runs, notes


def _standing(kind: str, runs: Runs) -> QuerySet[Any]:
    return UNDOABLE[kind].rows.standing().filter(in_runs(runs))
