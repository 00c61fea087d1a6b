"""Works out each book's state and reference price from the settings above and around it."""

from datetime import date

from matching.engine.bands import enforce_bands
from matching.engine.books import Book, Product
from matching.engine.events import StateChanged
from matching.engine.market import Market
from matching.engine.matcher import uncross
from matching.engine.words import CLOSED, OPEN, STATES


def refresh(market: Market, product: Product) -> None:
    """After any change to the product's terms, instruments, references or states."""
    derive_conditions(market, product)
    enforce_bands(market, product)
    uncross(market, product)
    for option in product.options:
        refresh(market, option)


def derive_conditions(market: Market, product: Product) -> None:
    for book in product.outrights:
        book.reference_ticks = _reference_ticks(book)
    for book in product.series:
        book.reference_ticks = book.own_reference_ticks
    for book in product.books():
        outrights = book.legs or (book,)
        states = [market.state, product.own_state, book.margined_in.own_state]
        for each in (book, *book.rests_on()):
            states += [each.own_state, CLOSED if each.day_ended else OPEN]
        state = max(states, key=STATES.index)
        if state != book.state:
            book.state = state
            market.events.append(StateChanged(book.name, state))
        if state != OPEN:
            book.refusal = f"market_{state}"
        elif any(each.reference_ticks is None for each in outrights):
            book.refusal = "no_reference_price"
        else:
            book.refusal = ""


def _reference_ticks(book: Book) -> int | None:
    """Its own, else that of the month nearest to it; of two as near, the earlier."""
    if book.own_reference_ticks is not None:
        return book.own_reference_ticks
    expiry = date.fromisoformat(book.last_trading_day)
    candidates = [
        (abs(date.fromisoformat(each.last_trading_day) - expiry), each.last_trading_day, ticks)
        for each in book.product.outrights
        if (ticks := each.own_reference_ticks) is not None
    ]
    return min(candidates)[2] if candidates else None
