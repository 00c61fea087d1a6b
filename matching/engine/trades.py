"""Turns a match into trades in outrights, with their effects on orders, positions and prices."""

from collections.abc import Sequence
from heapq import heappush

from matching.engine.bands import priced_band
from matching.engine.books import Book, Legs
from matching.engine.events import Fill, Trade
from matching.engine.market import Market, quickly
from matching.engine.protection import flag_net_position
from matching.engine.queues import Order
from matching.engine.words import AT_CLOSE, BUY, NEITHER, REGULAR, SELL, SPREAD_LEG

# An order, and its report of the match.
Party = tuple[Order, Fill]


def execute(market: Market, taker: Order, makers: Sequence[Order], lots: int, ticks: int) -> None:
    """Trade with one real order or with the two behind an implied one, at a price in the taker's
    book.
    """
    book = taker.desk.book
    if len(makers) == 2:
        _execute_implied(market, taker, makers, lots, ticks)
    elif book.legs:
        _execute_spreads(market, book.legs, taker, makers[0], lots, ticks)
    else:
        _execute_outright(market, taker, makers[0], lots, ticks, REGULAR, taker.side)
    _record_price(market, book, lots, ticks)


def execute_at_close(market: Market, buyer: Order, seller: Order, lots: int, ticks: int) -> None:
    _execute_outright(market, buyer, seller, lots, ticks, AT_CLOSE, NEITHER)
    buyer.desk.book.statistics.volume_lots += lots


def _execute_outright(
    market: Market, one: Order, other: Order, lots: int, ticks: int, kind: str, aggressor: int
) -> None:
    buyer, seller = (one, other) if one.side == BUY else (other, one)
    buy, sell = _fill(market, buyer, lots, ticks), _fill(market, seller, lots, ticks)
    _publish(
        market, one.desk.book, buy, sell, lots, ticks, kind, aggressor, market.last_trade_id + 1
    )


def _execute_spreads(
    market: Market, legs: Legs, taker: Order, maker: Order, lots: int, ticks: int
) -> None:
    leg_prices = _leg_prices_ticks(legs, ticks)
    taking, making = _fill(market, taker, lots, ticks), _fill(market, maker, lots, ticks)
    match_id = market.last_trade_id + 1
    for (leg, side), leg_ticks in zip(
        taker.desk.book.outright_sides(taker.side), leg_prices, strict=True
    ):
        buy, sell = (taking, making) if side == BUY else (making, taking)
        _publish(market, leg, buy, sell, lots, leg_ticks, SPREAD_LEG, side, match_id)
        leg.statistics.volume_lots += lots


def _execute_implied(
    market: Market, taker: Order, makers: Sequence[Order], lots: int, ticks: int
) -> None:
    prices = {taker.desk.book: ticks} | {
        maker.desk.book: maker.side * maker.rank for maker in makers
    }
    parties = {
        order.desk.book: _fill(market, order, lots, prices[order.desk.book])
        for order in (taker, *makers)
    }
    spread = next(book for book in parties if book.legs)
    match_id = market.last_trade_id + 1
    for leg, spread_side in spread.outright_sides(parties[spread][0].side):
        buyer, seller = (spread, leg) if spread_side == BUY else (leg, spread)
        aggressor = {buyer: BUY, seller: SELL}.get(taker.desk.book, NEITHER)
        buy, sell = parties[buyer], parties[seller]
        _publish(market, leg, buy, sell, lots, prices[leg], REGULAR, aggressor, match_id)
    for maker in makers:
        _record_price(market, maker.desk.book, lots, prices[maker.desk.book])


def _leg_prices_ticks(legs: Legs, spread_ticks: int) -> tuple[int, int]:
    near, far = legs
    if not near.product.buys_near and near.reference_ticks is not None:
        return near.reference_ticks, near.reference_ticks + spread_ticks
    near_ticks = near.latest_ticks()
    if (bid_ticks := near.best_ticks(BUY)) is not None:
        near_ticks = max(near_ticks, bid_ticks)
    if (ask_ticks := near.best_ticks(SELL)) is not None:
        near_ticks = min(near_ticks, ask_ticks)
    near_band, far_band = priced_band(near), priced_band(far)
    lowest_ticks = max(near_band.lower_ticks, far_band.lower_ticks + spread_ticks)
    highest_ticks = min(near_band.upper_ticks, far_band.upper_ticks + spread_ticks)
    if lowest_ticks > highest_ticks:
        raise RuntimeError(f"No prices in {near.name} and {far.name} are {spread_ticks} apart")
    near_ticks = min(max(near_ticks, lowest_ticks), highest_ticks)
    return near_ticks, near_ticks - spread_ticks


def _fill(market: Market, order: Order, lots: int, ticks: int) -> Party:
    if order.ladder is None:
        order.open_lots -= lots
    else:
        market.last_sequence += 1
        order.ladder.take(order, lots, market.last_sequence)
    if not order.open_lots:
        del market.orders[order.id]
    order.filled_lots += lots
    order.filled_value_ticks += lots * ticks
    is_spread = order.desk.book.legs is not None
    order.desk.add_open(-lots, order.lot_value_ticks)
    if stake := order.desk.stake:
        stake.fill(order.desk.book, order.side, lots, order.lot_value_ticks)
        if order.desk.book.future and order.side == BUY:
            stake.pay(lots * ticks)
    if not is_spread:  # A spread's legs cancel out.
        for exposure in order.desk.nets:
            exposure.net_lots += lots * order.side
    fields = (
        order.id,
        order.request,
        order.open_lots,
        order.filled_lots,
        order.filled_value_ticks,
        ticks if is_spread else None,
    )
    return order, quickly(Fill, fields)


def _publish(
    market: Market,
    book: Book,
    buy: Party,
    sell: Party,
    lots: int,
    ticks: int,
    kind: str,
    aggressor: int,
    match_id: int,
) -> None:
    (buyer, bought), (seller, sold), name = buy, sell, book.name
    market.last_trade_id = trade_id = market.last_trade_id + 1
    fields = (trade_id, match_id, market.time_us, name, lots, ticks, kind, aggressor, bought, sold)
    market.events.append(quickly(Trade, fields))
    for order, side in (buyer, BUY), (seller, SELL):
        positions = order.desk.positions
        positions[name] = positions.get(name, 0) + side * lots
        flag_net_position(market, order, side, ticks)


def fire_stops(market: Market, book: Book, ticks: int) -> None:
    for side, stops in book.stops.items():
        while stops.ranks and stops.ranks[-1] >= -side * ticks:
            stop = stops.first()
            stops.remove(stop)
            heappush(market.fired, (stop.sequence, stop))


def _record_price(market: Market, book: Book, lots: int, ticks: int) -> None:
    if ticks != book.statistics.last_ticks:
        market.price_moved = True
    book.statistics.record_price(lots, ticks)
    book.statistics.last_us = market.time_us
    fire_stops(market, book, ticks)
