"""Which of an account's lots can be closed without leaving others of the product uncovered.

Selling a future or a call gives up cover against a rise. Buying a future or selling a put gives up
cover against a fall. Buying an option gives up none, so some lots can always be closed.
"""

from collections.abc import Iterator, Mapping

from matching.engine.books import Book, Product
from matching.engine.words import BUY, NEITHER, SELL


def cover_given_up(book: Book, side: int) -> int:
    """Named by the side of the order in a future that does the same."""
    if book.future is None:
        return NEITHER if book.legs else side
    if side == BUY:
        return NEITHER
    return SELL if book.is_call else BUY


def covers(product: Product, cover: int) -> Iterator[tuple[Book, int]]:
    """Each book of a future and its options that can give this cover, and the side that ends it."""
    for month in product.outrights:
        yield month, cover
    for option in product.options:
        yield from ((each, SELL) for each in option.series if each.is_call == (cover == SELL))


def spare_lots(positions: Mapping[str, int], product: Product, cover: int) -> int:
    return sum(-side * positions.get(book.name, 0) for book, side in covers(product, cover))
