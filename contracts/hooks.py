"""What contracts asks of higher packages. `novate/wiring.py` says who answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from core.audit_log import Stamp
from core.hooks import Hook

if TYPE_CHECKING:
    from contracts.holidays import CalendarChange
    from contracts.models import Instrument


class Corrections(NamedTuple):
    """Two models whose rows name a settled `price`. They give its `new_ticks` and `new_rate`."""

    of_prices: Any
    of_rates: Any


CORRECTIONS: Hook[Corrections] = Hook(
    "Read whenever a settled price is wanted as it stands now. A price's newest correction counts."
)

OBSTACLES_TO_CALLING_OFF: Hook[Callable[[date], Iterable[str]]] = Hook(
    "Called under the book's lock before an exchange holiday that is not settled over is called "
    "off, for each reason why that day can no longer open."
)

AFTER_CALENDAR_CHANGE: Hook[Callable[[CalendarChange, Stamp], Iterable[str]]] = Hook(
    "Called in the transaction that declares or calls off an exchange holiday, once the open day "
    "and the instruments agree with it. Each moves what it has dated, and returns notes for staff."
)


class TradeSought(NamedTuple):
    """The day's last trade within `band` of `ticks`, or else the one nearest to it."""

    instrument_id: int
    ticks: int
    band: int
    is_a_trade_itself: bool  # Then it takes a second trade to bear it out.


NEAREST_TRADES: Hook[
    Callable[[date, Sequence[TradeSought]], Mapping[TradeSought, tuple[int, str]]]
] = Hook("Called to judge prices. It gives the ticks and the ID of each trade that it finds.")

AFTER_REFERENCE_PRICES_CHANGE: Hook[Callable[[], object]] = Hook(
    "Called under the book's lock when a base price changes or a price is confirmed, so that the "
    "open day's trades are judged again."
)

AFTER_PRODUCT_ADDED: Hook[Callable[[str, Decimal, Stamp], None]] = Hook(
    "Called with the symbol and the first initial margin of a product that was added by somebody "
    "who cannot set margin."
)

AFTER_PRODUCTS_SHIPPED: Hook[Callable[[Sequence[str], Stamp], None]] = Hook(
    "Called under the book's lock with the symbols that the catalogue has just given the home."
)

HAS_TRADED: Hook[Callable[[Instrument], bool]] = Hook(
    "Called under the book's lock before an instrument is delisted. A spread's trades are booked "
    "in its legs, so only the market knows of them."
)
