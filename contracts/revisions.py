"""Writing to the tables in which the newest row for a key counts."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from contracts.models import Figure, Instrument
from contracts.models.revision import Revision
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.loading import Effect
from core.models import AuditEntry
from core.money import trimmed
from core.refusals import Refusal


class Revisions:
    """Collects the rows that say something new, and saves them together with their log.

    A file is logged as a whole, so of its rows only the corrections get entries of their own.
    """

    def __init__(self, stamp: Stamp, *, from_file: bool = False) -> None:
        self._stamp, self.from_file = stamp, from_file
        self._latest: dict[type[Revision], dict[tuple[Any, ...], tuple[Any, ...]]] = {}
        self._pending: dict[type[Revision], list[Revision]] = defaultdict(list)
        self._entries: list[AuditEntry] = []
        self._ids: dict[type[Revision], dict[tuple[Any, ...], int]] = defaultdict(dict)
        # The line of the file that is being read, which is noted beside each row that it gives.
        self.line: int | None = None
        self.added: dict[type[Revision], list[tuple[Any, int | None]]] = defaultdict(list)
        self.repeated: dict[type[Revision], dict[int, int | None]] = defaultdict(dict)

    def put(
        self,
        model: type[Revision],
        key: Mapping[str, Any],
        values: Mapping[str, Any],
        *,
        instrument: Instrument | None = None,
        refusal: Refusal | None = None,
        may_add: bool = False,
    ) -> Effect:
        """Raise `refusal`, if given, at any change, unless the key is new and `may_add` is set.

        An instrument is part of the key.
        """
        whole_key = {**key, "instrument_id": instrument.pk} if instrument else key
        if model not in self._latest:
            stored = model.objects.standing() if issubclass(model, Figure) else model._base_manager
            rows = stored.order_by("pk").values_list(*whole_key, *values, "pk")
            self._latest[model] = {row[: len(whole_key)]: row[len(whole_key) : -1] for row in rows}
            self._ids[model] = {row[: len(whole_key)]: row[-1] for row in rows}
        known = self._latest[model].get(tuple(whole_key.values()))
        if known == tuple(values.values()):
            if pk := self._ids[model].get(tuple(whole_key.values())):
                self.repeated[model].setdefault(pk, self.line)
            return Effect.UNCHANGED
        if refusal and (known or not may_add):
            raise refusal
        self._latest[model][tuple(whole_key.values())] = tuple(values.values())
        stamped = {"entered_at": self._stamp.at, "entered_by": self._stamp.actor}
        row = model(**whole_key, **values, **stamped)
        self._pending[model].append(row)
        self.added[model].append((row, self.line))
        self._ids[model].pop(tuple(whole_key.values()), None)
        if known or not self.from_file:
            action = f"{model._meta.verbose_name} {'corrected' if known else 'set'}"
            subject = instrument or " ".join(map(str, _readable(key, None).values()))
            before = _readable(dict(zip(values, known, strict=True)), instrument) if known else None
            after = _readable({**key, **values}, instrument)
            entry = audit_log.entry(self._stamp, action, subject, before=before, after=after)
            self._entries.append(entry)
        return Effect.CHANGED if known else Effect.ADDED

    def save(self) -> None:
        for model, rows in self._pending.items():
            model._default_manager.bulk_create(rows, batch_size=5000)
        AuditEntry.objects.bulk_create(self._entries, batch_size=5000)
        self._pending.clear()
        self._entries.clear()


def _readable(values: Mapping[str, Any], instrument: Instrument | None) -> dict[str, Any]:
    """With prices in quote units and times in Dubai's."""

    def shown(name: str, value: Any) -> Any:
        if instrument and name.endswith("_ticks") and value is not None:
            return instrument.product.price(value)
        if isinstance(value, datetime):
            return f"{value.astimezone(DUBAI):%Y-%m-%d %H:%M:%S}"
        return trimmed(value) if isinstance(value, Decimal) else value

    return {name.removesuffix("_ticks"): shown(name, value) for name, value in values.items()}
