"""The changes to prices, rates and terms that take a second person while that control is on."""

from datetime import date
from decimal import Decimal

from contracts.market_data import entering_market_data
from core.audit_log import Stamp
from core.controlled import Controlled
from core.loading import Outcome
from core.permissions import Permission


def _enter_price(
    *, day: date, instrument: str, price: Decimal, reason: str, stamp: Stamp
) -> Outcome:
    with entering_market_data(stamp) as entry:
        return Outcome.of(entry.price(day=day, name=instrument, price=price, reason=reason))


ENTER_PRICE = Controlled(
    "entered_price",
    "Entered price",
    _enter_price,
    Permission.ENTER_PRICES,
    summary="{instrument} on {day}: {price}",
    day="day",
    holds_run=True,
)
