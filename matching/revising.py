"""Storing a setting that the worker follows."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from contracts.models.revision import Revision
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_market
from matching.sending import catch_up


def revise(
    model: type[Revision],
    key: Mapping[str, Any],
    values: Mapping[str, Any],
    stamp: Stamp,
    action: str,
    subject: object,
) -> None:
    """Add a row and its audit entry, unless the newest row for the key says the same."""
    rows = model._default_manager
    with changing_market():
        before = rows.filter(**key).values(*values).last()
        if before == values:
            return
        rows.create(**key, **values, entered_at=stamp.at, entered_by=stamp.actor)
        audit_log.record(stamp, action, subject, before=before, after=values)
        transaction.on_commit(catch_up)
