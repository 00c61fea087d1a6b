"""Who is acting and when, and the log entries that they leave."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Model, QuerySet

from core.models import AuditEntry

# Lower case, so that neither can be mistaken for a user ID.
COMMAND_LINE = "command line"
SCHEDULER = "scheduler"


@dataclass(frozen=True)
class Stamp:
    actor: str
    at: datetime


def record(
    stamp: Stamp,
    action: str,
    subject: object,
    *,
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
) -> None:
    entry(stamp, action, subject, before=before, after=after).save()


def entry(
    stamp: Stamp,
    action: str,
    subject: object,
    *,
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
) -> AuditEntry:
    """Not saved yet, for those who write many at once."""
    return AuditEntry(
        at=stamp.at,
        actor=stamp.actor,
        action=action,
        subject=str(subject),
        subject_key=_key(subject) if isinstance(subject, Model) else "",
        before=before,
        after=after,
    )


def history_of(subject: Model) -> QuerySet[AuditEntry]:
    return AuditEntry.objects.filter(subject_key=_key(subject)).order_by("-id")


def changes_in(entry: AuditEntry) -> list[tuple[str, str, str]]:
    """Each field's name, what it was and what it became, as text."""
    before, after = entry.before or {}, entry.after or {}
    return [
        (name.replace("_", " "), as_text(before.get(name)), as_text(after.get(name)))
        for name in before | after
    ]


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    if isinstance(value, dict):
        return "; ".join(f"{name}: {as_text(each)}" for name, each in value.items())
    return "" if value is None else str(value)


def _key(subject: Model) -> str:
    return f"{subject._meta.db_table} {subject.pk}"


def update(stamp: Stamp, instance: Model, **values: object) -> bool:
    """Save the values that differ, log them with what they were, and say whether any did."""
    after = {name: value for name, value in values.items() if getattr(instance, name) != value}
    if not after:
        return False
    before = {name: getattr(instance, name) for name in after}
    record(stamp, f"{instance._meta.model_name} changed", instance, before=before, after=after)
    for name, value in after.items():
        setattr(instance, name, value)
    instance.save(update_fields=list(after))
    return True
