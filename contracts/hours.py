"""Changing the trading hours, from a day that has not closed."""

from datetime import date, time

from contracts.models import BusinessDay, TradingHours
from contracts.revisions import Revisions
from core.audit_log import Stamp
from core.loading import Effect
from core.locks import changing_book
from core.refusals import Refusal


def set_hours(*, effective_from: date, opens: time, closes: time, stamp: Stamp) -> Effect:
    if closes <= opens:
        raise Refusal("bad_hours", "a day must close after it opens", field="closes")
    with changing_book():
        last_closed = BusinessDay.objects.filter(closed_at__isnull=False).last()
        too_late = None
        if last_closed and effective_from <= last_closed.date:
            message = f"{last_closed} has closed: give a later day"
            too_late = Refusal("day_closed", message, field="effective_from")
        revisions = Revisions(stamp)
        key, values = {"effective_from": effective_from}, {"opens": opens, "closes": closes}
        effect = revisions.put(TradingHours, key, values, refusal=too_late)
        revisions.save()
    return effect
