"""Reference data, read from PostgreSQL as the commands that would tell the engine all of it."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import Any

from django.db import connection

from contracts.days import settled_through
from contracts.models import BasePrice, Instrument, Product
from contracts.prices_in_force import fingerprint_sql, ticks_in_force
from contracts.rates import latest_spot_rates, spot_currencies
from contracts.terms import terms_on
from core.money import USD, trimmed
from matching.engine import Command, commands, words
from matching.models import (
    BandWidening,
    Halt,
    ProtectionLimits,
    SelfTradeChoice,
    SpreadConvention,
)
from matching.restrictions import Restriction
from members.models import Member

_APPENDED_TO = (
    "contracts_termschange",
    "contracts_baseprice",
    "contracts_spotrate",
    "contracts_tradinghours",
    "contracts_volatility",
    "matching_bandwidening",
    "matching_halt",
    "matching_protectionlimits",
    "matching_selftradechoice",
    "matching_spreadconvention",
)
_CHANGED_IN_PLACE = {
    "contracts_product": "tick, tick_value, step, currency",
    "contracts_instrument": "id, listed_on, last_trading_day",
    "members_member": "code, cleared_by_id, is_bank",
}
_FINGERPRINT = "SELECT " + ", ".join(
    [f"(SELECT max(id) FROM {table})" for table in _APPENDED_TO]
    + [
        f"(SELECT sum(hash_record(({columns}))) FROM {table})"
        for table, columns in _CHANGED_IN_PLACE.items()
    ]
)


def fingerprint() -> tuple[Any, ...]:
    """Quick, and different whenever `settings_for` the same day could be."""
    with connection.cursor() as cursor:
        cursor.execute(f"{_FINGERPRINT}, {fingerprint_sql()}")
        return cursor.fetchone()


def listed_on(day: date) -> dict[int, Instrument]:
    """Outrights first. A spread or a series is listed only while those that it rests on are."""
    alive = Instrument.objects.filter(last_trading_day__gte=day).select_related("product")
    alive = alive.exclude(listed_on__gt=day).order_by("last_trading_day", "name")
    outrights = {each.pk: each for each in alive if not each.is_spread and not each.is_option}
    return outrights | {
        each.pk: each
        for each in alive
        if {each.near_id, each.far_id} <= outrights.keys() or each.underlying_id in outrights
    }


def settings_for(
    day: date,
    listed: dict[int, Instrument],
    restricted: Collection[tuple[str, Restriction]],
    time_us: int,
) -> Iterator[Command]:
    """All but the series, which `series.SeriesFeed` tells of next."""
    listed = {pk: each for pk, each in listed.items() if not each.is_option}
    yield from _products(day, time_us)
    for pk, each in listed.items():
        if each.is_spread:
            yield commands.DefineSpread(time_us, str(pk), str(each.near_id), str(each.far_id))
        else:
            last_day = each.last_trading_day.isoformat()
            yield commands.DefineOutright(time_us, str(pk), each.product.symbol, last_day)
    yield from _members(restricted, time_us)
    yield from _limits(time_us)
    yield from _references(listed, time_us)
    yield from controls(day, listed, time_us)


def controls(day: date, listed: Collection[int], time_us: int) -> Iterator[Command]:
    """The widenings and halts of these instruments, and the halts of products."""
    for row in BandWidening.objects.current().filter(day=day, instrument__in=list(listed)):
        extras = row.extra_static_ticks, row.extra_dynamic_ticks
        yield commands.WidenBand(time_us, str(row.instrument_id), *extras)
    for halt in Halt.objects.current().select_related("product"):
        state = words.HALTED if halt.is_halted else words.OPEN
        if halt.product:
            yield commands.SetState(time_us, state, product=halt.product.symbol)
        elif halt.instrument_id in listed:
            yield commands.SetState(time_us, state, instrument=str(halt.instrument_id))


def is_market_halted() -> bool:
    return Halt.objects.current().filter(product=None, instrument=None, is_halted=True).exists()


def _products(day: date, time_us: int) -> Iterator[Command]:
    conventions = {row.product_id: row for row in SpreadConvention.objects.current()}
    # None makes the engine forget a rate that is no longer in force.
    spot = dict.fromkeys(spot_currencies())
    spot |= {rate.currency: f"{trimmed(rate.usd_rate):f}" for rate in latest_spot_rates()}
    for product in Product.objects.prefetch_related("changes"):
        terms, spreads = terms_on(product, day), conventions.get(product.pk)
        static_ticks, dynamic_ticks, flat_ticks = (
            product.band_ticks(band) if band else 0
            for band in (terms.static_band, terms.dynamic_band, terms.flat_spread_band)
        )
        yield commands.DefineProduct(
            time_us,
            product.symbol,
            f"{trimmed(product.tick_value):f}",
            product.currency,
            static_ticks,
            dynamic_ticks,
            terms.max_lots,
            terms.max_lots_bank,
            words.BUYS_FAR if spreads and spreads.buys_far else words.BUYS_NEAR,
            (spreads.flat_band_ticks if spreads else 0) or flat_ticks,
            terms.max_spread_lots,
            int(terms.static_band_percent * 100),
            product.step,
        )
        if product.currency != USD and product.currency in spot:
            yield commands.SetUsdRate(time_us, product.symbol, spot[product.currency])


def _members(restricted: Collection[tuple[str, Restriction]], time_us: int) -> Iterator[Command]:
    choices = dict(SelfTradeChoice.objects.current().values_list("member", "prevents"))
    traders = Member.objects.filter(type=Member.Type.TRADING)
    for pk, code, clearer, is_bank in traders.values_list(
        "pk", "code", "cleared_by__code", "is_bank"
    ):
        yield commands.DefineMember(time_us, code, clearer, is_bank, choices.get(pk, False))
        yield commands.SetBlocked(time_us, code, (code, Restriction.BLOCKED) in restricted)
        yield commands.SetReduceOnly(time_us, code, (code, Restriction.REDUCE_ONLY) in restricted)


def _limits(time_us: int) -> Iterator[Command]:
    for row in ProtectionLimits.objects.current().select_related("product", "member"):
        owner = row.member.code if row.member else str(row.user_id or "")
        limits = {name: getattr(row, name) for name in ProtectionLimits.LIMITS}
        yield commands.SetLimits(time_us, row.product.symbol, row.level, owner, **limits)


def _references(listed: dict[int, Instrument], time_us: int) -> Iterator[Command]:
    """The previous settlement price, else a base price. The engine finds the nearest month's."""
    base = BasePrice.objects.in_force().filter(instrument__in=list(listed)).order_by("id")
    # The engine has to forget a base price that is no longer in force.
    ever_set = BasePrice.objects.filter(instrument__in=list(listed)).order_by("id")
    prices: dict[int, int | None] = dict.fromkeys(ever_set.values_list("instrument", flat=True))
    prices |= base.values_list("instrument", "price_ticks")
    prices |= ticks_in_force(settled_through(), listed)
    for pk, ticks in prices.items():
        yield commands.SetReference(time_us, str(pk), ticks)
