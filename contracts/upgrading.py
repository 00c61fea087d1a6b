"""Brings a home into line with the built-in calendars of a newer release."""

from datetime import date

from contracts.calendars import Calendars, built_in_holidays
from contracts.holidays import replace_year
from contracts.instruments import follow_rules, instruments_off_their_day
from contracts.models import Calendar, Holiday
from core.audit_log import Stamp
from core.locks import changing_book
from core.models import AuditEntry

UPGRADE = "upgrade"


def follow_built_in_calendars(stamp: Stamp) -> list[str]:
    """Returns notes for staff. An instrument that has traded keeps its name and its last day."""
    with changing_book():
        for year in Holiday.objects.filter(calendar=Calendar.MUMBAI).dates("date", "year"):
            _mend_copy(year.year, stamp)
        return follow_rules(stamp=stamp) if instruments_off_their_day() else []


def _mend_copy(year: int, stamp: Stamp) -> None:
    """A year that staff changed a day at a time began as a copy of the older built-in list."""
    entries = AuditEntry.objects.filter(subject=f"{Calendar.MUMBAI} {year}").exclude(actor=UPGRADE)
    changes = list(entries.filter(action__startswith="holiday").order_by("id"))
    if not changes or any(entry.action == "holidays replaced" for entry in changes):
        return
    new = dict(built_in_holidays(Calendar.MUMBAI, year))
    for entry in changes:
        for day in entry.before or ():
            new.pop(date.fromisoformat(day), None)
        new |= {date.fromisoformat(day): name for day, name in (entry.after or {}).items()}
    old = Calendars.current().holidays(Calendar.MUMBAI, year)
    if new and new.keys() != old.keys():
        replace_year(Calendar.MUMBAI, year, old, new, stamp)
