"""Loads from before records were kept. Each left its counts in the audit log, and nothing more.

Rows were stored in the order of their loads, so those counts say which rows each one wrote.
"""

from typing import Any

import numpy as np
from django.db.models import BooleanField, QuerySet
from django.db.models.expressions import RawSQL

from accounts.models.collateral import DepositSource
from core.loading import Effect, Matches
from core.models import AuditEntry, Load
from core.runs import runs_of
from novate.unloading.kinds import UNDOABLE

# The exchange names its own trades after their ids.
_IS_LOADED = RawSQL("reference !~ ('^[MX]0*' || id || 'X*$')", [], BooleanField())


def record_earlier_load(kind: str, matches: Matches) -> None:
    """Make the record of each such load that gave just these rows."""
    recorded = Load.objects.filter(kind=kind)
    entries = AuditEntry.objects.filter(action=f"{kind} loaded").order_by("id")
    with_records = recorded.exclude(digest="").values("at")
    before = 0
    for entry in entries.exclude(at__in=with_records):
        counts = {effect.value: (entry.after or {}).get(effect.value, 0) for effect in Effect}
        wrote = counts["added"] + counts["changed"]
        if sum(counts.values()) == matches.rows:
            ids = list(_written_by(entry, kind, before, wrote))
            written, is_this_file = runs_of(ids), ids and np.isin(ids, matches.ids).all()
            if is_this_file and not recorded.filter(written=written).exists():
                Load.objects.create(
                    at=entry.at,
                    actor=entry.actor,
                    kind=kind,
                    name=entry.subject,
                    options={},
                    written=written,
                    found=runs_of(matches.ids[matches.ids < written[0][0]]),
                    **counts,
                )
        before += wrote


def _written_by(entry: AuditEntry, kind: str, before: int, count: int) -> QuerySet[Any]:
    ids = UNDOABLE[kind].rows.order_by("pk").values_list("pk", flat=True)
    if kind == "trades":
        return ids.filter(_IS_LOADED)[before : before + count]
    if kind == "collateral":
        return ids.filter(source=DepositSource.FILE)[before : before + count]
    return ids.filter(entered_at=entry.at, entered_by=entry.actor)
