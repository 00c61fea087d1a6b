"""A statement as CSV and as xlsx."""

from itertools import chain
from typing import IO

from core import exports
from core.exports import Cell, Sheet
from core.money import from_cents
from settlement.statements import moves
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
    if moves.has_moves(statement):
        sheets.append(Sheet("Give-ups and transfers", moves.COLUMNS, moves.move_rows(statement)))
    exports.write_workbook(sheets, stream)


def write_csv(statement: Statement, stream: IO[bytes]) -> None:
    """One table, so that a program can read it: `record` says which kind each row is."""
    positions, no_detail = _positions(statement), (None,) * len(_DETAIL)
    rows = chain(
        (
            ("obligation", *row[: len(_HEADING)], *no_detail, *row[len(_HEADING) :])
            for row in _obligations(statement).rows
        ),
        (("position", *row) for row in positions.rows),
    )
    exports.write_csv(Sheet("Statement", ("record", *positions.columns), rows), stream)


def _heading(statement: Statement) -> tuple[Cell, ...]:
    return statement.day.date, statement.day.value_date, statement.member.code


def _obligations(statement: Statement) -> Sheet:
    rows = [
        (*_heading(statement), row.category, row.variation_usd, row.fees_usd, row.net_usd)
        for row in statement.obligations
    ]
    return Sheet("Obligations", (*_HEADING, *_CASH), rows)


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
