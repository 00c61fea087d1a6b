"""Listing instruments by name, and moving them. A `Listings` needs `changing_book()`."""

from datetime import date
from typing import NamedTuple

from django.db.models import Q

from contracts.days import check_business_day, check_unsettled, current_day, settled_through
from contracts.hooks import HAS_TRADED
from contracts.listings import Listings
from contracts.models import Instrument, Product, SettlementPrice
from contracts.names import outright_name, parse_name, parse_series, series_name, spread_name
from contracts.terms import expiry_by_rule
from core import audit_log
from core.audit_log import Stamp
from core.loading import Effect, Outcome
from core.locks import changing_book
from core.refusals import Refusal


class OffItsDay(NamedTuple):
    instrument: Instrument
    due: date


def list_instrument(*, name: str, stamp: Stamp) -> Outcome:
    with changing_book():
        listings = Listings()
        effect = list_by_name(name=name, listings=listings, stamp=stamp)
    return Outcome.of(effect, early_end_notes(name, listings) if effect is Effect.ADDED else [])


def move_instrument(*, name: str, day: date, stamp: Stamp) -> Effect:
    with changing_book():
        listings = Listings()
        if name not in listings.by_name:
            raise Refusal("unknown_instrument", f"{name} has just been renamed")
        return move_last_day(name=name, day=day, listings=listings, stamp=stamp)


def delist_instrument(*, name: str, reason: str, stamp: Stamp) -> Outcome:
    """With its spreads and options. The rules do not bring it back, but listing it by name does."""
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    with changing_book():
        listings = Listings()
        if not (instrument := listings.by_name.get(name)):
            raise Refusal("unknown_instrument", f"{name} has just been renamed")
        if instrument.is_delisted:
            return Outcome.of(Effect.UNCHANGED)
        if instrument.last_trading_day <= (settled_through() or date.min):
            raise Refusal("expired_instrument", f"{name} has expired")
        if _has_traded(instrument, listings) or any(answer(instrument) for answer in HAS_TRADED):
            raise Refusal("instrument_traded", f"{name} has traded, so it stays until it expires")
        on_it = Q(near=instrument) | Q(far=instrument) | Q(underlying=instrument)
        gone = [instrument, *Instrument.objects.filter(on_it).exclude(listed_on=Instrument.NEVER)]
        for each in gone:
            audit_log.record(stamp, "instrument delisted", each, after={"reason": reason})
            each.listed_on = Instrument.NEVER
            each.save(update_fields=["listed_on"])
        if today := current_day():
            Listings().list_product(instrument.product, today)
    notes = [f"{each} is delisted with it." for each in gone[1:] if each.is_spread]
    if options := sum(each.is_option for each in gone[1:]):
        notes.append(f"Its {options:,} series of options are delisted with it.")
    return Outcome.of(Effect.CHANGED, notes)


def instruments_off_their_day() -> list[OffItsDay]:
    """Those that could not follow a change of calendar or rule, and that staff have not moved."""
    return _off_their_day(Listings(), settled_through() or date.min)


def early_end_notes(name: str, listings: Listings) -> list[str]:
    """Tells if the date in a listed name is not a business day."""
    expiry = parse_name(name)[1][0]
    if listings.calendars.is_open(expiry):
        return []
    closed = listings.calendars.why_closed(expiry)
    name = listings.options.read_series(name)[1] if parse_series(name) else name
    return [f"{closed}, so {name} ends on {listings.by_name[name].last_trading_day}."]


def list_by_name(*, name: str, listings: Listings, stamp: Stamp) -> Effect:
    """List an outright, or a spread with its legs, in place of an untraded one of that month."""
    symbol, expiries = parse_name(name)
    product = listings.product(symbol)
    if product.is_option or parse_series(name):
        return _series_by_name(name, listings, stamp)
    if len(expiries) == 2 and expiries[0].replace(day=1) >= expiries[1].replace(day=1):
        message = f"in {name} the far leg must expire in a later month than the near leg"
        raise Refusal("bad_spread", message, field="instrument")
    known = listings.by_name.get(name)
    today = current_day()
    if known and (known.listed_on is None or (today and known.listed_on <= today)):
        return Effect.UNCHANGED
    legs = [_outright_by_name(product, expiry, listings, stamp) for expiry in expiries]
    if len(legs) == 2:
        spread = listings.spread(*legs, listed_on=None)
        if not audit_log.update(stamp, spread, listed_on=None):
            audit_log.record(stamp, "instrument listed", spread)
    return Effect.ADDED


def move_last_day(*, name: str, day: date, listings: Listings, stamp: Stamp) -> Effect:
    """Give an outright another last trading day. Its name stays."""
    instrument = listings.by_name[name]
    if day == instrument.last_trading_day:
        return Effect.UNCHANGED
    field = "last_trading_day"
    if instrument.is_spread:
        raise Refusal("spread", "a spread ends with its near leg: move that", field=field)
    if instrument.is_option:
        raise Refusal("option", "an option ends with its future: move that", field=field)
    check_business_day(day, listings.calendars, field=field)
    check_unsettled(min(day, instrument.last_trading_day), settled_through(), field=field)
    if ended := _ended_early(settled_through() or date.min).get(name):
        raise Refusal("expired_instrument", f"{name} had its final price on {ended}", field=field)
    for each in (instrument, *listings.options.series_on(instrument)):
        if each.last_traded_on and day < each.last_traded_on:
            message = f"{each} has trades on {each.last_traded_on}, after {day}"
            raise Refusal("instrument_traded", message, field=field)
    _redate(instrument, listings, stamp, last_trading_day=day, follows_rule=False)
    return Effect.CHANGED


def follow_rules(*, stamp: Stamp) -> list[str]:
    """Move untraded instruments to the days that the rules now give. Returns notes for staff."""
    listings = Listings()
    last_settled = settled_through() or date.min
    notes = _keep_expired(listings, last_settled, stamp)
    for instrument, due in _off_their_day(listings, last_settled):
        name, last_day, product = instrument.name, instrument.last_trading_day, instrument.product
        if instrument.follows_rule and not _has_traded(instrument, listings) and due > last_settled:
            _redate(instrument, listings, stamp, **listings.dated(product, due))
            notes.append(f"{name} had not traded, and is now {instrument}.")
        else:
            notes.append(
                f"Warning: {name} keeps its name and its last trading day, {last_day}, though the "
                f"calendars now give {due}. To move it, open its page, or load instruments with "
                "a last_trading_day."
            )
    if today := current_day():
        listings.list_all(today)
    return notes


def _keep_expired(listings: Listings, last_settled: date, stamp: Stamp) -> list[str]:
    """One that ended early for a holiday must not trade again when that is called off."""
    notes = []
    for name, day in _ended_early(last_settled).items():
        if listings.calendars.next_business_day(day) <= listings.by_name[name].last_trading_day:
            values = {"last_trading_day": day, "follows_rule": False}
            _redate(listings.by_name[name], listings, stamp, **values)
            notes.append(f"{name} had its final price on {day}, and stays expired.")
    return notes


def _ended_early(last_settled: date) -> dict[str, date]:
    finals = SettlementPrice.objects.filter(
        day=last_settled, is_final=True, instrument__last_trading_day__gt=last_settled
    ).filter(instrument__underlying=None)
    return dict(finals.values_list("instrument__name", "day"))


def _off_their_day(listings: Listings, last_settled: date) -> list[OffItsDay]:
    found = []
    for instrument in listings.by_name.values():
        last_day, calendars = instrument.last_trading_day, listings.calendars
        if instrument.is_spread or instrument.is_option or last_day <= last_settled:
            continue
        due = calendars.on_or_before(last_day)
        if instrument.follows_rule:
            due = expiry_by_rule(instrument.product, instrument.expiry_month, calendars) or due
        if due != last_day:
            found.append(OffItsDay(instrument, due))
    return found


def _outright_by_name(
    product: Product, expiry: date, listings: Listings, stamp: Stamp
) -> Instrument:
    name = outright_name(product.symbol, expiry)
    holder = listings.expiring_in(product, expiry.replace(day=1))
    if holder and holder.name == name:
        if holder.is_delisted:
            holder.series.filter(listed_on=Instrument.NEVER).update(listed_on=None)
        audit_log.update(stamp, holder, listed_on=None)
        return holder
    last_settled = settled_through() or date.min
    if listings.calendars.on_or_before(expiry) <= last_settled:
        message = f"{name} would have expired already: the book is settled up to {last_settled}"
        raise Refusal("expired_instrument", message, field="instrument")
    if holder is None:
        listed = listings.add_outright(product, expiry, listed_on=None)
        audit_log.record(stamp, "instrument listed", listed)
        return listed
    if _has_traded(holder, listings) or holder.last_trading_day <= last_settled:
        message = f"{name} cannot replace {holder}, which has traded or expired in the same month"
        raise Refusal("instrument_traded", message, field="instrument")
    _redate(holder, listings, stamp, listed_on=None, **listings.dated(product, expiry))
    return holder


def _series_by_name(name: str, listings: Listings, stamp: Stamp) -> Effect:
    option, future_name, strike, right = listings.options.read_series(name)
    name = listings.options.stored_name(name)
    known, today = listings.by_name.get(name), current_day()
    if known and (known.listed_on is None or (today and known.listed_on <= today)):
        return Effect.UNCHANGED
    assert option.underlying
    expiry = parse_name(name)[1][0]
    # A slip in an option's date must not redate its future, as listing that by name would.
    future = listings.expiring_in(option.underlying, expiry.replace(day=1))
    due = expiry_by_rule(option.underlying, expiry.replace(day=1), listings.calendars)
    if (future.name != future_name) if future else (due != expiry):
        hint = f"that month's is {future}" if future else "list that first"
        message = f"{name} would be an option on {future_name}, which is not listed: {hint}"
        raise Refusal("unknown_instrument", message, field="instrument")
    if future and future.last_trading_day <= (settled_through() or date.min):
        message = f"{name} would have expired already, with {future}"
        raise Refusal("expired_instrument", message, field="instrument")
    if not (future and today and future.trades_on(today)):
        future = _outright_by_name(option.underlying, expiry, listings, stamp)
    if known:
        audit_log.update(stamp, known, listed_on=None)
    elif listed := listings.options.add_series(option, future, [(strike, right)], listed_on=None):
        audit_log.record(stamp, "instrument listed", listed[0])
    else:
        raise Refusal("unknown_instrument", f"{name} is too long a name", field="instrument")
    return Effect.ADDED


def _has_traded(instrument: Instrument, listings: Listings) -> bool:
    """Itself or in its options, which take their names from it."""
    return any(
        each.last_traded_on for each in (instrument, *listings.options.series_on(instrument))
    )


def _redate(outright: Instrument, listings: Listings, stamp: Stamp, **values: object) -> None:
    """Change an outright, and the spreads and options that take their name and last day from it."""
    _update(outright, listings, stamp, **values)
    spreads = Instrument.objects.filter(Q(near=outright) | Q(far=outright))
    for name, near, far, last_day in spreads.values_list(
        "name", "near__name", "far__name", "near__last_trading_day"
    ):
        spread = listings.by_name[name]
        _update(spread, listings, stamp, name=spread_name(near, far), last_trading_day=last_day)
    for series in listings.options.series_on(outright):
        assert series.strike
        del listings.by_name[series.name]
        series.name = series_name(series.product.symbol, outright.name, series.strike, series.right)
        series.last_trading_day = outright.last_trading_day
        listings.by_name[series.name] = series
    Instrument.objects.bulk_update(
        listings.options.series_on(outright), ["name", "last_trading_day"]
    )


def _update(instrument: Instrument, listings: Listings, stamp: Stamp, **values: object) -> None:
    del listings.by_name[instrument.name]
    audit_log.update(stamp, instrument, **values)
    listings.by_name[instrument.name] = instrument
