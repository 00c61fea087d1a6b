"""Reading a price history as data vendors publish it."""

from itertools import islice
from pathlib import Path

from contracts.models import Product
from core.audit_log import Stamp
from core.files.header import listed
from core.files.problems import Problems, quoted
from core.files.spec import Column, ReadOptions, Type
from core.refusals import BadLines, Refusal
from margin.adequacy.histories import MOST_PRICES, PastPrice, store_history
from margin.models import PriceHistory

DATE_ORDERS = ("day-first", "month-first")
_DATE = Column("date", Type.DATE, aliases=("day", "trade date"))
_CONTRACT = Column("contract", Type.CODE, optional=True, aliases=("instrument",), max_length=30)
# The first of these that a file has is its price.
_PRICE_TITLES = ("settlement price", "settlement", "settle", "price", "close", "last")
_NO_PRICE = tuple(map(quoted, ("null", "n/a", "#n/a", "na", "nan", ".", "-")))


class _SparingGaps(Problems):
    """Vendors fill a day with no price with a word. The row is left out, and is no fault."""

    def add(self, line: int, column: str, cause: str) -> None:
        if column != "price" or not cause.lower().startswith(_NO_PRICE):
            super().add(line, column, cause)


def store_history_file(
    *,
    product: Product,
    path: Path,
    options: ReadOptions,
    stamp: Stamp,
    warnings: list[str] | None = None,
) -> PriceHistory:
    """It adds the reader's warnings to `warnings`."""
    # Only now, as it brings libraries that take long to load.
    from core.files.reader import open_table

    with open_table(path, [_DATE, _CONTRACT], options) as table:
        title = _price_title(path.name, table._grid.header.ignored)
    price = Column("price", Type.NUMBER, blank=True, aliases=(title,))
    with open_table(path, [_DATE, _CONTRACT, price], options) as table:
        table.problems = _SparingGaps(path.name)
        priced = (row for row in table.rows() if row["price"] is not None)
        rows = list(islice(priced, MOST_PRICES + 1))
        table.problems.raise_if_any()
        if warnings is not None:
            warnings += [note for note in table.notes if note.startswith("Warning")]
        prices = [PastPrice(row["date"], row["price"], row["contract"] or "") for row in rows]
        try:
            return store_history(product=product, prices=prices, source=path.name, stamp=stamp)
        except BadLines as bad:
            for index, fault in bad.faults.items():
                table.problems.add(rows[index].line, fault.field, fault.message)
            table.problems.raise_if_any()
            raise


def _price_title(name: str, titles: list[str]) -> str:
    """A usual title or else, as in a series named for what it measures, the only one."""
    by_words = {title.casefold().replace("_", " "): title for title in titles}
    if usual := [by_words[words] for words in _PRICE_TITLES if words in by_words]:
        return usual[0]
    if len(titles) == 1:
        return titles[0]
    message = f"{name} has no column called price, settle or close."
    raise Refusal("missing_columns", message, [f"it has {listed(titles)}"] if titles else [])
