"""A quick way for the commonest commands: a plain limit order in an outright, and its cancel.

It rejects nothing. For a command that does not plainly pass every check it returns None, and the
command takes the full way. So the rules live elsewhere, and the events are the same either way.
"""

from matching.engine.admission import max_order_lots
from matching.engine.bands import enforce_spread_bands, move_band
from matching.engine.commands import Cancel, NewOrder
from matching.engine.events import Accepted, Cancelled, Event, Fill, Trade
from matching.engine.market import Market, quickly
from matching.engine.matcher import finish, work
from matching.engine.members import UNLIMITED
from matching.engine.orders import enter_order
from matching.engine.protection import BASIS_POINTS, flag_net_position
from matching.engine.queues import Ladder, Order
from matching.engine.trades import fire_stops
from matching.engine.words import BUY, DAY, GOOD_TILL_CANCEL, LIMIT, REGULAR, SELL


def enter_and_clear_desk(market: Market, request: NewOrder) -> None:
    """The full way. An order that passes it shows that its desk is free to trade."""
    desk = enter_order(market, request)
    if desk is None or desk.book.legs or desk.book.future or desk.member.reduce_only:
        return
    user = desk.user
    desk.max_lots = min(max_order_lots(desk), user.max_order_lots)
    desk.safe_ticks = basis_points = min(user.max_better_basis_points, user.max_worse_basis_points)
    if basis_points != UNLIMITED:
        # No order rests below the static band, so no best price makes the distance a greater share.
        desk.safe_ticks = max(desk.book.static_lower_ticks, 0) * basis_points // BASIS_POINTS
    market.cleared_desks[request.member, request.account, request.user, request.instrument] = desk


def enter_quickly(market: Market, request: NewOrder) -> list[Event] | None:
    """One long function, because each call would cost a twentieth of the whole."""
    (
        _,
        client_order_id,
        member,
        account,
        user,
        instrument,
        side,
        lots,
        ticks,
        order_type,
        validity,
        trigger_ticks,
        display_lots,
        expires_on,
        expires_at_us,
    ) = request
    desk = market.cleared_desks.get((member, account, user, instrument))
    if (
        desk is None
        or ticks is None
        or order_type != LIMIT
        or (validity != DAY and validity != GOOD_TILL_CANCEL)
        or trigger_ticks is not None
        or display_lots is not None
        or expires_on is not None
        or expires_at_us is not None
    ):
        return None
    book = desk.book
    if side == BUY:
        rank, own, opposite = ticks, book.bids, book.asks
    elif side == SELL:
        rank, own, opposite = -ticks, book.asks, book.bids
    else:
        return None
    value_ticks = lots * ticks
    through_ticks = rank + opposite.best_rank
    if (
        lots < 1
        or lots > desk.max_lots
        or lots > desk.spare_lots
        or ticks < 0
        or ticks < book.lower_ticks
        or ticks > book.upper_ticks
        or value_ticks > desk.user.max_order_value_ticks
        or value_ticks > desk.spare_value_ticks
        or through_ticks > desk.safe_ticks
        or own.best_rank - rank > desk.safe_ticks
    ):
        return None
    order_id, stake = market.last_order_id + 1, desk.stake
    if stake is not None and (
        client_order_id in desk.client_order_ids or not stake.take_on(book, side, lots)
    ):
        return None
    if client_order_id and desk.client_order_ids.setdefault(client_order_id, order_id) != order_id:
        return None

    market.last_order_id = order_id
    market.orders[order_id] = order = Order()
    order.id = order_id
    order.request = request
    order.desk = desk
    order.side = side
    order.open_lots = lots
    order.price_ticks = order.lot_value_ticks = ticks
    order.trigger_ticks = order.display_lots = order.ladder = None
    order.filled_lots = order.filled_value_ticks = 0
    desk.spare_lots -= lots
    desk.spare_value_ticks -= value_ticks
    events: list[Event] = [quickly(Accepted, (order_id, request))]
    if through_ticks < 0 and not book.product.has_spread_orders:
        market.last_sequence += 1
        own.add(order, rank, market.last_sequence)
        return events
    market.events = events
    if rank <= own.best_rank:
        # The best order on its side crosses no implied one, so neither does this.
        market.last_sequence += 1
        own.add(order, rank, market.last_sequence)
        enforce_spread_bands(market, book.product)
    elif book.product.has_spread_orders or desk.member.terms.prevents_self_trade:
        work(market, order)
    else:
        _sweep(market, order, rank, own, opposite)
    return events


def cancel_quickly(market: Market, command: Cancel) -> list[Event] | None:
    order = market.orders.get(command.order_id)
    if order is None or order.ladder is None or order.price_ticks is None or command.by_staff:
        return None
    order.ladder.remove(order)
    del market.orders[order.id]
    desk, lots = order.desk, order.open_lots
    desk.spare_lots += lots
    desk.spare_value_ticks += lots * order.lot_value_ticks
    if desk.stake is not None:
        desk.stake.work(desk.book, order.side, -lots, order.lot_value_ticks)
    fields = (
        order.id,
        order.request,
        order.price_ticks,
        lots,
        order.filled_lots,
        order.filled_value_ticks,
        "requested",
    )
    return [quickly(Cancelled, fields)]


def _sweep(market: Market, taker: Order, rank: int, own: Ladder, opposite: Ladder) -> None:
    """What `matcher.work` does, where the order meets at least one order, and only real ones."""
    book, side = taker.desk.book, taker.side
    name, time_us, ticks = book.name, market.time_us, 0
    while taker.open_lots and rank + opposite.best_rank >= 0:
        maker = opposite.levels[opposite.best_rank].behind
        ticks = -side * maker.rank
        lots = maker.visible_lots if maker.visible_lots < taker.open_lots else taker.open_lots
        taker.open_lots -= lots
        market.last_sequence += 1
        opposite.take(maker, lots, market.last_sequence)
        buyer, seller = (taker, maker) if side == BUY else (maker, taker)
        buy, buyer_is_over = _fill(market, buyer, name, lots, ticks)
        sell, seller_is_over = _fill(market, seller, name, lots, ticks)
        market.last_trade_id = trade_id = market.last_trade_id + 1
        fields = trade_id, trade_id, time_us, name, lots, ticks, REGULAR, side, buy, sell
        market.events.append(quickly(Trade, fields))
        if buyer_is_over or seller_is_over:
            flag_net_position(market, buyer, BUY, ticks)
            flag_net_position(market, seller, SELL, ticks)
        book.statistics.record_price(lots, ticks)
        if book.buy_stops.ranks or book.sell_stops.ranks:
            fire_stops(market, book, ticks)
    book.statistics.last_us = time_us
    if taker.open_lots:
        market.last_sequence += 1
        own.add(taker, rank, market.last_sequence)
    if market.fired:
        market.price_moved = True
        finish(market, book.product)
    else:
        move_band(market, book, ticks)


def _fill(market: Market, order: Order, name: str, lots: int, ticks: int) -> tuple[Fill, bool]:
    """Also says whether a net position went over a limit, which the other side may yet undo."""
    desk, signed_lots, open_lots = order.desk, lots * order.side, order.open_lots
    if not open_lots:
        del market.orders[order.id]
    order.filled_lots += lots
    order.filled_value_ticks += lots * ticks
    desk.spare_lots += lots
    desk.spare_value_ticks += lots * order.lot_value_ticks
    desk.positions[name] = desk.positions.get(name, 0) + signed_lots
    if desk.stake is not None:
        desk.stake.fill(desk.book, order.side, lots)
    is_over, size_ticks = False, abs(ticks)
    for total in desk.nets:
        total.net_lots = net_lots = total.net_lots + signed_lots
        if net_lots < 0:
            net_lots = -net_lots
        if net_lots > total.max_net_lots or net_lots * size_ticks > total.max_net_value_ticks:
            is_over = True
    fields = order.id, order.request, open_lots, order.filled_lots, order.filled_value_ticks, None
    return quickly(Fill, fields), is_over
