"""Stopping a controlled service for a second person, and lodging the request that asks one."""

from datetime import date, datetime
from functools import partial
from typing import Any

from approvals.actions.arguments import in_words, packed
from approvals.actions.trial import Trial, tried
from approvals.controls import Control, is_on
from approvals.kinds import all_kinds
from approvals.models import PENDING, Request
from approvals.notifications import users_with
from approvals.reading import title_of
from approvals.services import lodge, path_of
from contracts.days import settled_through
from core.clock import dubai_date
from core.controlled import Arguments, Controlled, Lodged, NeedsSecondPerson
from core.locks import changing_book
from core.long_work import beside_market
from members.models import User

_LONGEST_SUMMARY = 120


def stop_for_second_person(
    action: Controlled[Any], arguments: Arguments, user: User, now: datetime
) -> None:
    """It is tried at once, so that a refusal does not wait for the approver."""
    if user.member_id is not None or not (action.always or is_on(Control.SECOND_PERSON)):
        return
    user.require(action.permission)
    # The caller's transaction keeps the lock, so what changes nothing now will change nothing.
    with beside_market() if action.is_long_work else changing_book():
        if not action.when(arguments, now):
            return
        arguments = {**arguments, **action.pinned(arguments, user, now)}
        trial = tried(action, packed(arguments), user, now)
        if trial.entries:
            raise NeedsSecondPerson(partial(_lodge, action, arguments, trial, user, now))


def _lodge(
    action: Controlled[Any], arguments: Arguments, trial: Trial, user: User, now: datetime
) -> Lodged:
    details = _details(action, arguments, trial)
    with changing_book():
        same = Request.objects.filter(
            kind=action.code,
            status__in=PENDING,
            asked_by=user,
            details__arguments=details["arguments"],
            details__footing=details["footing"],
        )
        request = same.first() or lodge(
            kind=all_kinds()[action.code],
            member=None,
            details=details,
            day=_day_of(action, arguments),
            user=user,
            now=now,
        )
    warnings = list(trial.warnings)
    if not set(users_with(request.rules.decided_with, None)) - {user}:
        warnings.append("Nobody else on the staff has a role that can approve this.")
    return Lodged(request, path_of(request), warnings)


def _details(action: Controlled[Any], arguments: Arguments, trial: Trial) -> dict[str, Any]:
    values, lines = in_words(action.shown(arguments))
    columns = list(dict.fromkeys(name for line in lines for name in line))
    counted = f"{len(lines):,} line{'' if len(lines) == 1 else 's'}"
    summary = action.summary.format_map(values | {"lines": counted}) or ", ".join(
        filter(None, [*values.values(), counted if lines else ""])
    )
    return {
        "arguments": packed(arguments),
        "summary": summary[:_LONGEST_SUMMARY],
        "fields": [
            [action.labels.get(name) or title_of(name), text]
            for name, text in values.items()
            if text
        ],
        "links": action.links(arguments),
        "columns": columns,
        "lines": [[line.get(name, "") for name in columns] for line in lines],
        "changes": trial.changes(),
        "warnings": trial.warnings,
        "footing": trial.footing,
    }


def _day_of(action: Controlled[Any], arguments: Arguments) -> date | None:
    """No run overtakes what is asked about a day that is settled already."""
    day = action.day(arguments) if callable(action.day) else arguments.get(action.day)
    if isinstance(day, datetime):
        day = dubai_date(day)
    settled = settled_through()
    return None if day and settled and day <= settled else day
