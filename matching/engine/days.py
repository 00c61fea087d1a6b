"""The commands that open, halt and close the market, and carry it over to the next day."""

from matching.engine.admission import is_iso_date
from matching.engine.books import Book, Product, Statistics
from matching.engine.commands import Close, Resume, SetState, Settle, StartDay
from matching.engine.conditions import refresh
from matching.engine.events import ClosingQuote
from matching.engine.margins import forget_idle_accounts
from matching.engine.market import Market, Rejection
from matching.engine.offers import is_self_trade
from matching.engine.orders import awaits_crossing
from matching.engine.protection import recount
from matching.engine.queues import Order
from matching.engine.settings import require
from matching.engine.trades import execute_at_close
from matching.engine.words import BUY, CLOSED, MAX_PRICE_TICKS, OVERNIGHT, PRE_OPEN, SELL, STATES


def set_state(market: Market, command: SetState) -> None:
    require(command.state in STATES)
    if command.instrument:
        market.book(command.instrument).own_state = command.state
    elif command.product:
        market.product(command.product).own_state = command.state
    else:
        market.state = command.state
    _refresh_all(market)


def close(market: Market, command: Close) -> None:
    if command.instrument:
        named = market.book(command.instrument)
        books = [book for book in _with_options(named.product) if named in (book, *book.rests_on())]
    elif command.product:
        books = _with_options(market.product(command.product))
    else:
        books = list(market.books.values())
        market.state = CLOSED
    _end_day(market, books)
    _refresh_all(market)


def resume(market: Market, command: Resume) -> None:
    require(all(book.settlement_ticks is None for book in market.books.values()))
    market.state = PRE_OPEN
    for book in market.books.values():
        book.day_ended = False
    _refresh_all(market)


def settle(market: Market, command: Settle) -> None:
    book = market.outright(command.instrument)
    require(abs(command.price_ticks) <= MAX_PRICE_TICKS)
    if not book.day_ended:
        raise Rejection("not_closed")
    book.settlement_ticks = command.price_ticks
    buys, sells = book.at_close[BUY], book.at_close[SELL]
    is_worthless = book.future is not None and command.price_ticks < 1
    while buys.ranks and sells.ranks and not is_worthless:
        buyer, seller = buys.first(), sells.first()
        if is_self_trade(buyer, [seller]):
            market.cancel(buyer if buyer.sequence > seller.sequence else seller, "self_trade")
        else:
            lots = min(buyer.open_lots, seller.open_lots)
            execute_at_close(market, buyer, seller, lots, command.price_ticks)
    for order in [*buys, *sells]:
        market.cancel(order, "not_crossed")


def start_day(market: Market, command: StartDay) -> None:
    """The day may stay empty in a market that has never had one. Then no date ever comes."""
    require(is_iso_date(command.day) or not command.day)
    if market.day and command.day <= market.day:
        raise Rejection("day_not_later")
    for instrument, ticks in command.reference_ticks.items():
        market.outright(instrument)
        require(abs(ticks) <= MAX_PRICE_TICKS)
    if market.day or market.last_order_id:
        _end_day(market, list(market.books.values()))
    market.day, market.state = command.day, PRE_OPEN
    for order in list(market.orders.values()):
        if reason := _missed_expiry(order, market.day):
            market.cancel(order, reason)
    _delist_expired(market)
    for book in market.books.values():
        book.own_reference_ticks = command.reference_ticks.get(book.name, book.settlement_ticks)
        book.settlement_ticks = None
        book.statistics = Statistics()
        book.extra_static_ticks = book.extra_dynamic_ticks = 0
        book.day_ended = False
    market.expiries.clear()
    market.client_order_ids = {
        user: {name: order_id for name, order_id in used.items() if order_id in market.orders}
        for user, used in market.client_order_ids.items()
    }
    forget_idle_accounts(market)
    recount(market, [])
    _refresh_all(market)


def _with_options(product: Product) -> list[Book]:
    return [book for each in (product, *product.options) for book in each.books()]


def _end_day(market: Market, books: list[Book]) -> None:
    for book in books:
        if not book.day_ended and not book.legs:
            market.events.append(ClosingQuote(book.name, *_quote(book, BUY), *_quote(book, SELL)))
        book.day_ended = True
    for order in list(market.orders.values()):
        if order.desk.book.day_ended and (reason := _expiry_at_close(order, market.day)):
            market.cancel(order, reason)


def _quote(book: Book, side: int) -> tuple[int | None, int]:
    return book.best_ticks(side), next(book.sides[side].visible_levels(), (0, 0))[1]


def _expiry_at_close(order: Order, day: str) -> str | None:
    request = order.request
    if awaits_crossing(order):
        return None
    if request.validity not in OVERNIGHT:
        return "day_ended"
    if order.desk.book.expires_on() <= day:
        return "instrument_expired"
    return "date_reached" if request.expires_on and request.expires_on <= day else None


def _missed_expiry(order: Order, new_day: str) -> str | None:
    """For want of a settlement price, or because its last day was not a trading day."""
    last_day = order.request.expires_on
    if awaits_crossing(order):
        return "not_crossed"
    if order.desk.book.expires_on() < new_day:
        return "instrument_expired"
    return "date_reached" if last_day and last_day < new_day else None


def _delist_expired(market: Market) -> None:
    expired = {name for name, book in market.books.items() if book.expires_on() < market.day}
    for name in expired:
        del market.books[name]
    for product in market.products.values():
        product.hold([book for book in product.books() if book.name not in expired])
    for member in market.members.values():
        for positions in member.accounts.values():
            for name in expired & positions.keys():
                del positions[name]


def _refresh_all(market: Market) -> None:
    for product in market.products.values():
        if not product.series:  # An option follows its future.
            refresh(market, product)
