"""Trades open their day and mark their instruments as traded. Unloaded ones must not."""

from collections.abc import Collection
from datetime import date

from django.db.models import Q

from clearing.ids import last_committed_trade
from clearing.models import Movement, Trade
from contracts.calendars import Calendars
from contracts.days import settled_through
from contracts.models import BusinessDay, Instrument
from core import audit_log
from core.audit_log import Stamp
from core.long_work import hold_market
from core.models import Load
from matching.models import Order


def take_back_days(traded: Collection[tuple[date, int]], stamp: Stamp) -> list[str]:
    """`traded` has the day and the instrument's id of each trade that went."""
    last_settled = settled_through()
    unsettled = {(day, pk) for day, pk in traded if day > (last_settled or date.min)}
    # The long searches come first. With the market held, only what it did meanwhile is looked at.
    seen_id = last_committed_trade()
    last_days = {
        instrument: _last_traded_on(instrument)
        for instrument in Instrument.objects.filter(pk__in={pk for _, pk in unsettled})
        if (instrument.last_traded_on, instrument.pk) in unsettled
    }
    days = BusinessDay.objects.filter(date__in={day for day, _ in unsettled})
    unused = [day for day in days if not _is_in_use(day.date)]
    hold_market()
    since = set(Trade.objects.filter(pk__gt=seen_id).values_list("instrument", flat=True))
    for instrument, last_day in last_days.items():
        if instrument.pk not in since:
            instrument.last_traded_on = last_day
            instrument.save(update_fields=["last_traded_on"])
    notes = []
    for day in unused:
        if Order.objects.filter(day=day.date).exists():
            continue
        if _only_a_file_opened(day, last_settled):
            notes.append(f"{day} is no longer open, as nothing else is booked on it.")
            audit_log.record(stamp, "day taken back", str(day))
            day.delete()
        else:
            day.has_movements = False
            day.save(update_fields=["has_movements"])
    return notes


def _last_traded_on(instrument: Instrument) -> date | None:
    days = BusinessDay.objects.filter(date__lte=instrument.last_traded_on).order_by("-date")
    for day in days:
        of_it = Q(day=day.date, instrument=instrument)
        if Trade.objects.counted().filter(of_it).order_by("executed_at")[:1]:
            return day.date
        if day.is_opening and Movement.objects.filter(of_it).counted().exists():
            return day.date
    return None


def _is_in_use(day: date) -> bool:
    moved = Movement.objects.counted().filter(day=day)
    return Order.objects.filter(day=day).exists() or moved.exists()


def _only_a_file_opened(day: BusinessDay, last_settled: date | None) -> bool:
    if last_settled:
        return day.date != Calendars.current().next_business_day(last_settled)
    return Load.objects.filter(kind="trades", at=day.opened_at).exists()
