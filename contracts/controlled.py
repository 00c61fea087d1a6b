"""The changes to prices, rates, terms and calendars that can take a second person."""

from collections.abc import Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from contracts.calendars import Calendars
from contracts.confirmations import confirm_row
from contracts.days import current_day, settled_through
from contracts.holidays import add_holiday, days_in_use, has_passed, remove_holiday
from contracts.hours import set_hours
from contracts.instruments import move_instrument
from contracts.market_data import entering_market_data
from contracts.models import BusinessDay, Calendar, Instrument
from contracts.product_changes import changing_products
from contracts.withdrawals import FIGURES, withdraw
from core.audit_log import Stamp
from core.controlled import Arguments, Controlled
from core.loading import Effect, Outcome
from core.permissions import Permission


def _enter_price(
    *, day: date, instrument: str, price: Decimal, reason: str, stamp: Stamp
) -> Outcome:
    with entering_market_data(stamp) as entry:
        effect = entry.price(day=day, name=instrument, price=price, reason=reason)
    return Outcome.of(effect, entry.warnings)


def _set_base_price(*, instrument: str, price: Decimal, stamp: Stamp) -> Outcome:
    with entering_market_data(stamp) as entry:
        effect = entry.base_price(name=instrument, price=price, today=current_day())
    return Outcome.of(effect, entry.warnings)


def _enter_volatility(
    *, day: date, instrument: str, volatility: Decimal, rate: Decimal | None = None, stamp: Stamp
) -> Outcome:
    with entering_market_data(stamp) as entry:
        effect = entry.volatility(day=day, name=instrument, volatility=volatility, rate=rate)
    return Outcome.of(effect, entry.warnings)


def _enter_spot(*, as_of: datetime, currency: str, usd_rate: Decimal, stamp: Stamp) -> Outcome:
    with entering_market_data(stamp) as entry:
        effect = entry.spot(as_of=as_of, currency=currency, usd_rate=usd_rate)
    return Outcome.of(effect, entry.warnings)


def _enter_closing_spot(*, day: date, currency: str, usd_rate: Decimal, stamp: Stamp) -> Outcome:
    with entering_market_data(stamp) as entry:
        effect = entry.closing_spot(day=day, currency=currency, usd_rate=usd_rate)
    return Outcome.of(effect, entry.warnings)


def _enter_rbi_rate(*, day: date, currency: str, inr_rate: Decimal, stamp: Stamp) -> Outcome:
    with entering_market_data(stamp) as entry:
        effect = entry.rbi_rate(day=day, currency=currency, inr_rate=inr_rate)
    return Outcome.of(effect, entry.warnings)


def _record_no_rbi_rate(*, day: date, reason: str, stamp: Stamp) -> Outcome:
    with entering_market_data(stamp) as entry:
        return Outcome.of(entry.rbi_unpublished(day=day, reason=reason))


def _withdraw_figure(*, kind: str, number: int, figure: str, reason: str, stamp: Stamp) -> Outcome:
    """`figure` is the row in words, for the second person."""
    done = withdraw(FIGURES[kind].objects.filter(pk=number), reason=reason, stamp=stamp)
    return Outcome.of(Effect.of_update(bool(done)))


def _confirm_figure(*, kind: str, number: int, figure: str, reason: str, stamp: Stamp) -> Outcome:
    done = confirm_row(kind=kind, row_id=number, reason=reason, stamp=stamp)
    return Outcome.of(Effect.of_update(bool(done)), map(str, done))


def _unsettled_day_of(figure: Arguments) -> date | None:
    day = getattr(FIGURES[figure["kind"]].objects.get(pk=figure["number"]), "day", None)
    return day if day and day > (settled_through() or date.min) else None


def _add_product(*, values: Mapping[str, Any], user: Any, stamp: Stamp) -> Outcome:
    with changing_products(stamp, may_set_margin=user.can(Permission.MANAGE_RISK)) as changes:
        effect = changes.add(**values)
    return Outcome.of(effect, changes.notes)


def _change_terms(
    *, product: str, effective_from: date, values: Mapping[str, Any], user: Any, stamp: Stamp
) -> Outcome:
    with changing_products(stamp, may_set_margin=user.can(Permission.MANAGE_RISK)) as changes:
        effect = changes.define(symbol=product, effective_from=effective_from, values=values)
    return Outcome.of(effect, changes.notes)


def _move_last_day(*, instrument: str, last_trading_day: date, stamp: Stamp) -> Outcome:
    return Outcome.of(move_instrument(name=instrument, day=last_trading_day, stamp=stamp))


def _set_hours(*, effective_from: date, opens: time, closes: time, stamp: Stamp) -> Outcome:
    return Outcome.of(
        set_hours(effective_from=effective_from, opens=opens, closes=closes, stamp=stamp)
    )


def _changes_a_price_or_expiry(holiday: Arguments, now: datetime) -> bool:
    """Any other holiday of the exchange takes one person, as it can come at an hour's notice.

    The other calendars decide which RBI rate counts, and never decide whether the market opens.
    """
    day = holiday["day"]
    if holiday["calendar"] != Calendar.EXCHANGE or day in days_in_use():
        return True
    # It would drop that day's settlement and excuse late payers, and could not be called off.
    if day == current_day() and has_passed(day, BusinessDay.objects.get(date=day), now):
        return True
    return Instrument.objects.filter(
        last_traded_on__isnull=False,
        last_trading_day__gte=day,
        last_trading_day__lt=Calendars.current().next_business_day(day),
    ).exists()


_ENTERING = Permission.ENTER_PRICES

ENTER_PRICE = Controlled(
    "entered_price",
    "Entered price",
    _enter_price,
    _ENTERING,
    summary="{instrument} on {day}: {price}",
    day="day",
    holds_run=True,
)
SET_BASE_PRICE = Controlled(
    "base_price", "Base price", _set_base_price, _ENTERING, summary="{instrument}: {price}"
)
ENTER_VOLATILITY = Controlled(
    "volatility",
    "Volatility",
    _enter_volatility,
    _ENTERING,
    summary="{instrument} on {day}: {volatility}%",
    day="day",
    holds_run=True,
)
ENTER_SPOT = Controlled(
    "spot_rate",
    "Spot rate",
    _enter_spot,
    _ENTERING,
    summary="{currency} as of {as_of}: {usd_rate}",
    day="as_of",
    holds_run=True,
)
ENTER_CLOSING_SPOT = Controlled(
    "closing_spot_rate",
    "Closing spot rate",
    _enter_closing_spot,
    _ENTERING,
    summary="{currency} on {day}: {usd_rate}",
    day="day",
    holds_run=True,
)
ENTER_RBI_RATE = Controlled(
    "rbi_rate",
    "RBI rate",
    _enter_rbi_rate,
    _ENTERING,
    summary="{currency} on {day}: {inr_rate}",
    day="day",
    holds_run=True,
)
RECORD_NO_RBI_RATE = Controlled(
    "no_rbi_rate",
    "No RBI rate published",
    _record_no_rbi_rate,
    _ENTERING,
    summary="None on {day}",
    day="day",
    holds_run=True,
)
# Its first initial margin comes with it.
ADD_PRODUCT = Controlled(
    "new_product",
    "New product",
    _add_product,
    _ENTERING,
    approved_with=Permission.MANAGE_RISK,
    summary="{symbol}, {name}",
)
CHANGE_TERMS = Controlled(
    "product_terms",
    "Change of terms",
    _change_terms,
    _ENTERING,
    summary="{product} from {effective_from}",
    day="effective_from",
)
CHANGE_TERMS_AND_MARGIN = Controlled(
    "product_terms_and_margin",
    "Change of terms and margin",
    _change_terms,
    _ENTERING,
    approved_with=Permission.MANAGE_RISK,
    summary=CHANGE_TERMS.summary,
    day="effective_from",
)
MOVE_LAST_DAY = Controlled(
    "last_trading_day",
    "Change of last trading day",
    _move_last_day,
    _ENTERING,
    summary="{instrument} ends on {last_trading_day}",
    day="last_trading_day",
    holds_run=True,
)
SET_HOURS = Controlled(
    "trading_hours",
    "Change of trading hours",
    _set_hours,
    _ENTERING,
    summary="{opens} to {closes} from {effective_from}",
    day="effective_from",
)
ADD_HOLIDAY = Controlled(
    "holiday",
    "New holiday",
    add_holiday,
    _ENTERING,
    summary="{day} in {calendar}: {name}",
    day="day",
    when=_changes_a_price_or_expiry,
)
REMOVE_HOLIDAY = Controlled(
    "holiday_removal",
    "Removal of a holiday",
    remove_holiday,
    _ENTERING,
    summary="{day} in {calendar}",
    day="day",
    when=_changes_a_price_or_expiry,
)


def change_of_terms(values: Mapping[str, Any], user: Any) -> Controlled[Outcome]:
    """Only risk staff can give another initial margin, and only risk staff can approve it."""
    sets_margin = values.get("initial_margin") is not None and user.can(Permission.MANAGE_RISK)
    return CHANGE_TERMS_AND_MARGIN if sets_margin else CHANGE_TERMS


WITHDRAW_FIGURE = Controlled(
    "figure_withdrawal",
    "Withdrawal of a figure",
    _withdraw_figure,
    _ENTERING,
    summary="{figure}",
    day=_unsettled_day_of,
    holds_run=True,
)
CONFIRM_FIGURE = Controlled(
    "figure_confirmation",
    "Confirmation of a figure",
    _confirm_figure,
    _ENTERING,
    summary="{figure}",
    day=_unsettled_day_of,
)
