"""Holidays at short notice: those that stand, and those that are called off again."""

from contracts.days import current_day
from contracts.holidays import add_holiday, days_in_use, remove_holiday
from core.clock import dubai_date
from margin.collateral.models import Due
from tests.simulation.record import last_day_of


def declare_in_the_morning(world):
    """For today, at no notice, or for a day to come. A last trading day is a favourite."""
    record = world.record
    last_day = min(day for day in map(last_day_of, world.outrights) if day >= record.day)
    _declare(world, world.random.choice([record.day, record.day_after(record.day), last_day]))
    world.set_time("06:00")
    world.happened["holiday"] += 1


def declare_after_the_run(world):
    _declare(world, world.record.day)
    _check_payments_fall_today(world)
    world.happened["holiday declared after the run"] += 1


def declare_after_trading_began(world, floor):
    """The day still settles, with what it has."""
    _add(world, world.record.day)
    _check_halted(floor)
    world.happened["holiday declared after trading began"] += 1


def call_off_before_the_open(world, meanwhile):
    """The open day goes forward, and comes back with whatever was repaired in between."""
    day = world.record.day
    if day in days_in_use():
        return  # It has business already, and so would not go forward.
    _add(world, day)
    assert current_day() == world.record.day_after(day)
    world.wait(5)
    meanwhile()
    _remove(world, day)
    assert current_day() == day
    _check_payments_fall_today(world)
    world.happened["holiday called off before the open"] += 1


def call_off_while_trading(world, floor):
    day = world.record.day
    _add(world, day)
    _check_halted(floor)
    world.wait(5)
    _remove(world, day)
    world.happened["holiday called off while trading"] += 1


def _declare(world, day):
    record = world.record
    if day in days_in_use():
        return  # A day that has business already is still settled, which is another event.
    _add(world, day)
    record.holidays.add(day)
    if day == record.day:
        record.day = record.day_after(day)


def _add(world, day):
    add_holiday(calendar="exchange", day=day, name="Mourning", stamp=world.stamp)


def _remove(world, day):
    remove_holiday(calendar="exchange", day=day, stamp=world.stamp)


def _check_halted(floor):
    assert floor.cross() == [], "A holiday has traded."


def _check_payments_fall_today(world):
    last_nights = Due.objects.outstanding().filter(day=world.record.previous_day or world.day)
    days = {dubai_date(due.due_at) for due in last_nights}
    assert days <= {world.record.day}, f"Payments fall due on {days}, not {world.record.day}."
