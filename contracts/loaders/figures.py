"""What the loaders of prices, quotes and rates have in common."""

from collections.abc import Callable, Iterable, Sequence

from contracts.market_data import MarketDataEntry, entering_market_data
from contracts.models import Product
from contracts.names import parse_name
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.loading import Effect, Outcome, check_sign, store_rows


def store_figures(
    table: Table,
    stamp: Stamp,
    store: Callable[[MarketDataEntry, Row], Effect],
    *,
    key: Sequence[str],
    even_settled: bool = False,
    rows: Iterable[Row] | None = None,
) -> Outcome:
    """Store row after row, and warn of each doubted figure with its line."""

    def store_row(row: Row) -> Effect:
        entry.revisions.line = row.line
        if row.currencies and "instrument" in row.values:
            _check_signs(row)
        return store(entry, row)

    with entering_market_data(stamp, from_file=True, even_settled=even_settled) as entry:
        outcome = store_rows(table, store_row, key=key, rows=rows)
    outcome.notes += entry.warnings
    return outcome


def _check_signs(row: Row) -> None:
    if product := Product.objects.filter(symbol=parse_name(row["instrument"])[0]).first():
        for column, named in row.currencies.items():
            check_sign(named, product.price_currency, of=product, field=column)
