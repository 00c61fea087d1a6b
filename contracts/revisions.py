"""Writing to the tables in which the newest row for a key counts."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from contracts.models.revision import Revision
from core.audit_log import Stamp
from core.loading import Effect
from core.refusals import Refusal


class Revisions:
    """Collects the rows that say something new, and saves them together."""

    def __init__(self, stamp: Stamp) -> None:
        self._stamp = stamp
        self._latest: dict[type[Revision], dict[tuple[Any, ...], tuple[Any, ...]]] = {}
        self._pending: dict[type[Revision], list[Revision]] = defaultdict(list)

    def put(
        self,
        model: type[Revision],
        key: Mapping[str, Any],
        values: Mapping[str, Any],
        *,
        refusal: Refusal | None = None,
        may_add: bool = False,
    ) -> Effect:
        """Raise `refusal`, if given, at any change, unless the key is new and `may_add` is set."""
        if model not in self._latest:
            rows = model._default_manager.order_by("pk").values_list(*key, *values)
            self._latest[model] = {row[: len(key)]: row[len(key) :] for row in rows}
        known = self._latest[model].get(tuple(key.values()))
        if known == tuple(values.values()):
            return Effect.UNCHANGED
        if refusal and (known or not may_add):
            raise refusal
        self._latest[model][tuple(key.values())] = tuple(values.values())
        stamped = {"entered_at": self._stamp.at, "entered_by": self._stamp.actor}
        self._pending[model].append(model(**key, **values, **stamped))
        return Effect.CHANGED if known else Effect.ADDED

    def save(self) -> None:
        for model, rows in self._pending.items():
            model._default_manager.bulk_create(rows, batch_size=5000)
        self._pending.clear()
