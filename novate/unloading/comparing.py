"""The stored rows that say the same as a file's, however the file spells them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from django.db.models import F, QuerySet

from accounts.models import Asset, Category, CollateralDeposit
from accounts.models.collateral import DepositSource
from contracts.loaders.pairs import as_spot
from contracts.loaders.rates import rates_in
from core.files.reader import Row, Table
from core.loading import Matches, one_of
from core.refusals import Refusal
from margin.collateral.wires import has_reference
from novate.unloading.kinds import UNDOABLE

Fact = tuple[Any, ...]
_DEPOSIT = ("day", "clearing_member__code", "category", "asset", "amount", "source")


class _Shape(NamedTuple):
    """What a row of a file says, and the stored columns that hold the same."""

    facts: Callable[[Row], Iterable[Fact]]
    columns: tuple[Any, ...]


def _cells(*names: str) -> Callable[[Row], list[Fact]]:
    return lambda row: [tuple(row[name] for name in names)]


def _price(column: str) -> Any:
    return F(column) * F("instrument__product__tick")


def _quote(row: Row) -> Iterator[Fact]:
    lots = (row["bid_quantity"] or None, row["ask_quantity"] or None)
    yield row["date"], row["instrument"], row["bid"], row["ask"], *lots


def _spot(row: Row) -> list[Fact]:
    return _cells("as_of", "currency", "usd_rate")(as_spot(row))


def _rbi(row: Row) -> Iterator[Fact]:
    return ((row["date"], currency, rate) for _, currency, rate in rates_in(row))


def _deposit(row: Row) -> Iterator[Fact]:
    category = one_of(row["category"], Category.values, field="category")
    asset = one_of(row["asset"], Asset.values, field="asset")
    said = row["date"], row["clearing_member"], category, asset, row["amount"], DepositSource.FILE
    # A deposit is stored under the first spelling of its reference, or was loaded with none.
    stored = CollateralDeposit.objects.filter(**dict(zip(_DEPOSIT, said, strict=True)))
    named = stored.filter(has_reference("reference", row["reference"] or "")).last()
    yield *said, named.reference if named else ""


_NAME, _PRICE = "instrument__name", _price("price_ticks")
_SHAPES = {
    "prices": _Shape(
        _cells("date", "instrument", "price", "reason"), ("day", _NAME, _PRICE, "reason")
    ),
    "quotes": _Shape(
        _quote, ("day", _NAME, _price("bid_ticks"), _price("ask_ticks"), "bid_lots", "ask_lots")
    ),
    "base-prices": _Shape(_cells("instrument", "price"), (_NAME, _PRICE)),
    "volatilities": _Shape(
        _cells("date", "instrument", "volatility", "rate"), ("day", _NAME, "volatility", "rate")
    ),
    "spot": _Shape(_spot, ("as_of", "currency", "usd_rate")),
    "default-fund": _Shape(
        _cells("date", "clearing_member", "amount"),
        ("effective_from", "clearing_member__code", "amount_usd"),
    ),
    "rbi": _Shape(_rbi, ("day", "currency", "inr_rate")),
    "collateral": _Shape(_deposit, (*_DEPOSIT, "reference")),
}


def matches_of(kind: str, table: Table) -> Matches:
    """Reads the file. Call it in a transaction that is rolled back."""
    if kind == "trades":
        from clearing.loaders import match_trades  # Only now, as it loads pandas.

        return match_trades(table)
    if kind == "bank":
        from banking.statements.loader import stored_like

        return stored_like(table)
    facts: list[Fact] = []
    for row in table.rows():
        try:
            facts += _SHAPES[kind].facts(row)
        except Refusal as refusal:
            table.problems.add(row.line, refusal.field, refusal.message)
    stored = _stored(kind, set(facts), UNDOABLE[kind].rows.all())
    pairs = [(pk, row) for row, ids in enumerate(stored.values()) for pk in ids]
    ids, row_of = np.array(pairs, np.int64).reshape(-1, 2).T
    return Matches(ids, row_of, len(facts), unmatched=len(set(facts)) - len(stored))


def ids_that_count(kind: str, rows: Iterable[Row]) -> list[int]:
    """For the rows of a file that has just been loaded, the stored ones that now count."""
    facts = {fact for row in rows for fact in _SHAPES[kind].facts(row)}
    return [max(ids) for ids in _stored(kind, facts, UNDOABLE[kind].rows.standing()).values()]


def _stored(kind: str, facts: set[Fact], rows: QuerySet[Any]) -> dict[Fact, list[int]]:
    columns = _SHAPES[kind].columns
    near = rows.filter(**{f"{columns[0]}__in": {fact[0] for fact in facts}})
    found = defaultdict(list)
    for pk, *values in near.values_list("pk", *columns):
        if tuple(values) in facts:
            found[tuple(values)].append(pk)
    return found
