"""Keeping the record of a load. Whoever writes to these tables holds the book's lock."""

from dataclasses import asdict
from typing import Any

import numpy as np
from django.db.models import Max, Min

from clearing.ids import first_trade_ahead
from core.audit_log import Stamp
from core.files.reader import Table
from core.files.spec import ReadOptions
from core.loading import Effect, Outcome
from core.models import Load
from core.runs import Runs, are_among, joined, runs_of
from novate.unloading.kinds import UNDOABLE


def options_given(options: ReadOptions) -> dict[str, Any]:
    return {name: value for name, value in asdict(options).items() if value}


class Recorder:
    """Make it before the file is stored. What the file wrote is all that has a higher id after."""

    def __init__(self, kind: str, table: Table) -> None:
        self._kind, self._table, self._rows = kind, table, UNDOABLE[kind].rows
        if kind == "trades" and (first := first_trade_ahead()):
            self._last_before = first - 1  # The market's own trades go on arriving below it.
        else:
            self._last_before = self._rows.aggregate(last=Max("pk"))["last"] or 0
        self.new_rows = self._rows.filter(pk__gt=self._last_before)
        table.rows_read = []

    def record(
        self, outcome: Outcome, *, options: ReadOptions, correction: str | None, stamp: Stamp
    ) -> Load | None:
        """None for a file that says nothing new, and that no unloading could take away."""
        counts = {effect.value: outcome.counts[effect] for effect in Effect}
        written = self._written(counts["added"] + counts["changed"])
        found = self._found(outcome) if counts["unchanged"] else np.empty(0, np.int64)
        if not written and not self._repeats_part_of_another(found):
            return None
        return Load.objects.create(
            at=stamp.at,
            actor=stamp.actor,
            kind=self._kind,
            name=self._table.name.encode(errors="replace").decode(),
            digest=self._table.digest(),
            options=options_given(options),
            correction=correction or "",
            written=written,
            found=runs_of(found),
            **counts,
        )

    def _written(self, count: int) -> Runs:
        new = self.new_rows
        first, last = new.aggregate(Min("pk"), Max("pk")).values()
        if first is None:
            return []
        is_one_run = last - first + 1 == count
        return [[first, last]] if is_one_run else runs_of(list(new.values_list("pk", flat=True)))

    def _found(self, outcome: Outcome) -> np.ndarray:
        if outcome.found:
            ids = np.concatenate(outcome.found)
        else:
            from novate.unloading.comparing import ids_that_count

            ids = np.array(ids_that_count(self._kind, self._table.rows_read or ()), np.int64)
        return np.unique(ids[ids <= self._last_before])

    def _repeats_part_of_another(self, found: np.ndarray) -> bool:
        """So its rows must stay if that one is undone. The same file over again is no such case."""
        loads, given = Load.objects.filter(kind=self._kind, unload=None), runs_of(found)
        theirs = [joined(*each) for each in loads.values_list("written", "found")]
        return given not in theirs and bool(are_among(found, joined(*theirs)).any())
