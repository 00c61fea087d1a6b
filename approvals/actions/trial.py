"""What a service would do, learnt by calling it and reading the audit entries that it leaves."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.models import Max

from approvals.actions.arguments import unpacked
from core.audit_log import as_text, changes_in
from core.controlled import Controlled
from core.locks import changing_book
from core.long_work import beside_market
from core.models import AuditEntry
from members.models import User

CHANGE_COLUMNS = ("change", "of", "field", "old", "new")
MOST_ENTRIES_SHOWN = 1_000


@dataclass(frozen=True)
class Trial:
    entries: list[AuditEntry]
    warnings: list[str]

    @property
    def footing(self) -> list[str]:
        """What it does, and what that replaces. A request is stale once these differ."""
        return sorted({f"{entry.action}: {as_text(entry.before)}" for entry in self.entries})

    def changes(self) -> list[list[str]]:
        """Rows of `CHANGE_COLUMNS`."""
        return [row for entry in self.entries[:MOST_ENTRIES_SHOWN] for row in _rows_of(entry)]


def carried_out(action: Controlled[Any], stored: Any, user: User, now: datetime) -> Trial:
    """Call it with the book's lock held. Warnings are the `notes` of what the service returns."""
    last = AuditEntry.objects.aggregate(last=Max("id"))["last"] or 0
    arguments = unpacked(stored)
    cautions = action.cautions(arguments, user, now)
    result = action.call(arguments, user, now)
    entries = AuditEntry.objects.filter(id__gt=last, actor=user.code, at=now).order_by("id")
    return Trial(list(entries), [*cautions, *getattr(result, "notes", ())])


def tried(action: Controlled[Any], stored: Any, user: User, now: datetime) -> Trial:
    """The same, undone."""
    if action.is_long_work:
        with beside_market(undone=True):
            return carried_out(action, stored, user, now)
    with changing_book():
        trial = carried_out(action, stored, user, now)
        transaction.set_rollback(True)
    return trial


def _rows_of(entry: AuditEntry) -> Iterator[list[str]]:
    heading = [entry.action.capitalize(), entry.subject if _exists(entry.subject_key) else "new"]
    changes = [change for change in changes_in(entry) if any(change[1:])]
    # What it replaces comes first.
    for change in sorted(changes, key=lambda change: not change[1]) or [("", "", "")]:
        yield [*heading, *change]
        heading = ["", ""]


def _exists(subject_key: str) -> bool:
    """A row that the trial made is gone, and will have another number when it is really made."""
    table, _, key = subject_key.partition(" ")
    models = (model for model in apps.get_models() if model._meta.db_table == table)
    return all(model._default_manager.filter(pk=key).exists() for model in models)
