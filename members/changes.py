"""Scheduling and calling off a change of a member's clearer, or of an account's category."""

from datetime import date
from typing import Any

from contracts.calendars import Calendars
from contracts.days import check_business_day, current_day
from core import audit_log
from core.audit_log import Stamp
from core.dated import Change, ChangeQuerySet
from core.loading import Effect
from core.locks import changing_book
from core.long_work import hold_market
from core.refusals import Refusal
from members.hooks import OBSTACLES_TO_CHANGE, TELL_OF_CHANGE

DAY = "effective_from"
NEEDS_A_DAY = (
    "and that cannot change without a later day: "
    "give effective_from to the load command, or lodge a request for a change of"
)


def check_change(change: Change) -> None:
    """Of one that is not stored yet."""
    today = current_day()
    if today is None:
        message = "the book has no business day yet, so load positions or trades first"
        raise Refusal("no_business_day", message, field=DAY)
    if waiting := _others(change).filter(effective_from__gt=today).first():
        message = f"{waiting.sentence}, so staff have to call that off first"
        raise Refusal("change_scheduled", message, field=DAY)
    if change.old == change.new:
        message = f"the {change.WHAT} of {change.subject} is {change.new} already"
        raise Refusal("no_change", message, field=change.COLUMN)
    if change.effective_from <= today:
        message = f"a change starts after the open day, which is {today}"
        raise Refusal("not_a_later_day", message, field=DAY)
    check_business_day(change.effective_from, Calendars.current(), field=DAY)
    if found := [each for ask in OBSTACLES_TO_CHANGE for each in ask(change)]:
        raise Refusal("member_restricted", " ".join(found))


def schedule(*, change: Change, stamp: Stamp) -> None:
    """Call it under the book's lock, with a subject that was read under it."""
    check_change(change)
    change.entered_at, change.entered_by = stamp.at, stamp.actor
    change.save()
    audit_log.record(
        stamp,
        f"{change.SUBJECT} {change.WHAT} change scheduled",
        change.subject,
        before={change.COLUMN: str(change.old)},
        after={change.COLUMN: str(change.new), DAY: change.effective_from},
    )
    _tell(change, f"{change.sentence}.", stamp)


def call_off(*, change: Change, reason: str, stamp: Stamp) -> None:
    """Harmless if it is called off already."""
    if not (reason := reason.strip()):
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    with changing_book():
        standing = _others(change)
        if not standing.contains(change):
            return
        if change.effective_from <= (current_day() or date.min):
            message = "That change has taken effect. Ask for another, to change back."
            raise Refusal("in_effect", message)
        if later := standing.filter(effective_from__gt=change.effective_from).first():
            raise Refusal("change_follows", f"{later.sentence}, so call that off first.")
        model: Any = type(change)
        model.called_off.related.related_model.objects.create(
            change=change, reason=reason, entered_at=stamp.at, entered_by=stamp.actor
        )
        audit_log.record(
            stamp,
            f"{change.SUBJECT} {change.WHAT} change called off",
            change.subject,
            before={change.COLUMN: str(change.new), DAY: change.effective_from},
            after={change.COLUMN: str(change.old), "reason": reason},
        )
        _tell(change, f"Called off: {change.sentence}. {reason}", stamp)


def load_change(*, change: Change, stamp: Stamp) -> Effect:
    """A file's row. One that gives a scheduled change's day with its old value calls it off."""
    standing, day = _others(change).order_by(DAY), change.effective_from
    earlier, later = standing.filter(effective_from__lte=day).last(), standing.first()
    if change.new == (earlier.new if earlier else later.old if later else change.old):
        return Effect.UNCHANGED
    hold_market()
    is_to_come = day > (current_day() or date.max)
    if earlier and is_to_come and (earlier.effective_from, earlier.old) == (day, change.new):
        call_off(change=earlier, reason="By a file.", stamp=stamp)
    else:
        schedule(change=change, stamp=stamp)
    return Effect.CHANGED


def _others(change: Change) -> ChangeQuerySet:
    return type(change).objects.standing().filter(**{change.SUBJECT: change.subject})


def _tell(change: Change, text: str, stamp: Stamp) -> None:
    for tell in TELL_OF_CHANGE:
        tell(change, text, stamp.at)
