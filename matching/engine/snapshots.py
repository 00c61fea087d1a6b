"""The whole market as data that `json` can write, and back. What can be derived is left out."""

from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from matching.engine.bands import set_band
from matching.engine.books import Book, Legs, Product, Statistics
from matching.engine.commands import (
    DefineMember,
    DefineProduct,
    NewOrder,
    SetLimits,
    SetMarginRates,
    SetScanRates,
)
from matching.engine.conditions import derive_conditions
from matching.engine.market import Market
from matching.engine.members import Member
from matching.engine.option_stakes import Risk
from matching.engine.protection import desk_of, recount, user_net_lots
from matching.engine.queues import Order, new_order
from matching.engine.settings import add_book
from matching.engine.stakes import Allowance

FORMAT = 1

_MARKET_FIELDS = ("time_us", "day", "state", "last_order_id", "last_trade_id", "last_sequence")
_PRODUCT_FIELDS = ("own_state", "usd_rate")
_BOOK_FIELDS = (
    "last_trading_day",
    "own_state",
    "own_reference_ticks",
    "settlement_ticks",
    "extra_static_ticks",
    "extra_dynamic_ticks",
    "day_ended",
)
_MEMBER_FIELDS = ("blocked", "reduce_only")
_ORDER_FIELDS = (
    "sequence",
    "price_ticks",
    "trigger_ticks",
    "open_lots",
    "filled_lots",
    "filled_value_ticks",
)


def take_snapshot(market: Market) -> dict[str, Any]:
    """Whatever has an order is a list, as a JSON store need not keep the order of keys."""
    return {
        "format": FORMAT,
        "market": _read(market, _MARKET_FIELDS),
        "products": [_product_data(product) for product in market.products.values()],
        "books": [_book_data(book) for book in market.books.values()],
        "members": [_member_data(member) for member in market.members.values()],
        "orders": [_order_data(order) for order in market.orders.values()],
        "client_order_ids": {
            user: dict(used) for user, used in market.client_order_ids.items() if used
        },
        "user_net_lots": [list(each) for each in user_net_lots(market)],
        "margin": _margin_data(market),
        "grants": [
            [code, user, sorted(accounts)]
            for code, member in market.members.items()
            for user, accounts in member.grants.items()
        ],
    }


def restore_snapshot(data: dict[str, Any]) -> Market:
    if data["format"] != FORMAT:
        raise ValueError(f"The snapshot has format {data['format']}; this engine reads {FORMAT}")
    market = Market()
    _write(market, _MARKET_FIELDS, data["market"])
    market.client_order_ids = {user: dict(used) for user, used in data["client_order_ids"].items()}
    for each in data["products"]:
        _restore_product(market, *each)
    for each in data["books"]:
        _restore_book(market, *each)
    for each in data["members"]:
        _restore_member(market, *each)
    if "margin" in data:  # Older snapshots have none.
        _restore_margin(market, **data["margin"])
    for code, user, accounts in data.get("grants", ()):
        market.members[code].grants[user] = frozenset(accounts)
    _restore_orders(market, data["orders"])
    recount(market, data["user_net_lots"])
    for product in market.products.values():
        derive_conditions(market, product)
        for book in product.outrights + product.series:
            set_band(book)
    return market


def _product_data(product: Product) -> list[Any]:
    limits = [list(each) for each in product.limits.values()]
    return [list(product.terms), limits, _read(product, _PRODUCT_FIELDS)]


def _restore_product(market: Market, terms: list[Any], limits: list[Any], own: list[Any]) -> None:
    product = Product(DefineProduct(*terms))
    _write(product, _PRODUCT_FIELDS, own)
    for each in (SetLimits(*fields) for fields in limits):
        product.limits[each.level, each.owner] = each
    market.products[product.terms.product] = product


def _book_data(book: Book) -> list[Any]:
    legs = [leg.name for leg in book.legs or ()]
    statistics = list(astuple(book.statistics))
    data = [book.name, book.product.terms.product, legs, statistics, _read(book, _BOOK_FIELDS)]
    if book.future:
        data.append([book.future.name, book.is_call, book.risk and book.risk.figures()])
    return data


def _restore_book(
    market: Market,
    name: str,
    symbol: str,
    legs: list[str],
    statistics: list[Any],
    own: list[Any],
    series: list[Any] | None = None,
) -> None:
    book = Book(name, market.products[symbol])
    book.legs = Legs(*(market.books[leg] for leg in legs)) if legs else None
    book.statistics = Statistics(*statistics)
    _write(book, _BOOK_FIELDS, own)
    if series:
        future, book.is_call, risk = series
        book.future, book.risk = market.books[future], risk and Risk.of(risk)
    add_book(market, book)


def _member_data(member: Member) -> list[Any]:
    accounts = {
        account: {instrument: lots for instrument, lots in positions.items() if lots}
        for account, positions in member.accounts.items()
        if any(positions.values())
    }
    return [list(member.terms), accounts, _read(member, _MEMBER_FIELDS)]


def _restore_member(
    market: Market, terms: list[Any], accounts: dict[str, dict[str, int]], own: list[Any]
) -> None:
    member = Member(DefineMember(*terms))
    member.accounts = {account: dict(positions) for account, positions in accounts.items()}
    _write(member, _MEMBER_FIELDS, own)
    market.members[member.terms.member] = member


def _margin_data(market: Market) -> dict[str, Any]:
    return {
        "rates": [list(product.margin) for product in market.products.values()],
        "tracked": {code: dict(each.tracked) for code, each in market.members.items()},
        "allowances": {
            name: [each.ceiling_cents, each.charged_cents]
            for name, each in market.allowances.items()
            if each.ceiling_cents is not None or each.charged_cents
        },
        "is_waived": market.is_margin_waived,
        "scans": [list(each.scan) for each in market.products.values() if each.scan.per_cent],
    }


def _restore_margin(
    market: Market,
    rates: list[Any],
    tracked: dict[str, dict[str, str]],
    allowances: dict[str, list[Any]],
    is_waived: bool,
    scans: Sequence[list[Any]] = (),
) -> None:
    for scan in (SetScanRates(*fields) for fields in scans):
        market.products[scan.product].scan = scan
    for each in (SetMarginRates(*fields) for fields in rates):
        market.products[each.product].margin = each
    for code, categories in tracked.items():
        market.members[code].tracked = dict(categories)
    market.allowances = {name: Allowance(*cents) for name, cents in allowances.items()}
    market.is_margin_waived = is_waived


def _order_data(order: Order) -> list[Any]:
    own = _read(order, _ORDER_FIELDS)
    return [order.id, list(order.request), order.lot_value_ticks, order.visible_lots, own]


def _restore_orders(market: Market, orders: list[Any]) -> None:
    queued = []
    for order_id, fields, lot_value_ticks, visible_lots, own in orders:
        request = NewOrder(*fields)
        desk = desk_of(market, request)
        market.orders[order_id] = order = new_order(order_id, request, desk, lot_value_ticks)
        _write(order, _ORDER_FIELDS, own)
        queued.append((order.sequence, visible_lots, order))
        if request.expires_at_us is not None:
            market.expiries.append((request.expires_at_us, order_id))
    market.expiries.sort()
    for sequence, visible_lots, order in sorted(queued):
        order.desk.book.queue(order, sequence)
        order.visible_lots = visible_lots


def _read(source: object, names: tuple[str, ...]) -> list[Any]:
    return [getattr(source, name) for name in names]


def _write(target: object, names: tuple[str, ...], values: list[Any]) -> None:
    for name, value in zip(names, values, strict=True):
        setattr(target, name, value)
