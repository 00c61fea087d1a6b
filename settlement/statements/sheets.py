"""A statement as CSV and as xlsx."""

from collections.abc import Iterator
from itertools import chain
from operator import itemgetter
from typing import IO

from core import exports
from core.exports import Cell, Sheet
from core.money import from_cents
from settlement.statements import adjustments, moves
from settlement.statements.position_rows import Holding
from settlement.statements.statement import Statement

_HEADING = ("date", "value_date", "clearing_member", "category")
_CASH = ("variation_usd", "fees_usd", "net_usd")
_DETAIL = (
    *("member", "account", "account_name", "instrument", "quantity", "price"),
    *("currency", "variation", "usd_rate", "trade_fee_usd", "clearing_fee_usd", "sca_fee_usd"),
)


def write_xlsx(statement: Statement, stream: IO[bytes]) -> None:
    sheets = [_obligations(statement), _positions(statement)]
    if statement.has_adjustments:
        sheets.append(_adjustments(statement))
    if moves.has_moves(statement):
        sheets.append(Sheet("Give-ups and transfers", moves.COLUMNS, moves.move_rows(statement)))
    exports.write_workbook(sheets, stream)


def write_csv(statement: Statement, stream: IO[bytes]) -> None:
    """One table, so that a program can read it: `record` says which kind each row is."""
    shared = (*_HEADING, *_DETAIL, *_CASH, "adjustments_usd")
    columns = (*shared, *(name for name in adjustments.COLUMNS if name not in shared))

    def spread(record: str, sheet: Sheet) -> Iterator[tuple[Cell, ...]]:
        places = [sheet.columns.index(name) if name in sheet.columns else -1 for name in columns]
        pick = itemgetter(*places)
        return ((record, *pick((*row, None))) for row in sheet.rows)

    rows = chain(
        spread("obligation", _obligations(statement)),
        spread("position", _positions(statement)),
        spread("adjustment", _adjustments(statement)),
    )
    exports.write_csv(Sheet("Statement", ("record", *columns), rows), stream)


def _heading(statement: Statement) -> tuple[Cell, ...]:
    return statement.day.date, statement.day.value_date, statement.member.code


def _obligations(statement: Statement) -> Sheet:
    amounts = (*_CASH, "adjustments_usd")
    rows = [
        (*_heading(statement), row.category, *(getattr(row, name) for name in amounts))
        for row in statement.obligations
    ]
    return Sheet("Obligations", (*_HEADING, *amounts), rows)


def _adjustments(statement: Statement) -> Sheet:
    heading = _heading(statement)
    rows = (
        (*heading, *row.values(), row["adjustments_usd"])
        for row in adjustments.adjustment_rows(statement)
    )
    return Sheet("Adjustments", (*_HEADING[:-1], *adjustments.COLUMNS, "net_usd"), rows)


def _positions(statement: Statement) -> Sheet:
    heading = _heading(statement)
    rows = ((*heading, *_position_cells(holding)) for holding in statement.holdings())
    return Sheet("Positions", (*_HEADING, *_DETAIL, *_CASH), rows)


def _position_cells(row: Holding) -> tuple[Cell, ...]:
    mark, variation_usd, fees_usd = row.mark, row.variation_usd, row.fees_usd
    return (
        *(row.category, row.member, row.account, row.account_name),
        *(mark.instrument, row.lots, mark.price, mark.currency, row.variation, mark.usd_rate),
        *map(from_cents, (row.trade_fee_cents, row.clearing_fee_cents, row.sca_fee_cents)),
        *(variation_usd, fees_usd, variation_usd - fees_usd),
    )
