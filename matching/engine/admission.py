"""The checks that an order passes before it may work. Each raises `Rejection`."""

from datetime import date

from matching.engine.bands import priced_band
from matching.engine.books import Book
from matching.engine.commands import Amend, NewOrder
from matching.engine.hedges import cover_given_up, covers
from matching.engine.market import Market, Rejection
from matching.engine.members import Desk
from matching.engine.protection import check_limits
from matching.engine.queues import Order
from matching.engine.words import (
    BUY,
    DAY,
    GOOD_TILL_DATE,
    GOOD_TILL_TIME,
    LIMIT,
    MARKET_ON_CLOSE,
    MARKET_TO_LIMIT,
    MAX_PRICE_TICKS,
    ORDER_TYPES,
    OVERNIGHT,
    STOP,
    VALIDITIES,
)


def check_terms(market: Market, book: Book, request: NewOrder) -> None:
    """That the type, validity, prices, display size and expiry make sense together."""
    order_type, validity = request.order_type, request.validity
    if order_type not in ORDER_TYPES or (order_type == MARKET_ON_CLOSE and book.legs):
        raise Rejection("invalid_type")
    if (
        validity not in VALIDITIES
        or (order_type == MARKET_ON_CLOSE and validity != DAY)
        or (validity in OVERNIGHT and book.legs and not book.product.buys_near)
    ):
        raise Rejection("invalid_validity")
    has_price = request.price_ticks is not None
    if order_type == LIMIT and not has_price:
        raise Rejection("price_required")
    if has_price and order_type not in (LIMIT, STOP):
        raise Rejection("price_not_allowed")
    if (order_type == STOP) != (request.trigger_ticks is not None):
        raise Rejection("trigger_required" if order_type == STOP else "trigger_not_allowed")
    can_rest = has_price or order_type == MARKET_TO_LIMIT
    if request.display_lots is not None and (request.display_lots < 1 or not can_rest):
        raise Rejection("invalid_display")
    _check_expiry(market, request)


def admit(
    desk: Desk,
    side: int,
    lots: int,
    price_ticks: int | None,
    trigger_ticks: int | None,
    replaced: Order | None = None,
) -> int:
    """What new and amended orders both pass. Returns one lot's value, for turnover limits."""
    member, book = desk.member, desk.book
    if member.blocked:
        raise Rejection("member_blocked")
    if lots < 1:
        raise Rejection("invalid_quantity")
    if lots > max_order_lots(desk):
        raise Rejection("max_order_size")
    if book.future and any(n is not None and n < 1 for n in (price_ticks, trigger_ticks)):
        raise Rejection("invalid_premium")
    if trigger_ticks is not None:
        if max(abs(trigger_ticks), abs(price_ticks or 0)) > MAX_PRICE_TICKS:
            raise Rejection("invalid_price")
    elif price_ticks is not None:
        band = priced_band(book)
        if not band.lower_ticks <= price_ticks <= band.upper_ticks:
            raise Rejection("outside_band")
    if member.reduce_only:
        _check_reduces(desk, book, side, lots, replaced)
    if book.legs:
        lot_value_ticks = sum(abs(leg.latest_ticks()) for leg in book.legs)
    elif price_ticks is not None:
        lot_value_ticks = abs(price_ticks)
    elif book.future and side == BUY and trigger_ticks is None:
        lot_value_ticks = _dearest_ticks(book, lots)
    else:
        lot_value_ticks = abs(book.latest_ticks() if trigger_ticks is None else trigger_ticks)
    book_price_ticks = price_ticks if trigger_ticks is None else None
    check_limits(desk, side, lots, lot_value_ticks, book_price_ticks, replaced)
    return lot_value_ticks


def max_order_lots(desk: Desk) -> int:
    terms = desk.book.product.terms
    most = terms.max_lots_bank if desk.member.terms.is_bank else terms.max_lots
    return min(most, terms.max_spread_lots or most) if desk.book.legs else most


def uncovers_a_spread(market: Market, command: NewOrder | Amend) -> bool:
    """Whether it could close lots that hedge another month or an option, and so raise margin."""
    if isinstance(command, NewOrder):
        request, lots, replaced = command, command.lots, None
    elif replaced := market.orders.get(command.order_id):
        request = replaced.request
        total_lots = command.total_lots
        lots = total_lots - replaced.filled_lots if total_lots else command.lots or 0
        if lots <= replaced.open_lots:
            return False
    else:
        return False
    book, member = market.books.get(request.instrument), market.members.get(request.member)
    if book is None or book.legs or member is None or not member.reduce_only:
        return False
    if not (cover := cover_given_up(book, request.side)):
        return False
    positions, sides = (
        member.accounts.get(request.account, {}),
        dict(covers(book.margined_in, cover)),
    )
    closable = {each: -side * positions.get(each.name, 0) for each, side in sides.items()}
    if closable[book] <= 0 or min(closable.values()) >= 0:
        return False
    working = (order for each, side in sides.items() for order in each.orders(side))
    own = (each for each in working if each.desk.positions is positions and each is not replaced)
    return lots + sum(order.open_lots for order in own) > sum(closable.values())


def is_iso_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def _dearest_ticks(series: Book, lots: int) -> int:
    """The most that a buy of so many lots at the market would pay for one."""
    ticks = series.latest_ticks()
    for rank, shown in series.asks.visible_levels():
        ticks, lots = -rank, lots - shown
        if lots <= 0:
            break
    return ticks


def _check_expiry(market: Market, request: NewOrder) -> None:
    day, time_us = request.expires_on, request.expires_at_us
    if (
        (request.validity == GOOD_TILL_DATE) != (day is not None)
        or (request.validity == GOOD_TILL_TIME) != (time_us is not None)
        or (day is not None and (not is_iso_date(day) or day < market.day))
        or (time_us is not None and time_us <= market.time_us)
    ):
        raise Rejection("invalid_expiry")


def _check_reduces(desk: Desk, book: Book, side: int, lots: int, replaced: Order | None) -> None:
    """Even if every working order of the account on that side filled too."""
    for outright, leg_side in book.outright_sides(side):
        room_lots = -leg_side * desk.positions.get(outright.name, 0) - lots
        if room_lots < 0 or room_lots < _working_lots(desk, outright, leg_side, replaced):
            raise Rejection("reduce_only")


def _working_lots(desk: Desk, outright: Book, leg_side: int, replaced: Order | None) -> int:
    return sum(
        order.open_lots
        for book in (outright, *outright.product.spreads)
        for side in book.sides
        if (outright, leg_side) in book.outright_sides(side)
        for order in book.orders(side)
        if order.desk.positions is desk.positions and order is not replaced
    )
