"""Price bands, and the cancelling of orders that they leave outside."""

from matching.engine.books import Band, Book, Product
from matching.engine.market import Market
from matching.engine.words import BUY, MAX_PRICE_TICKS, SELL


def band_of(book: Book) -> Band | None:
    """None while there is no reference price."""
    if not book.legs:
        return book.band
    near, far = book.legs
    if near.band is None or far.band is None:
        return None
    if not book.product.buys_near:
        flat_ticks = book.product.terms.flat_spread_band_ticks
        width_ticks = _width_ticks(flat_ticks, book.extra_static_ticks)
        return Band(-width_ticks, width_ticks)
    return Band(
        _spread_edge_ticks(near, far, BUY, near.band.lower_ticks, far.band.upper_ticks),
        _spread_edge_ticks(near, far, SELL, near.band.upper_ticks, far.band.lower_ticks),
    )


def priced_band(book: Book) -> Band:
    band = band_of(book)
    if band is None:
        raise RuntimeError(f"{book.name} is trading without a band")
    return band


def enforce_bands(market: Market, product: Product) -> None:
    """Work out the product's bands again, and cancel the orders left outside."""
    for book in product.outrights:
        book.band = outright_band(book)
        _cancel_outside(market, book, book.band)
    enforce_spread_bands(market, product)


def enforce_spread_bands(market: Market, product: Product) -> None:
    for book in product.spreads:
        if book.sides[BUY].ranks or book.sides[SELL].ranks:
            _cancel_outside(market, book, band_of(book))


def outright_band(book: Book) -> Band | None:
    reference_ticks, terms = book.reference_ticks, book.product.terms
    if reference_ticks is None:
        return None
    static_ticks = _width_ticks(terms.static_band_ticks, book.extra_static_ticks)
    dynamic_ticks = _width_ticks(terms.dynamic_band_ticks, book.extra_dynamic_ticks)
    lower_ticks, upper_ticks = reference_ticks - static_ticks, reference_ticks + static_ticks
    # A corrected reference can leave the last price outside the static band.
    centre_ticks = min(max(book.latest_ticks(), lower_ticks), upper_ticks)
    return Band(
        max(lower_ticks, centre_ticks - dynamic_ticks),
        min(upper_ticks, centre_ticks + dynamic_ticks),
    )


def _width_ticks(band_ticks: int, extra_ticks: int) -> int:
    return band_ticks + extra_ticks if band_ticks else MAX_PRICE_TICKS


def _spread_edge_ticks(
    near: Book, far: Book, near_side: int, near_edge_ticks: int, far_edge_ticks: int
) -> int:
    """The contraction table: where only one leg has the order that would make an implied spread
    price, that order's price stands in for the edge of its leg's band.
    """
    near_ticks, far_ticks = near.best_ticks(near_side), far.best_ticks(-near_side)
    if near_ticks is not None and far_ticks is None:
        return near_ticks - far_edge_ticks
    if far_ticks is not None and near_ticks is None:
        return near_edge_ticks - far_ticks
    return near_edge_ticks - far_edge_ticks


def _cancel_outside(market: Market, book: Book, band: Band | None) -> None:
    # While a book is not open its prices may be half set, so orders meet the band when it opens.
    if band is None or book.refusal:
        return
    lower_ticks, upper_ticks = band
    for side, ladder in book.sides.items():
        ranks = ladder.ranks
        lowest, highest = (
            (lower_ticks, upper_ticks) if side == BUY else (-upper_ticks, -lower_ticks)
        )
        if ranks and (ranks[0] < lowest or ranks[-1] > highest):
            for rank in [rank for rank in reversed(ranks) if not lowest <= rank <= highest]:
                for order in list(ladder.levels[rank].values()):
                    market.cancel(order, "outside_band")
