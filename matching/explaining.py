"""The engine refuses with a code alone. This adds what a trader needs to put the order right."""

from collections.abc import Iterator
from contextlib import contextmanager

from accounts.models import Account
from contracts.days import current_day
from contracts.models import Instrument
from contracts.terms import terms_on
from core.refusals import Refusal
from matching import market_data
from matching.engine import words

_EXPIRIES = {
    words.GOOD_TILL_DATE: ("expires_on", "A GTD order needs a date, the open day or a later one."),
    words.GOOD_TILL_TIME: ("expires_at", "A GTT order needs a time that is not yet past."),
}


@contextmanager
def explaining(account: Account, instrument: Instrument, validity: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        better = explained(refusal, account, instrument, validity)
        if better is refusal:
            raise
        raise better from None


def explained(refusal: Refusal, account: Account, instrument: Instrument, validity: str) -> Refusal:
    more, product = "", instrument.product
    if refusal.code == "max_order_size" and (day := current_day()):
        terms = terms_on(product, day)
        most = terms.max_lots_bank if account.member.is_bank else terms.max_lots
        more = f"For {account.member.code} that is {most:,} lots."
        if instrument.is_spread and 0 < terms.max_spread_lots < most:
            more = f"For a spread that is {terms.max_spread_lots:,} lots."
    elif refusal.code == "outside_band":
        book = market_data.books([instrument.pk]).get(instrument.pk)
        if book and book.band:
            lower, upper = map(product.price, book.band)
            more = f"It is now {lower:f} to {upper:f}."
    elif refusal.code == "no_reference_price" and instrument.is_option:
        more = f"It opens once {instrument.underlying} has a price and staff enter its volatility."
    elif refusal.code == "invalid_expiry" and validity in _EXPIRIES:
        field, message = _EXPIRIES[validity]
        return Refusal(refusal.code, message, field=field)
    if not more:
        return refusal
    return Refusal(refusal.code, f"{refusal.message} {more}", field=refusal.field)
