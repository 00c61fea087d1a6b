"""Working orders that would not be accepted now, and their cancelling, newest first."""

from collections import Counter, defaultdict
from operator import attrgetter

from matching.engine.books import Book, Product
from matching.engine.commands import CancelOverLimit, CancelUnreducing
from matching.engine.hedges import cover_given_up, spare_lots
from matching.engine.market import Market
from matching.engine.orders import awaits_crossing
from matching.engine.queues import Order


def cancel_unreducing(market: Market, command: CancelUnreducing) -> None:
    for order in unreducing(market):
        market.cancel(order, "reduce_only")


def cancel_over_limit(market: Market, command: CancelOverLimit) -> None:
    """Each order is checked as if it were entered again, the oldest first."""
    staked = [
        (order, stake)
        for order in market.orders.values()
        if (stake := order.desk.stake) and not awaits_crossing(order)
    ]
    if command.allowance:
        # A member that may only reduce has its own rule.
        only = market.allowances.get(command.allowance)
        staked = [
            (order, stake)
            for order, stake in staked
            if any(each is only for each in stake.allowances) and not order.desk.member.reduce_only
        ]
    for order, stake in staked:
        stake.work(order.desk.book, order.side, -order.open_lots, order.lot_value_ticks)
    over = []
    for order, stake in staked:
        if stake.shortfall(order.desk.book, order.side, order.open_lots, order.lot_value_ticks):
            over.append((order, stake))
        else:
            stake.work(order.desk.book, order.side, order.open_lots, order.lot_value_ticks)
    for order, stake in reversed(over):
        # For the cancel to take off.
        stake.work(order.desk.book, order.side, order.open_lots, order.lot_value_ticks)
        market.cancel(order, "over_margin")


def unreducing(market: Market) -> list[Order]:
    """Of the members that may only reduce, newest first."""
    by_holding: dict[tuple[str, str, Product], list[Order]] = defaultdict(list)
    for order in market.orders.values():
        if order.desk.member.reduce_only and not awaits_crossing(order):
            request = order.request
            by_holding[request.member, request.account, order.desk.book.margined_in].append(order)
    found = [order for orders in by_holding.values() for order in _excess(orders)]
    return sorted(found, key=attrgetter("id"), reverse=True)


def _excess(orders: list[Order]) -> list[Order]:
    """One that could not pass even alone goes first, so that it costs no newer one its place."""
    excess, kept = list[Order](), list[Order]()
    for order in orders:
        (kept if _fits(order, _claim(order)) else excess).append(order)
    claimed: Counter[tuple[Book | None, int]] = Counter()
    for order in kept:
        claimed.update(_claim(order))
    for order in reversed(kept):
        if not _fits(order, claimed):
            claimed.subtract(_claim(order))
            excess.append(order)
    return excess


def _claim(order: Order) -> Counter[tuple[Book | None, int]]:
    """Lots by outright and side. Under None is the cover that it gives up."""
    book = order.desk.book
    claim = Counter[tuple[Book | None, int]]()
    for key in book.outright_sides(order.side):
        claim[key] = order.open_lots
    if cover := cover_given_up(book, order.side):
        claim[None, cover] = order.open_lots
    return claim


def _fits(order: Order, claimed: Counter[tuple[Book | None, int]]) -> bool:
    """It only closes lots, and none that hedge another month or an option."""
    positions, product = order.desk.positions, order.desk.book.margined_in
    return all(
        claimed[month, side]
        <= (-side * positions.get(month.name, 0) if month else spare_lots(positions, product, side))
        for month, side in _claim(order)
    )
