"""Works an admitted order: the sweep, what is left of it, and the stops that it fires."""

from heapq import heappop

from matching.engine.bands import enforce_band, enforce_bands, enforce_spread_bands, priced_band
from matching.engine.books import Book, Product
from matching.engine.events import Priced, Triggered
from matching.engine.market import Market
from matching.engine.offers import Route, best_offer, can_fill, is_self_trade, routes_into
from matching.engine.queues import Ladder, Order
from matching.engine.trades import execute
from matching.engine.words import (
    BUY,
    FILL_AND_KILL,
    FILL_OR_KILL,
    MARKET_ON_CLOSE,
    MARKET_TO_LIMIT,
    SELL,
)


def work(market: Market, order: Order) -> None:
    """Take an order that is in no queue, and all that follows from it, to the end."""
    book, side = order.desk.book, order.side
    if order.trigger_ticks is not None:
        last_ticks = book.statistics.last_ticks
        if last_ticks is None or side * last_ticks < side * order.trigger_ticks:
            _queue(market, order)
            return
        _fire(market, order)
    elif order.request.order_type == MARKET_ON_CLOSE:
        _queue(market, order)
        return
    else:
        _enter(market, order)
    finish(market, book.product, book if book.future else None)


def uncross(market: Market, product: Product) -> None:
    """Trade the spread orders that the legs moved through while the three books were unlinked."""
    for spread in product.spreads:
        for side in (BUY, SELL):
            _uncross_side(market, spread, side)
    finish(market, product)


def _uncross_side(market: Market, spread: Book, side: int) -> None:
    own, routes = spread.sides[side], routes_into(spread, -side)
    while own.ranks and (offer := best_offer(Ladder(), routes)):
        order, (rank, makers) = own.first(), offer
        if order.rank + rank < 0:
            return
        if is_self_trade(order, makers):
            market.cancel(order, "self_trade")
        else:
            lots = min(each.visible_lots for each in (order, *makers))
            execute(market, order, makers, lots, -side * rank)


def finish(market: Market, product: Product, series: Book | None = None) -> None:
    """Ends a command: the stops that it fired trade, and only then do the bands move."""
    while market.fired:
        _fire(market, heappop(market.fired)[1])
    if market.price_moved:
        market.price_moved = False
        if series:
            enforce_band(market, series)
        else:
            enforce_bands(market, product)
    elif product.has_spread_orders:
        enforce_spread_bands(market, product)


def _fire(market: Market, stop: Order) -> None:
    stop.trigger_ticks = None
    market.events.append(Triggered(stop.id, stop.request, stop.price_ticks, stop.open_lots))
    lower_ticks, upper_ticks = priced_band(stop.desk.book)
    if stop.price_ticks is None or lower_ticks <= stop.price_ticks <= upper_ticks:
        _enter(market, stop)
    else:
        market.cancel(stop, "outside_band")


def _enter(market: Market, order: Order) -> None:
    book, side, request = order.desk.book, order.side, order.request
    routes: list[Route] = []
    if book.legs or book.product.has_spread_orders:
        # A spread order inside its band implies no price that is too good for a leg's band, so
        # after this the sweep needs to mind only its own limit.
        enforce_spread_bands(market, book.product)
        routes = routes_into(book, -side)
    if order.price_ticks is None and request.order_type == MARKET_TO_LIMIT:
        _take_best_price(market, order, routes)
    worst_rank = _worst_rank(order)
    if request.validity == FILL_OR_KILL and not can_fill(
        order, worst_rank, routes, market.last_sequence
    ):
        market.cancel(order, "fill_or_kill")
    elif not _sweep(market, order, worst_rank, routes):
        market.cancel(order, "self_trade")
    elif order.open_lots:
        _leave_rest(market, order)


def _take_best_price(market: Market, order: Order, routes: list[Route]) -> None:
    offer = best_offer(order.desk.book.sides[-order.side], routes)
    if offer and offer[0] >= _worst_rank(order):
        order.price_ticks = -order.side * offer[0]
        market.events.append(Priced(order.id, order.request, order.price_ticks))


def _worst_rank(order: Order) -> int:
    """The lowest rank, on the other side, that the order may trade with."""
    if order.price_ticks is not None:
        return -order.side * order.price_ticks
    band = priced_band(order.desk.book)
    return -band.upper_ticks if order.side == BUY else band.lower_ticks


def _sweep(market: Market, order: Order, worst_rank: int, routes: list[Route]) -> bool:
    """False if it stopped short of trading with its own account."""
    opposite = order.desk.book.sides[-order.side]
    while order.open_lots and (offer := best_offer(opposite, routes)):
        rank, makers = offer
        if rank < worst_rank:
            break
        if is_self_trade(order, makers):
            return False
        lots = min(order.open_lots, makers[0].visible_lots, makers[-1].visible_lots)
        execute(market, order, makers, lots, -order.side * rank)
    return True


def _leave_rest(market: Market, order: Order) -> None:
    validity = order.request.validity
    if validity == FILL_OR_KILL:
        raise RuntimeError(f"Fill-or-kill order {order.id} filled only in part")
    if order.price_ticks is None:
        market.cancel(order, "no_liquidity")
    elif validity == FILL_AND_KILL:
        market.cancel(order, "fill_and_kill")
    else:
        _queue(market, order)


def _queue(market: Market, order: Order) -> None:
    market.last_sequence += 1
    order.desk.book.queue(order, market.last_sequence)
