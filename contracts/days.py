"""Where the book stands in time: what is settled, which day is open, and when it closes."""

from datetime import date, datetime

from django.db.models import (
    DateField,
    Q,
    QuerySet,
)

from contracts.calendars import Calendars
from contracts.listings import Listings
from contracts.models import BusinessDay, Holiday, TradingHours
from core.clock import dubai_date, dubai_moment
from core.compiled import Slot, compiled
from core.locks import changing_book
from core.refusals import Refusal


def settled_through() -> date | None:
    """The last settled day. Nothing can be booked on it or before it."""
    return _last_settled.first()


@compiled()
def _last_settled() -> QuerySet:
    settled = BusinessDay.objects.filter(settled_at__isnull=False)
    return settled.order_by("-date").values_list("date", flat=True)[:1]


def current_day() -> date | None:
    """The first day that is not settled, or None in a home that has no business day yet."""
    return _first_unsettled.first()


@compiled()
def _first_unsettled() -> QuerySet:
    unsettled = BusinessDay.objects.filter(settled_at__isnull=True)
    return unsettled.order_by("date").values_list("date", flat=True)[:1]


def is_book_untouched() -> bool:
    """Whether nothing has been booked or settled, so that the book could start on any day."""
    return not BusinessDay.objects.filter(Q(has_movements=True) | Q(closed_at__isnull=False))


def scheduled_hours(day: date) -> tuple[datetime, datetime]:
    if (hours := _hours.first(day=day)) is None:
        raise TradingHours.DoesNotExist
    return dubai_moment(day, hours.opens), dubai_moment(day, hours.closes)


@compiled(day=DateField())
def _hours(day: Slot) -> QuerySet:
    begun = TradingHours.objects.filter(effective_from__lte=day)
    return begun.order_by("-effective_from", "-id")[:1]


def close_of(day: date) -> datetime:
    """When the day closed or, if it has not, when it is due to."""
    return _closed_at.first(day=day) or scheduled_hours(day)[1]


@compiled(day=DateField())
def _closed_at(day: Slot) -> QuerySet:
    return BusinessDay.objects.filter(date=day).values_list("closed_at", flat=True)


def check_business_day(day: date, calendars: Calendars, *, field: str = "date") -> None:
    if not calendars.is_open(day):
        raise Refusal("not_a_business_day", calendars.why_closed(day), field=field)


def check_unsettled(day: date, last_settled: date | None, *, field: str = "date") -> None:
    if last_settled and day <= last_settled:
        message = f"{day} is a settled day (the book is settled up to {last_settled})"
        raise Refusal("day_settled", message, field=field)


def settled_day(day: date) -> BusinessDay:
    """The record of a settled day, or a refusal that says why there is none."""
    found = BusinessDay.objects.filter(date=day, settled_at__isnull=False).first()
    if found:
        return found
    check_business_day(day, Calendars.current())
    last = settled_through()
    if last and day < last:
        raise Refusal("day_not_settled", f"The book was not open on {day}.")
    so_far = f"The last settled day is {last}." if last else "No day has been settled yet."
    raise Refusal("day_not_settled", f"{day} is not settled. {so_far}")


def open_day(day: date, *, now: datetime) -> BusinessDay:
    return BusinessDay.objects.get_or_create(date=day, defaults={"opened_at": now})[0]


def mark_movements(day: date, *, now: datetime) -> None:
    open_day(day, now=now)
    BusinessDay.objects.filter(date=day, has_movements=False).update(has_movements=True)


def reopen_current_day(*, now: datetime) -> None:
    """Make the open day agree with the exchange's calendar after that has changed."""
    calendars = Calendars.current()
    first, last_settled = current_day(), settled_through()
    for day in BusinessDay.objects.filter(settled_at__isnull=True):
        if not calendars.is_open(day.date):
            day.delete()
    if last_settled:
        open_day(calendars.next_business_day(last_settled), now=now)
    elif first and not calendars.is_open(first):
        open_day(calendars.next_business_day(first), now=now)


def is_late_holiday(day: date) -> bool:
    """Whether it became a holiday when it had business already. Then nothing more trades on it."""
    return Holiday.objects.filter(date=day, came_late=True).exists()


def closing_next(now: datetime) -> date:
    """The business day that is trading now or, after the close, the next one."""
    calendars = Calendars.current()
    day = dubai_date(now)
    if calendars.is_open(day) and now <= scheduled_hours(day)[1]:
        return day
    return calendars.next_business_day(day)


def open_today(*, now: datetime) -> None:
    """Put an untouched book on the business day that closes next. Leave any other book alone."""
    day = closing_next(now)
    if not is_book_untouched() or current_day() == day:
        return
    with changing_book():
        if is_book_untouched():
            BusinessDay.objects.all().delete()
            open_day(day, now=now)
            Listings().list_all(day)
