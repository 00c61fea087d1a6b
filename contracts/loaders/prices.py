"""`load prices`, `load quotes`, `load base-prices` and `load volatilities`."""

from dataclasses import replace

from contracts.days import current_day
from contracts.loaders.figures import store_figures
from contracts.loaders.instrument_codes import Naming
from contracts.market_data import OPTION_EXPIRES, MarketDataEntry
from core.audit_log import Stamp
from core.files.forms import Reported
from core.files.reader import Row, Table
from core.files.spec import BY_ROW, Column, Type
from core.loading import Effect, Loader, Outcome
from core.refusals import Refusal

_DATE, _INSTRUMENT = Column("date", Type.DATE), Column("instrument", Type.CODE)
_PRICE = Column("price", Type.NUMBER, currency=BY_ROW)
# `report prices` has no reason. Its method stands in for one.
_REPORTED = Reported(
    ("reason",),
    (Column("method", Type.TEXT), Column("open_interest", Type.TEXT)),
    words="Reported as",
    figure="price",
)
# The page of settlement prices exports a price as it was settled, and its correction beside it.
_EXPORTED = replace(
    _REPORTED,
    parts=(*_REPORTED.parts, Column("corrected_price", Type.NUMBER)),
    corrected="corrected_price",
)


def _store_prices(table: Table, stamp: Stamp, correction: str = "") -> Outcome:
    def store(entry: MarketDataEntry, row: Row) -> Effect:
        said = {"day": row["date"], "name": row["instrument"], "price": row["price"]}
        is_reported = row["reason"].startswith(_REPORTED.words)
        if is_reported and entry.is_settled_at(**said):
            return Effect.UNCHANGED
        try:
            return entry.price(**said, reason=row["reason"])
        except Refusal as refusal:
            # A report has the final prices of options, which follow from their future's.
            if is_reported and refusal.code == OPTION_EXPIRES:
                return Effect.UNCHANGED
            raise

    key = ("date", "instrument")
    return store_figures(table, stamp, store, key=key, even_settled=bool(correction))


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


def _store_volatilities(table: Table, stamp: Stamp) -> Outcome:
    return store_figures(
        table,
        stamp,
        lambda entry, row: entry.volatility(
            day=row["date"], name=row["instrument"], volatility=row["volatility"], rate=row["rate"]
        ),
        key=("date", "instrument"),
    )


PRICES = Loader(
    [
        _DATE,
        _INSTRUMENT,
        _PRICE,
        Column("reason", Type.TEXT, max_length=500, forms=(_EXPORTED, _REPORTED)),
    ],
    _store_prices,
    correct=_store_prices,
    amender=Naming,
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
    amender=Naming,
)
BASE_PRICES = Loader([_INSTRUMENT, _PRICE], _store_base_prices, amender=Naming)
VOLATILITIES = Loader(
    [
        _DATE,
        _INSTRUMENT,
        Column("volatility", Type.NUMBER, is_percent=True, aliases=("vol", "implied_volatility")),
        Column("rate", Type.NUMBER, optional=True, is_percent=True, aliases=("interest_rate",)),
    ],
    _store_volatilities,
    amender=Naming,
)
