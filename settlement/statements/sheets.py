"""A statement as CSV and as xlsx."""

from collections.abc import Iterator
from itertools import chain
from operator import itemgetter
from typing import IO

from core import exports
from core.exports import Cell, Sheet
from core.money import from_cents
from core.web.figures import moment
from settlement.statements import adjustments, averages, exercises, moves, trades
from settlement.statements.position_rows import Holding
from settlement.statements.statement import Statement
from settlement.statements.to_pay import place_of

# A workbook is five times as slow to write as a CSV.
MOST_TRADES_IN_A_WORKBOOK = 50_000

_HEADING = ("date", "value_date", "clearing_member", "category")
_CASH = ("variation_usd", "fees_usd", "net_usd")
_DETAIL = (
    *("member", "account", "account_name", "instrument", "quantity", "price"),
    *("currency", "variation", "usd_rate", "trade_fee_usd", "clearing_fee_usd", "sca_fee_usd"),
)
_TO_PAY = ("to_pay_usd", "due_at", "payment_reference", "to_receive_usd")
_DUE = ("due_kind", "due_day", "direction", "outstanding_usd", "due_at", "payment_reference")
_COLLATERAL = (
    *("asset", "opening", "change", "closing", "expired"),
    *("price_usd", "haircut_percent", "value_usd"),
)
_TRADE = (
    *("member", "account", "trade_id", "executed_at", "trade_kind"),
    *("instrument", "side", "lots", "trade_price"),
)
# So that the columns which the CSV has always had still hold only what they did.
_MOVE_NAMES = {
    "kind": "move_kind",
    "quantity": "lots",
    "price": "trade_price",
    "variation": "move_variation",
    "premium": "move_premium",
}
_OF_OPTIONS = ("premium", "premium_usd", "option_value")
# The CSV's columns that came with options, which stand after all the others.
_LAST_COLUMNS = (*_OF_OPTIONS, "move_premium", *exercises.OWN_COLUMNS)


def write_xlsx(statement: Statement, stream: IO[bytes]) -> None:
    # Programs read the first sheets by their place. A person is shown the total to pay.
    sheets = [_obligations(statement), _positions(statement)]
    if statement.has_adjustments:
        sheets.append(_adjustments(statement))
    if moves.has_moves(statement):
        sheets.append(Sheet("Give-ups and transfers", moves.COLUMNS, moves.move_rows(statement)))
    sheets.append(to_pay := _to_pay(statement))
    if not statement.is_of_trader:
        sheets.append(_dues(statement))
    sheets.append(_balances(statement))
    if not statement.is_of_trader:
        sheets.append(_collateral(statement))
    turnover = trades.turnover(statement)
    if sum(each.sides for each in turnover) > MOST_TRADES_IN_A_WORKBOOK:
        sheets.append(Sheet("Trades summed (all are in CSV)", trades.Turnover._fields, turnover))
    else:
        sheets.append(_trades(statement))
    if averages.has_averages(statement):
        sheets.append(_averages(statement))
    if statement.chain_head:
        sheets.append(_chain_head(statement))
    if exercises.exercises_of(statement).exists():
        sheets.append(_exercises(statement))
    exports.write_workbook(sheets, stream, opens_at=to_pay.name)


def write_csv(statement: Statement, stream: IO[bytes]) -> None:
    """One table, so that a program can read it: `record` says which kind each row is."""
    shared = (*_HEADING, *_DETAIL, *_CASH, "adjustments_usd")
    sheets = {
        "to_pay": _to_pay(statement),
        "due": _dues(statement),
        "obligation": _obligations(statement),
        "balance": _balances(statement),
        "collateral": _collateral(statement),
        "trade": _trades(statement),
        "move": _moves(statement),
        "position": _positions(statement),
        "adjustment": _adjustments(statement),
        "average": _averages(statement),
        "exercise": _exercises(statement),
        "chain_head": _chain_head(statement),
    }
    others = (n for sheet in sheets.values() for n in sheet.columns if n not in _LAST_COLUMNS)
    columns = tuple(dict.fromkeys((*shared, *adjustments.COLUMNS, *others, *_LAST_COLUMNS)))

    def spread(record: str, sheet: Sheet) -> Iterator[tuple[Cell, ...]]:
        places = [sheet.columns.index(name) if name in sheet.columns else -1 for name in columns]
        pick = itemgetter(*places)
        return ((record, *pick((*row, None))) for row in sheet.rows)

    rows = chain.from_iterable(spread(*each) for each in sheets.items())
    exports.write_csv(Sheet("Statement", ("record", *columns), rows), stream)


def _heading(statement: Statement) -> tuple[Cell, ...]:
    return statement.day.date, statement.day.value_date, statement.clearer.code


def _chain_head(statement: Statement) -> Sheet:
    rows = [(*_heading(statement), statement.chain_head)] if statement.chain_head else []
    return Sheet("Chain head", (*_HEADING[:-1], "chain_head"), rows)


def _to_pay(statement: Statement) -> Sheet:
    rows = [
        (
            *(*_heading(statement), each.category.value, each.to_pay_usd),
            *(each.due_at and moment(each.due_at), each.reference, each.to_receive_usd),
        )
        for each in statement.to_pay
    ]
    return Sheet("To pay", (*_HEADING, *_TO_PAY), rows)


def _dues(statement: Statement) -> Sheet:
    rows = [
        (
            *(*_heading(statement), line.due.category, line.due.kind, line.due.day),
            *("out" if line.due.is_outgoing else "in", line.outstanding_usd),
            *(moment(line.due_at), line.due.reference, place_of(line)),
        )
        for line in statement.dues
    ]
    return Sheet("Dues", (*_HEADING, *_DUE, "counted_in"), rows)


def _balances(statement: Statement) -> Sheet:
    rows = [
        (*_heading(statement), each.category.value, name, usd)
        for each in statement.balances
        for name, usd in each.figures.items()
        if usd or name != "premium"
    ]
    return Sheet("Cash and margin", (*_HEADING, "figure", "value_usd"), rows)


def _collateral(statement: Statement) -> Sheet:
    rows = [
        (
            *(*_heading(statement), each.category.value, each.holding.asset.value),
            *(each.opening, each.change, each.holding.amount, each.holding.lapsed),
            *(each.price_usd, each.holding.haircut_percent, each.holding.value),
        )
        for each in statement.collateral
    ]
    return Sheet("Collateral", (*_HEADING, *_COLLATERAL), rows)


def _trades(statement: Statement) -> Sheet:
    heading = _heading(statement)

    def rows() -> Iterator[tuple[Cell, ...]]:
        for each in trades.all_trades(statement):
            yield (
                *(*heading, each.category, each.member, each.account, each.trade_id),
                *(moment(each.executed_at), each.kind.label, each.instrument),
                *(each.side.value, each.quantity, each.price),
            )

    return Sheet("Trades", (*_HEADING, *_TRADE), rows())


def _moves(statement: Statement) -> Sheet:
    heading = _heading(statement)
    columns = (*_HEADING[:-1], *(_MOVE_NAMES.get(name, name) for name in moves.COLUMNS))
    return Sheet("Moves", columns, ((*heading, *row) for row in moves.move_rows(statement)))


def _averages(statement: Statement) -> Sheet:
    heading = _heading(statement)
    rows = ((*heading, *row) for row in averages.average_rows(statement))
    return Sheet("Average prices", (*_HEADING[:-1], *averages.COLUMNS), rows)


def _exercises(statement: Statement) -> Sheet:
    heading = _heading(statement)
    rows = ((*heading, *row) for row in exercises.exercise_rows(statement))
    return Sheet("Exercises and assignments", (*_HEADING[:-1], *exercises.COLUMNS), rows)


def _obligations(statement: Statement) -> Sheet:
    amounts = (*_CASH, "adjustments_usd", "premium_usd")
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
    return Sheet("Positions", (*_HEADING, *_DETAIL, *_CASH, *_OF_OPTIONS), rows)


def _position_cells(row: Holding) -> tuple[Cell, ...]:
    mark, variation_usd, fees_usd = row.mark, row.variation_usd, row.fees_usd
    premium_usd = row.premium_usd
    return (
        *(row.category, row.member, row.account, row.account_name),
        *(mark.instrument, row.lots, mark.price, mark.currency, row.variation, mark.usd_rate),
        *map(from_cents, (row.trade_fee_cents, row.clearing_fee_cents, row.sca_fee_cents)),
        *(variation_usd, fees_usd, variation_usd + (premium_usd or 0) - fees_usd),
        *(row.premium, premium_usd, row.option_value),
    )
