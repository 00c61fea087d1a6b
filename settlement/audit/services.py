"""Making an audit, and keeping what it found. It takes none of the book's locks."""

import logging
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.db.models import Max
from django.urls import reverse

from approvals.notifications import notify, users_with
from clearing.models import UnloadedTrades
from contracts.days import settled_through
from core.audit_log import SCHEDULER
from core.connections import is_connection_lost
from core.locks import Lock, holding_if_free, is_held
from core.permissions import Permission
from core.progress import Progress, silent
from settlement.audit.book import find_differences, one_snapshot
from settlement.audit.reading import awaits_audit, last_clean, standing_failure
from settlement.audit.since import Since
from settlement.chain.checking import ChainEnd, chain_end, find_breaks
from settlement.chain.services import link_the_waiting
from settlement.models import Audit
from settlement.seals.services import seal_the_rest

logger = logging.getLogger(__name__)

MOST_KEPT = 1_000
Clock = Callable[[], datetime]


@dataclass(frozen=True)
class Findings:
    started_at: datetime
    since: date | None
    through: date | None
    differences: list[str]
    breaks: list[str] = field(default_factory=list)
    marks: dict[str, Any] = field(default_factory=dict)

    @property
    def all(self) -> list[str]:
        return [*self.differences, *self.breaks]


def examine(*, since_last: bool, now: datetime, progress: Progress = silent) -> Findings:
    """It stores nothing. With no clean audit before it, it is whole."""
    with one_snapshot():
        since, chain = None, None
        if since_last and (last := last_clean()) and last.through:
            since = Since(last.through, last.marks["last_unloaded_id"])
            chain = ChainEnd(**last.marks["chain"])
        marks = UnloadedTrades.objects.aggregate(last_unloaded_id=Max("id", default=0))
        marks["chain"] = asdict(chain_end())
        differences = find_differences(progress, since)
        progress("Checking the chain", None)
        day = since.day if since else None
        return Findings(now, day, settled_through(), differences, find_breaks(chain), marks)


def record(found: Findings, *, actor: str, clock: Clock) -> list[date]:
    """A clean audit seals what it proved, and returns the days that had no seal at all."""
    unsealed = []
    if not found.all:
        # First, as no later audit since this one comes back to these days.
        unsealed = seal_the_rest(through=found.through, after=found.since, now=clock())
        link_the_waiting(now=clock())
    with transaction.atomic():
        before = standing_failure()
        audit = Audit.objects.create(
            started_at=found.started_at,
            ended_at=clock(),
            actor=actor,
            since=found.since,
            through=found.through,
            differences=found.all[:MOST_KEPT],
            difference_count=len(found.all),
            marks=found.marks,
        )
        _tell_staff(audit, before)
    return unsealed


def audit_if_due(*, clock: Clock) -> None:
    """Audit the days that no audit has seen. A run that is going on comes first."""
    if not awaits_audit() or is_held(Lock.RUN):
        return
    with holding_if_free(Lock.AUDIT) as is_ours:
        if is_ours and awaits_audit():
            record(_examine_unattended(clock()), actor=SCHEDULER, clock=clock)


def _examine_unattended(now: datetime) -> Findings:
    """An audit that breaks has proved nothing, and staff must hear of that too."""
    last, through = last_clean(), settled_through()
    try:
        return examine(since_last=True, now=now)
    except Exception as error:
        if is_connection_lost(error):
            raise  # Beat sends it again.
        logger.exception("The audit could not finish.")
        cause = f"the audit could not finish: {type(error).__name__}: {error}".partition("\n")[0]
        return Findings(now, last.through if last else None, through, [cause])


def _tell_staff(audit: Audit, failure_before: Audit | None) -> None:
    if audit.is_clean:
        if failure_before is None or standing_failure():
            return
        text = f"The audit of {audit.scope} is clean, which ends its alert."
    else:
        said = (failure_before.through, failure_before.differences) if failure_before else None
        if said == (audit.through, audit.differences):
            return
        text = f"The audit of {audit.scope} found {audit.difference_count:,} difference(s)."
    staff = users_with(Permission.VIEW_HOUSE, None)
    notify(staff, text, path=reverse("book-audit", args=[audit.pk]), now=audit.ended_at)
