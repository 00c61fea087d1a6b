"""The commands that enter, amend and cancel orders."""

from heapq import heappop, heappush

from matching.engine.admission import admit, check_terms
from matching.engine.commands import Amend, Cancel, CancelAll, NewOrder
from matching.engine.events import Accepted, Amended, Duplicate
from matching.engine.margins import admit_options, check_margin
from matching.engine.market import Market, Rejection
from matching.engine.matcher import work
from matching.engine.members import Desk
from matching.engine.protection import desk_of
from matching.engine.queues import Order, new_order
from matching.engine.words import BUY, MARKET_ON_CLOSE, SELL


def enter_order(market: Market, request: NewOrder) -> Desk | None:
    """Returns the order's desk, unless the order is a repeat."""
    is_waived, market.is_margin_waived = market.is_margin_waived, False
    desk = desk_of(market, request)
    book, side, lots = desk.book, request.side, request.lots
    if request.client_order_id in desk.client_order_ids:
        market.events.append(Duplicate(desk.client_order_ids[request.client_order_id]))
        return None
    if book.refusal:
        raise Rejection(book.refusal)
    if side not in (BUY, SELL):
        raise Rejection("invalid_side")
    check_terms(market, book, request)
    lot_value_ticks = admit(desk, side, lots, request.price_ticks, request.trigger_ticks)
    if book.future:
        admit_options(market, desk, request.account)
    if not is_waived:
        check_margin(market, desk, side, lots, lot_value_ticks)

    market.last_order_id = order_id = market.last_order_id + 1
    market.orders[order_id] = order = new_order(order_id, request, desk, lot_value_ticks)
    if request.client_order_id:
        desk.client_order_ids[request.client_order_id] = order_id
    if request.expires_at_us is not None:
        heappush(market.expiries, (request.expires_at_us, order_id))
    desk.add_open(lots, lot_value_ticks)
    if desk.stake:
        desk.stake.work(book, side, lots, lot_value_ticks)
    market.events.append(Accepted(order_id, request))
    work(market, order)
    return desk


def amend_order(market: Market, command: Amend) -> None:
    order = market.orders.get(command.order_id)
    if order is None:
        raise Rejection("unknown_order")
    desk = order.desk
    if command.client_order_id in desk.client_order_ids:
        market.events.append(Duplicate(desk.client_order_ids[command.client_order_id]))
        return
    lots = _amended_lots(order, command)
    if command.total_lots is not None and lots <= 0:
        market.cancel(order, "requested")
        return
    price_ticks, trigger_ticks = _amended_prices(order, command)
    same_prices = (price_ticks, trigger_ticks) == (order.price_ticks, order.trigger_ticks)
    keeps_place = same_prices and 0 < lots <= order.open_lots
    lot_value_ticks = order.lot_value_ticks
    if not keeps_place:
        lot_value_ticks = admit(desk, order.side, lots, price_ticks, trigger_ticks, order)
        check_margin(market, desk, order.side, lots, lot_value_ticks, order)

    if command.client_order_id:
        desk.client_order_ids[command.client_order_id] = order.id
    desk.add_open(-order.open_lots, order.lot_value_ticks)
    desk.add_open(lots, lot_value_ticks)
    if desk.stake:
        desk.stake.work(desk.book, order.side, -order.open_lots, order.lot_value_ticks)
        desk.stake.work(desk.book, order.side, lots, lot_value_ticks)
    order.open_lots, order.lot_value_ticks = lots, lot_value_ticks
    order.price_ticks, order.trigger_ticks = price_ticks, trigger_ticks
    filled = order.filled_lots, order.filled_value_ticks
    market.events.append(
        Amended(order.id, order.request, price_ticks, trigger_ticks, lots, *filled, keeps_place)
    )
    if keeps_place:
        order.visible_lots = min(order.visible_lots, lots)
    elif order.ladder is not None:
        order.ladder.remove(order)
        work(market, order)


def cancel_order(market: Market, command: Cancel) -> None:
    order = market.orders.get(command.order_id)
    if order is None:
        raise Rejection("unknown_order")
    if command.by_staff:
        market.cancel(order, "by_staff")
    elif awaits_crossing(order):
        raise Rejection("market_closed")
    else:
        market.cancel(order, "requested")


def cancel_all(market: Market, command: CancelAll) -> None:
    if command.account and not command.member:
        raise Rejection("unknown_member")
    if command.member:
        market.member(command.member)
    if command.instrument:
        market.book(command.instrument)
    for order in list(market.orders.values()):
        request = order.request
        if (
            command.member in ("", request.member)
            and command.account in ("", request.account)
            and command.user in ("", request.user)
            and command.instrument in ("", request.instrument)
            and command.side in (None, order.side)
            and (command.by_staff or not awaits_crossing(order))
        ):
            market.cancel(order, "by_staff" if command.by_staff else "cancel_all")


def expire_timed_orders(market: Market) -> None:
    while market.expiries and market.expiries[0][0] <= market.time_us:
        if order := market.orders.get(heappop(market.expiries)[1]):
            market.cancel(order, "time_reached")


def awaits_crossing(order: Order) -> bool:
    """After the close the settlement price can be foreseen, so these orders are binding."""
    return order.desk.book.day_ended and order.request.order_type == MARKET_ON_CLOSE


def _amended_lots(order: Order, command: Amend) -> int:
    if command.total_lots is None:
        return order.open_lots if command.lots is None else command.lots
    if command.total_lots < 1 or command.lots is not None:
        raise Rejection("invalid_quantity")
    return command.total_lots - order.filled_lots


def _amended_prices(order: Order, command: Amend) -> tuple[int | None, int | None]:
    if order.desk.book.refusal:
        raise Rejection(order.desk.book.refusal)
    if command.price_ticks is not None and order.price_ticks is None:
        raise Rejection("price_not_allowed")
    if command.trigger_ticks is not None and order.trigger_ticks is None:
        raise Rejection("trigger_not_allowed")
    return (
        order.price_ticks if command.price_ticks is None else command.price_ticks,
        order.trigger_ticks if command.trigger_ticks is None else command.trigger_ticks,
    )
