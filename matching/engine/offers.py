"""What an incoming order can trade with: real orders, and those that two real orders imply."""

from collections.abc import Iterator, Sequence

from matching.engine.books import Book
from matching.engine.queues import Ladder, Order

# Two ladders whose orders, one from each, imply an order in a third book. Its rank is the sum of
# theirs: a near bid of 100 and a far offer of 103 (rank -103) are a spread bid of -3.
Route = tuple[Ladder, Ladder]
# A rank, and the one real order or the two that stand behind it.
Offer = tuple[int, tuple[Order, ...]]


def routes_into(book: Book, side: int) -> list[Route]:
    """Where implied orders on this side of the book come from. No two routes share a ladder."""
    routes = []
    for spread in book.product.spreads:
        if spread.legs and not spread.refusal and book.product.buys_near:
            near, far = spread.legs
            if book is spread:
                routes.append((near.sides[side], far.sides[-side]))
            elif book is near:
                routes.append((spread.sides[side], far.sides[side]))
            elif book is far:
                routes.append((spread.sides[-side], near.sides[side]))
    return routes


def best_offer(real: Ladder, routes: Sequence[Route]) -> Offer | None:
    best: Offer | None = (real.ranks[-1], (real.first(),)) if real.ranks else None
    for one, other in routes:
        if one.ranks and other.ranks:
            implied = one.ranks[-1] + other.ranks[-1], (one.first(), other.first())
            if best is None or _priority(implied) > _priority(best):
                best = implied
    return best


def is_self_trade(order: Order, makers: Sequence[Order]) -> bool:
    """Whether the order would meet its own account, for a member that chose to prevent it."""
    desk = order.desk
    return desk.member.terms.prevents_self_trade and any(
        # In an outright, an implied order's other party is the spread order.
        maker.desk.positions is desk.positions
        and (len(makers) == 1 or bool(order.desk.book.legs or maker.desk.book.legs))
        for maker in makers
    )


def can_fill(order: Order, worst_rank: int, routes: Sequence[Route], sequence: int) -> bool:
    """Rehearses the whole sweep on copies: refills and self-trades depend on its exact course."""
    wanted_lots = order.open_lots
    real = order.desk.book.sides[-order.side].scratch_copy(wanted_lots)
    routes = [(one.scratch_copy(wanted_lots), two.scratch_copy(wanted_lots)) for one, two in routes]
    while wanted_lots:
        offer = best_offer(real, routes)
        if offer is None or offer[0] < worst_rank or is_self_trade(order, offer[1]):
            return False
        lots = min(wanted_lots, *(maker.visible_lots for maker in offer[1]))
        wanted_lots -= lots
        for maker in offer[1]:
            sequence += 1
            if maker.ladder is not None:
                maker.ladder.take(maker, lots, sequence)
    return True


def implied_levels(route: Route) -> Iterator[tuple[int, int]]:
    """The ranks and lots that the route's visible lots imply, best first. A rank can repeat."""
    others = route[1].visible_levels()
    other_rank = other_lots = 0
    for rank, lots in route[0].visible_levels():
        while lots:
            if not other_lots:
                other_rank, other_lots = next(others, (0, 0))
                if not other_lots:
                    return
            paired_lots = min(lots, other_lots)
            yield rank + other_rank, paired_lots
            lots -= paired_lots
            other_lots -= paired_lots


def _priority(offer: Offer) -> tuple[int, int]:
    rank, makers = offer
    return rank, -max(maker.sequence for maker in makers)
