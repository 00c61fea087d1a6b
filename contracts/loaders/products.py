"""`load products` and `load instruments`."""

from datetime import date

from contracts.instruments import early_end_notes, list_by_name, move_last_day
from contracts.listings import Listings
from contracts.loaders.instrument_codes import Naming
from contracts.models import Product
from contracts.names import parse_name
from contracts.product_changes import changing_products
from contracts.terms import AMOUNT_TERMS, COUNT_TERMS, PHRASE_TERMS
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.files.spec import BY_ROW, Column, Lookalike, Type
from core.loading import Effect, Loader, Outcome, check_sign, store_rows
from core.refusals import Refusal

_VALUE_TYPES = {
    **dict.fromkeys(("name", "class", "size", "quote", "assumed", *PHRASE_TERMS), Type.TEXT),
    **dict.fromkeys(("currency", "underlying"), Type.CODE),
    **dict.fromkeys(("tick", "tick_value", "final_tick", *AMOUNT_TERMS), Type.NUMBER),
    **dict.fromkeys(COUNT_TERMS, Type.INTEGER),
    **dict.fromkeys(("launched_on", "first_expiry_from"), Type.DATE),
}
_CURRENCIES = {
    name: "USD" if name.endswith("_fee") else BY_ROW
    for name, kind in _VALUE_TYPES.items()
    if kind is Type.NUMBER and name != "static_band_percent"
}


def store_products(table: Table, stamp: Stamp, *, may_set_margin: bool = True) -> Outcome:
    def store(row: Row) -> Effect:
        effect = changes.define(
            symbol=row["symbol"],
            effective_from=row["effective_from"],
            values={name: row[name] for name in _VALUE_TYPES},
        )
        for column, named in row.currencies.items():
            if _CURRENCIES.get(column) == BY_ROW:
                product = Product.objects.get(symbol=row["symbol"])
                is_paid = column in ("tick_value", "initial_margin")
                currency = product.currency if is_paid else product.price_currency
                check_sign(named, currency, of=f"{product}'s {column}", field=column)
        return effect

    # Each change is measured against the terms before it.
    rows = sorted(table.rows(), key=lambda row: row["effective_from"] or date.min)
    with changing_products(stamp, may_set_margin=may_set_margin) as changes:
        outcome = store_rows(table, store, key=("effective_from", "symbol"), rows=rows)
    outcome.notes += changes.notes
    return outcome


def _store_instruments(table: Table, stamp: Stamp) -> Outcome:
    listings = Listings()
    expiries_named: dict[tuple[str, int, int], tuple[date, int]] = {}
    notes: list[str] = []

    def store(row: Row) -> Effect:
        name = row["instrument"]
        symbol, expiries = parse_name(name)
        for expiry in expiries:
            month = symbol, expiry.year, expiry.month
            other, line = expiries_named.setdefault(month, (expiry, row.line))
            if other != expiry:
                message = f"line {line} gives {symbol} another expiry in the same month, {other}"
                raise Refusal("two_expiries", message)
        effect = list_by_name(name=name, listings=listings, stamp=stamp)
        if day := row["last_trading_day"]:
            moved = move_last_day(name=name, day=day, listings=listings, stamp=stamp)
            return moved if effect is Effect.UNCHANGED else effect
        if effect is Effect.ADDED:
            notes.extend(early_end_notes(name, listings))
        return effect

    outcome = store_rows(table, store, key=("instrument",))
    outcome.notes += notes
    return outcome


_UNDATED_EXPORT = Lookalike(
    ("asset_class", "tick_value", "initial_margin", "trade_fee", "sca_fee", "delivery"),
    "is an export of one day's terms that does not say which day, so it would change the terms "
    "from the start. Export it again, or give effective_from with --set",
)
PRODUCTS = Loader(
    [
        Column("symbol", Type.CODE),
        Column("effective_from", Type.DATE, optional=True, lookalikes=(_UNDATED_EXPORT,)),
        *(
            Column(name, kind, optional=True, currency=_CURRENCIES.get(name))
            for name, kind in _VALUE_TYPES.items()
        ),
    ],
    store_products,
)
INSTRUMENTS = Loader(
    [Column("instrument", Type.CODE), Column("last_trading_day", Type.DATE, optional=True)],
    _store_instruments,
    amender=Naming,
)
