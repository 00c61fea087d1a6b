"""The commands that define products, instruments and members, and set their limits and prices."""

import re

from matching.engine import commands
from matching.engine.admission import is_iso_date
from matching.engine.books import Book, Legs, Product
from matching.engine.conditions import refresh
from matching.engine.margins import hold_lots
from matching.engine.market import Market, Rejection
from matching.engine.members import Member
from matching.engine.protection import (
    apply_limits,
    member_exposures,
    recount,
    user_exposure,
    user_net_lots,
)
from matching.engine.words import BASIS_POINTS, BUYS_FAR, BUYS_NEAR, GLOBAL, LEVELS, MAX_PRICE_TICKS

_POSITIVE_DECIMAL = re.compile(r"(?=.*[1-9])[0-9]{1,18}(\.[0-9]{1,30})?")


def require(condition: object) -> None:
    if not condition:
        raise Rejection("invalid_setting")


def define_product(market: Market, terms: commands.DefineProduct) -> None:
    require(terms.product and _POSITIVE_DECIMAL.fullmatch(terms.tick_value))
    require(terms.convention in (BUYS_NEAR, BUYS_FAR))
    require(min(terms.max_lots, terms.max_lots_bank) > 0 and terms.max_spread_lots >= 0)
    bands = terms.static_band_ticks, terms.dynamic_band_ticks, terms.flat_spread_band_ticks
    require(all(0 <= ticks <= MAX_PRICE_TICKS for ticks in bands))
    require(0 <= terms.static_band_bps <= BASIS_POINTS and terms.step_ticks > 0)
    product = market.products.setdefault(terms.product, Product(terms))
    if terms.convention != product.terms.convention:
        # Their sides would now mean the opposite.
        for order in [each for each in market.orders.values() if each.desk.book in product.spreads]:
            market.cancel(order, "convention_changed")
    product.terms = terms
    apply_limits(product)
    refresh(market, product)


def define_outright(market: Market, command: commands.DefineOutright) -> None:
    """Defining it again can move its last trading day."""
    product, last_day = market.product(command.product), command.last_trading_day
    require(command.instrument and is_iso_date(last_day) and last_day >= market.day)
    if book := market.books.get(command.instrument):
        require(book.product is product and not book.legs and not book.future)
        book.last_trading_day = last_day
    else:
        require(not product.series)
        add_book(market, Book(command.instrument, product, last_day))
    refresh(market, product)


def define_spread(market: Market, command: commands.DefineSpread) -> None:
    near, far = legs = Legs(market.outright(command.near), market.outright(command.far))
    if book := market.books.get(command.instrument):
        require(book.legs == legs)
        return
    product = near.product
    require(command.instrument and far.product is product and not near.future)
    require(near.last_trading_day < far.last_trading_day)
    require(all(set(each.legs or ()) != {near, far} for each in product.spreads))
    add_book(market, Book(command.instrument, product, legs=legs))
    refresh(market, product)


def define_series(market: Market, command: commands.DefineSeries) -> None:
    product, future = market.product(command.product), market.outright(command.future)
    require(not future.future and not product.outrights)
    require(all(each.margined_in is future.product for each in product.series[:1]))
    for name, right in command.rights.items():
        require(name and name not in market.books and right in ("C", "P"))
    for name, right in command.rights.items():
        book = Book(name, product)
        book.future, book.is_call, book.day_ended = future, right == "C", future.day_ended
        add_book(market, book)
    refresh(market, product)


def add_book(market: Market, book: Book) -> None:
    market.books[book.name] = book
    book.product.add(book)


def define_member(market: Market, terms: commands.DefineMember) -> None:
    require(terms.member and terms.clearing_member)
    member = market.members.setdefault(terms.member, Member(terms))
    changes_clearer = terms.clearing_member != member.terms.clearing_member
    member.terms = terms
    if changes_clearer:
        recount(market, user_net_lots(market))


def set_blocked(market: Market, command: commands.SetBlocked) -> None:
    market.member(command.member).blocked = command.blocked


def set_reduce_only(market: Market, command: commands.SetReduceOnly) -> None:
    market.member(command.member).reduce_only = command.reduce_only


def change_position(market: Market, command: commands.SetPosition | commands.MovePosition) -> None:
    member, book = market.member(command.member), market.outright(command.instrument)
    positions = member.accounts.setdefault(command.account, {})
    held_lots = positions.get(book.name, 0)
    added_lots = command.lots - (held_lots if isinstance(command, commands.SetPosition) else 0)
    positions[book.name] = held_lots + added_lots
    for exposure in member_exposures(book.product, member):
        exposure.net_lots += added_lots
    for user in member.users_of(command.account):
        user_exposure(book.product, member, user).net_lots += added_lots
    hold_lots(market, member, command.account, book, added_lots)


def set_limits(market: Market, limits: commands.SetLimits) -> None:
    product = market.product(limits.product)
    require(limits.level in LEVELS and (limits.level == GLOBAL) != bool(limits.owner))
    require(all(value >= 0 for value in limits if isinstance(value, int)))
    product.limits[limits.level, limits.owner] = limits
    apply_limits(product)


def set_usd_rate(market: Market, command: commands.SetUsdRate) -> None:
    product = market.product(command.product)
    require(command.usd_rate is None or _POSITIVE_DECIMAL.fullmatch(command.usd_rate))
    product.usd_rate = command.usd_rate
    apply_limits(product)


def set_reference(market: Market, command: commands.SetReference) -> None:
    book = market.outright(command.instrument)
    require(abs(command.price_ticks or 0) <= MAX_PRICE_TICKS)
    book.own_reference_ticks = command.price_ticks
    refresh(market, book.product)


def set_series_references(market: Market, command: commands.SetSeriesReferences) -> None:
    product = market.product(command.product)
    for name, ticks in command.ticks.items():
        require(market.book(name).future and market.books[name].product is product)
        require(ticks is None or (type(ticks) is int and 0 <= ticks <= MAX_PRICE_TICKS))
    for name, ticks in command.ticks.items():
        market.books[name].own_reference_ticks = ticks
    refresh(market, product)


def widen_band(market: Market, command: commands.WidenBand) -> None:
    book = market.book(command.instrument)
    extras = command.extra_static_ticks, command.extra_dynamic_ticks
    require(all(0 <= ticks <= MAX_PRICE_TICKS for ticks in extras))
    # Such a spread's band comes from its legs, so they are what to widen.
    require(not (book.legs and book.product.buys_near))
    book.extra_static_ticks, book.extra_dynamic_ticks = extras
    refresh(market, book.product)


def restate_prices(market: Market, command: commands.RestatePrices) -> None:
    book = market.outright(command.instrument)
    for name in command._fields[2:]:
        setattr(book.statistics, name, getattr(command, name))
    refresh(market, book.product)
