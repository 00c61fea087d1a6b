"""Price bands, and the cancelling of orders that they leave outside."""

from matching.engine.books import Band, Book, Product
from matching.engine.market import Market
from matching.engine.words import BASIS_POINTS, BUY, MAX_PRICE_TICKS, SELL


def band_of(book: Book) -> Band | None:
    """None while there is no reference price."""
    if not book.legs:
        if book.reference_ticks is None:
            return None
        if book.future is None:
            return Band(book.lower_ticks, book.upper_ticks)
        slack, least = slack_ticks(book.future), book.product.terms.step_ticks
        return Band(max(book.lower_ticks - slack, least), max(book.upper_ticks + slack, least))
    near, far = book.legs
    if near.reference_ticks is None or far.reference_ticks is None:
        return None
    if not book.product.buys_near:
        flat_ticks = book.product.terms.flat_spread_band_ticks
        width_ticks = _width_ticks(flat_ticks, book.extra_static_ticks)
        return Band(-width_ticks, width_ticks)
    return Band(
        _spread_edge_ticks(near, far, BUY, near.lower_ticks, far.upper_ticks),
        _spread_edge_ticks(near, far, SELL, near.upper_ticks, far.lower_ticks),
    )


def slack_ticks(future: Book) -> int:
    """How much wider the bands of options on it are, as no premium need move further than it has.

    It is the widest range today of any month, as an untraded one has moved too. No trade makes that
    less, so a trade in a future need not look at any option.
    """
    widest = 0
    for month in future.product.outrights:
        high, low, start = (
            month.statistics.high_ticks,
            month.statistics.low_ticks,
            month.reference_ticks,
        )
        if high is not None and low is not None and start is not None:
            widest = max(widest, max(high, start) - min(low, start))
    return widest + max(future.extra_static_ticks, future.extra_dynamic_ticks)


def priced_band(book: Book) -> Band:
    band = band_of(book)
    if band is None:
        raise RuntimeError(f"{book.name} is trading without a band")
    return band


def set_band(book: Book) -> None:
    """An outright's, after any change to its reference, its terms or its widening."""
    if book.reference_ticks is None:
        return
    terms = book.product.terms
    band_ticks = terms.static_band_ticks
    if terms.static_band_bps:
        steps = (
            abs(book.reference_ticks) * terms.static_band_bps // (BASIS_POINTS * terms.step_ticks)
        )
        band_ticks = min(max(steps, 1) * terms.step_ticks, band_ticks or MAX_PRICE_TICKS)
    static_ticks = _width_ticks(band_ticks, book.extra_static_ticks)
    book.static_lower_ticks = book.reference_ticks - static_ticks
    book.static_upper_ticks = book.reference_ticks + static_ticks
    book.dynamic_ticks = _width_ticks(terms.dynamic_band_ticks, book.extra_dynamic_ticks)
    # A corrected reference can leave the last price outside the static band.
    centre_ticks = min(max(book.latest_ticks(), book.static_lower_ticks), book.static_upper_ticks)
    _centre_band(book, centre_ticks)


def move_band(market: Market, book: Book, last_ticks: int) -> None:
    """An outright's, after a command that traded in it."""
    _centre_band(book, last_ticks)
    bids, asks = book.bids.ranks, book.asks.ranks
    if (bids and (bids[0] < book.lower_ticks or bids[-1] > book.upper_ticks)) or (
        asks and (-asks[0] > book.upper_ticks or -asks[-1] < book.lower_ticks)
    ):
        _cancel_outside(market, book)


def enforce_bands(market: Market, product: Product) -> None:
    """Work out all the product's bands again, and cancel the orders left outside."""
    for book in product.outrights + product.series:
        enforce_band(market, book)
    enforce_spread_bands(market, product)


def enforce_band(market: Market, book: Book) -> None:
    set_band(book)
    if book.bids.ranks or book.asks.ranks:
        _cancel_outside(market, book)


def enforce_spread_bands(market: Market, product: Product) -> None:
    product.has_spread_orders = False
    for book in product.spreads:
        if book.bids.ranks or book.asks.ranks:
            product.has_spread_orders = True
            _cancel_outside(market, book)


def _centre_band(book: Book, centre_ticks: int) -> None:
    book.lower_ticks = centre_ticks - book.dynamic_ticks
    book.upper_ticks = centre_ticks + book.dynamic_ticks
    if book.lower_ticks < book.static_lower_ticks:
        book.lower_ticks = book.static_lower_ticks
    if book.upper_ticks > book.static_upper_ticks:
        book.upper_ticks = book.static_upper_ticks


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


def _cancel_outside(market: Market, book: Book) -> None:
    # While a book is not open its prices may be half set, so orders meet the band when it opens.
    if book.refusal:
        return
    lower_ticks, upper_ticks = priced_band(book)
    for side, ladder in book.sides.items():
        ranks = ladder.ranks
        lowest, highest = (
            (lower_ticks, upper_ticks) if side == BUY else (-upper_ticks, -lower_ticks)
        )
        if ranks and (ranks[0] < lowest or ranks[-1] > highest):
            for rank in [rank for rank in reversed(ranks) if not lowest <= rank <= highest]:
                for order in list(ladder.level(rank)):
                    market.cancel(order, "outside_band")
