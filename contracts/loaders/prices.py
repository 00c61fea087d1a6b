"""`load prices`, `load quotes` and `load base-prices`."""

from contracts.days import current_day
from contracts.loaders.figures import store_figures
from core.audit_log import Stamp
from core.files.reader import Table
from core.files.spec import BY_ROW, Column, Type
from core.loading import Loader, Outcome

_DATE, _INSTRUMENT = Column("date", Type.DATE), Column("instrument", Type.CODE)
_PRICE = Column("price", Type.NUMBER, currency=BY_ROW)


def _store_prices(table: Table, stamp: Stamp, correction: str = "") -> Outcome:
    return store_figures(
        table,
        stamp,
        lambda entry, row: entry.price(
            day=row["date"], name=row["instrument"], price=row["price"], reason=row["reason"]
        ),
        key=("date", "instrument"),
        even_settled=bool(correction),
    )


def _store_quotes(table: Table, stamp: Stamp) -> Outcome:
    return store_figures(
        table,
        stamp,
        lambda entry, row: entry.quote(
            day=row["date"],
            name=row["instrument"],
            bid=row["bid"],
            bid_lots=row["bid_quantity"],
            ask=row["ask"],
            ask_lots=row["ask_quantity"],
        ),
        key=("date", "instrument"),
    )


def _store_base_prices(table: Table, stamp: Stamp) -> Outcome:
    today = current_day()
    return store_figures(
        table,
        stamp,
        lambda entry, row: entry.base_price(
            name=row["instrument"], price=row["price"], today=today
        ),
        key=("instrument",),
    )


PRICES = Loader(
    [_DATE, _INSTRUMENT, _PRICE, Column("reason", Type.TEXT, max_length=500)],
    _store_prices,
    correct=_store_prices,
)
QUOTES = Loader(
    [
        _DATE,
        _INSTRUMENT,
        Column("bid", Type.NUMBER, blank=True, currency=BY_ROW),
        Column("bid_quantity", Type.INTEGER, blank=True),
        Column("ask", Type.NUMBER, blank=True, currency=BY_ROW),
        Column("ask_quantity", Type.INTEGER, blank=True),
    ],
    _store_quotes,
)
BASE_PRICES = Loader([_INSTRUMENT, _PRICE], _store_base_prices)
