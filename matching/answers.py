"""What the market tells lower packages that ask through their hooks."""

from collections.abc import Iterator
from datetime import date

from accounts.models import Account
from contracts.days import current_day, is_late_holiday
from contracts.models import Instrument
from matching.models import Halt, MockClock, Order


def orders_still_working(account: Account) -> Iterator[str]:
    if count := Order.objects.working().filter(account=account).count():
        yield f"It has {count:,} working order{'' if count == 1 else 's'}."


def is_halted(instrument: Instrument) -> bool:
    if (day := current_day()) and is_late_holiday(day):
        return True
    halted = Halt.objects.current().filter(is_halted=True).values_list("product", "instrument")
    subjects = {(None, None), (instrument.product_id, None), (None, instrument.pk)}
    if instrument.is_option:
        subjects |= {(instrument.product.underlying_id, None), (None, instrument.underlying_id)}
    return bool(subjects & set(halted))


def market_has_moved_on(day: date) -> Iterator[str]:
    """The engine never goes back. A demo's clock starts each day as soon as it is the open one."""
    if any(model.objects.filter(day__gt=day).exists() for model in (Order, MockClock)):
        yield "The market has opened on a later day."


def has_traded(instrument: Instrument) -> bool:
    return Order.objects.filter(instrument=instrument, filled_lots__gt=0).exists()
