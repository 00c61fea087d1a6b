"""A statement as a PDF."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from itertools import groupby
from operator import attrgetter
from typing import IO

from core.clock import DUBAI
from core.exports import Cell
from core.money import from_cents
from core.pdf import Column, Paper
from core.web.figures import moment
from settlement.corrections.models import Adjustment
from settlement.models import StatementDue
from settlement.statements import averages, exercises, trades
from settlement.statements.adjustments import adjustment_rows
from settlement.statements.balances import CASH, MARGIN, Lodged
from settlement.statements.moves import has_moves, move_rows
from settlement.statements.position_rows import Holding, cash_sums, in_options
from settlement.statements.statement import Statement, direction
from settlement.statements.to_pay import PLACES, place_of

# Beyond some thirty pages of them, nobody reads trades on paper.
MOST_TRADES_PRINTED = 1_000
_HEADING_ROOM, _ROW_ROOM = 120, 13

_DUES = (
    Column("Category", 90),
    Column("Item", 120),
    Column("Of day", 70),
    Column("Reference", 85),
    Column("Deadline", 105),
    Column("To pay, USD", 100, is_number=True),
    Column("To receive, USD", 100, is_number=True),
    Column("Due later, USD", 100, is_number=True),
)
_COLLATERAL = (
    Column("Category", 80),
    Column("Asset", 120),
    *(Column(title, 86, is_number=True) for title in ("Opening", "Change", "Closing", "Expired")),
    Column("Price, USD", 70, is_number=True),
    Column("Haircut, %", 60, is_number=True),
    Column("Value, USD", 96, is_number=True),
)
_TRADES = (
    Column("TM", 45),
    Column("Account", 90),
    Column("Trade ID", 160),
    Column("Time", 105),
    Column("Kind", 70),
    Column("Instrument", 120),
    Column("Side", 40),
    Column("Lots", 60, is_number=True),
    Column("Price", 80, is_number=True),
)
_TURNOVER = (
    Column("Instrument", 170),
    *(
        Column(title, 120, is_number=True)
        for title in ("Trades", "Lots bought", "Lots sold", "Lowest price", "Highest price")
    ),
)
_OBLIGATIONS = (Column("Category", 130), Column("Direction", 110), Column("Value date", 110))
_AMOUNTS = {
    "variation_usd": "VM, USD",
    "premium_usd": "Premium, USD",
    "fees_usd": "Fees, USD",
    "adjustments_usd": "Adjustments, USD",
    "net_usd": "Net, USD",
}
_AMOUNTS_WIDTH = 420
_ADJUSTMENTS = (
    Column("No.", 50),
    Column("Kind", 78),
    Column("Reference", 56),
    Column("TM", 36),
    Column("Account", 76),
    Column("Category", 76),
    Column("Instrument", 98),
    Column("For day", 60),
    Column("Amount", 80, is_number=True),
    Column("Ccy", 28),
    Column("USD rate", 52, is_number=True),
    Column("USD", 80, is_number=True),
)
_POSITIONS = (
    Column("TM", 36),
    Column("Account", 66),
    Column("Name", 136),
    Column("Category", 70),
    Column("Instrument", 94),
    Column("Lots", 46, is_number=True),
    Column("Price", 52, is_number=True),
    Column("VM", 68, is_number=True),
    Column("Ccy", 28),
    Column("USD rate", 48, is_number=True),
    Column("VM, USD", 72, is_number=True),
    Column("Fees, USD", 54, is_number=True),
)
_OPTIONS = (
    Column("TM", 36),
    Column("Account", 66),
    Column("Name", 112),
    Column("Category", 70),
    Column("Series", 132),
    Column("Lots", 42, is_number=True),
    Column("Price", 40, is_number=True),
    Column("Value", 62, is_number=True),
    Column("Premium", 58, is_number=True),
    Column("Ccy", 28),
    Column("Premium, USD", 72, is_number=True),
    Column("Fees, USD", 52, is_number=True),
)
_EXERCISES = (
    Column("TM", 36),
    Column("Account", 76),
    Column("Series", 132),
    Column("Outcome", 80),
    *(Column(title, 48, is_number=True) for title in ("Held", "Declined", "Lots")),
    Column("Future", 86),
    Column("Bought", 46, is_number=True),
    Column("Final price", 58, is_number=True),
    Column("Payoff", 84, is_number=True),
    Column("Ccy", 28),
)
_MOVES = (
    Column("TM", 36),
    Column("Account", 70),
    Column("Kind", 78),
    Column("Request", 46),
    Column("Other account", 92),
    Column("Trade ID", 104),
    Column("Instrument", 94),
    Column("Lots", 44, is_number=True),
    Column("Moved at", 54, is_number=True),
    Column("Settled at", 54, is_number=True),
    Column("VM", 70, is_number=True),
    Column("Ccy", 28),
)
_AVERAGES = (
    Column("TM", 40),
    Column("Account", 90),
    Column("Group", 60),
    Column("Instrument", 120),
    Column("Side", 40),
    Column("Lots", 55, is_number=True),
    Column("Average price", 85, is_number=True),
    Column("To average", 85, is_number=True),
    Column("Residual", 75, is_number=True),
    Column("Ccy", 35),
    Column("Residual, USD", 85, is_number=True),
)
# The longest name that is legible in its column. The other formats carry all of it.
_NAME_LETTERS = 48


def write_pdf(statement: Statement, stream: IO[bytes]) -> None:
    member, day = statement.member, statement.day
    whose = f"{member.type} member {member}"
    paper = Paper(title=f"Daily statement of {whose} for {day}")
    paper.paragraph("Daily statement", points=18, style="B")
    paper.paragraph(member.name, points=12)
    cleared = f", cleared by {statement.clearer}" if statement.is_of_trader else ""
    paper.paragraph(
        f"{whose.capitalize()}{cleared}. Business day {day}. Value date {day.value_date}."
    )
    _write_to_pay(statement, paper)
    if statement.obligations:
        _write_obligations(statement, paper)
    _write_balances(statement, paper)
    if statement.has_adjustments:
        _write_adjustments(statement, paper)
    _write_trades(statement, paper)
    if has_moves(statement):
        _write_moves(statement, paper)
    if averages.has_averages(statement):
        _section(paper, "Average prices")
        paper.prose(averages.NOTE)
        paper.grid(_AVERAGES, averages.average_rows(statement))
    if exercises.exercises_of(statement).exists():
        _section(paper, "Exercises and assignments")
        paper.prose(exercises.NOTE)
        paper.grid(_EXERCISES, map(_exercise_cells, exercises.exercise_rows(statement)))
    _write_positions(statement, paper)
    if statement.chain_head:
        paper.paragraph(f"Chain head: {statement.chain_head}", above=14)
        paper.paragraph("Keep it. With it, an audit can show that this day's books are unchanged.")
    stream.write(paper.output())


def _section(paper: Paper, title: str, rows: int = 2) -> None:
    """A heading stays on one page with so many rows."""
    if paper.y + _HEADING_ROOM + rows * _ROW_ROOM > paper.h:
        paper.add_page()
    paper.heading(title)


def _write_to_pay(statement: Statement, paper: Paper) -> None:
    paper.heading("To pay")
    if statement.is_of_trader:
        paper.paragraph(f"Settle these with clearing member {statement.clearer}, on its terms.")
    for each in statement.to_pay:
        words = f"pay {each.to_pay_usd:,f} USD" if each.to_pay_usd else "nothing to pay"
        if each.due_at:
            words += f" by {_minute(each.due_at)}, Dubai time"
            words += " (overdue: pay at once)" if statement.was_overdue(each) else ""
        if each.to_receive_usd:
            words += f". You receive {each.to_receive_usd:,f} USD"
        paper.paragraph(f"{each.category.label}: {words}.", points=11, style="B", above=4)
        if each.reference:
            paper.prose(f"Send one wire, and quote: {each.reference}", points=10)
    if not statement.to_pay:
        paper.paragraph("Nothing to pay.", points=11, style="B")
    if statement.dues:
        paper.paragraph(
            "As the day settled, with calls and what was unpaid from earlier days. "
            "Do not deduct what you receive.",
            above=6,
        )
        paper.grid(_DUES, map(_due_cells, statement.dues))


def _due_cells(line: StatementDue) -> tuple[Cell, ...]:
    due, place = line.due, place_of(line)
    return (
        *(due.get_category_display(), due.get_kind_display(), due.day, due.reference),
        *(_minute(line.due_at), *(line.outstanding_usd if place == p else None for p in PLACES)),
    )


def _minute(at: datetime) -> str:
    return f"{at.astimezone(DUBAI):%Y-%m-%d %H:%M}"


def _write_obligations(statement: Statement, paper: Paper) -> None:
    _section(paper, "The day's obligations")
    adjusted = ", plus adjustments" if statement.has_adjustments else ""
    premium = " and option premium," if statement.has_options else ""
    is_shown = {"adjustments_usd": adjusted, "premium_usd": premium}
    amounts = [name for name in _AMOUNTS if is_shown.get(name, True)]
    paper.paragraph(f"Net is variation margin (VM){premium} less fees{adjusted}.")
    obligations: Iterator[tuple[Cell, ...]] = (
        (
            *(row.get_category_display(), direction(row.net_usd), row.value_date),
            *(getattr(row, name) for name in amounts),
        )
        for row in statement.obligations
    )
    figures = (Column(_AMOUNTS[n], _AMOUNTS_WIDTH // len(amounts), is_number=True) for n in amounts)
    paper.grid((*_OBLIGATIONS, *figures), obligations)


def _write_balances(statement: Statement, paper: Paper) -> None:
    count = len(statement.balances) or 1
    columns = [Column(b.category.label, _AMOUNTS_WIDTH // count, True) for b in statement.balances]

    def write(title: str, labels: Mapping[str, str], note: str) -> None:
        rows: list[list[Cell]] = [[label, *row] for label, row in statement.figures(labels)]
        if rows:
            _section(paper, title, len(rows))
            paper.paragraph(note)
            paper.grid((Column("USD", 350), *columns), rows[:-1], rows[-1])

    write("Cash", CASH, "Positive when you are owed it. A call's payment is collateral, not cash.")
    if statement.collateral:
        _section(paper, "Collateral")
        paper.grid(_COLLATERAL, map(_collateral_cells, statement.collateral))
    write("Margin", MARGIN, "At the day's end, before any call of this night is paid.")


def _collateral_cells(lodged: Lodged) -> tuple[Cell, ...]:
    held = lodged.holding
    return (
        *(lodged.category.label, held.asset.label, lodged.opening, lodged.change, held.amount),
        *(held.lapsed or None, lodged.price_usd, held.haircut_percent, held.value),
    )


def _write_trades(statement: Statement, paper: Paper) -> None:
    if not (turnover := trades.turnover(statement)):
        return
    _section(paper, "Trades")
    if (count := sum(each.sides for each in turnover)) > MOST_TRADES_PRINTED:
        paper.paragraph(f"There are {count:,}, summed here. The CSV lists each one.")
        paper.grid(_TURNOVER, turnover)
        return
    rows = (
        (
            *(each.member, each.account, each.trade_id, moment(each.executed_at), each.kind.words),
            *(each.instrument, each.side.title(), each.quantity, each.price),
        )
        for each in trades.first_trades(statement, count)
    )
    paper.grid(_TRADES, rows)


def _write_adjustments(statement: Statement, paper: Paper) -> None:
    _section(paper, "Adjustments")
    causes = statement.adjustments().order_by("reference", "cause").distinct()
    for reference, cause in causes.values_list("reference", "cause"):
        paper.paragraph(f"{reference}: {cause}")
    worded = (
        row
        | {
            "kind": Adjustment.Kind(str(row["kind"])).label,
            "category": str(row["category"]).capitalize(),
        }
        for row in adjustment_rows(statement)
    )
    rows = (tuple(row.values())[: len(_ADJUSTMENTS)] for row in worded)
    total = ("Total", *(None,) * (len(_ADJUSTMENTS) - 2), statement.totals.adjustments_usd)
    paper.grid(_ADJUSTMENTS, rows, total)


def _write_moves(statement: Statement, paper: Paper) -> None:
    _section(paper, "Give-ups and transfers")
    paper.paragraph(
        "Already counted in the positions. A trade moves at its own price, with its fees. "
        "Carried lots move at the previous settlement price, with no fee."
    )
    columns = list(_MOVES)
    if statement.has_options:
        paper.paragraph(
            "A trade in an option takes its premium along. Carried options move no cash."
        )
        columns[-2] = Column("VM or premium", columns[-2].width, is_number=True)
    rows = (
        (*cells, variation if premium is None else premium, currency)
        for *cells, variation, currency, premium in move_rows(statement)
    )
    paper.grid(columns, rows)


def _exercise_cells(row: exercises.Row) -> tuple[Cell, ...]:
    return (
        *(
            row.member,
            row.account,
            row.instrument,
            row.outcome.capitalize(),
            row.held,
            row.declined,
        ),
        *(row.lots, row.future, row.future_lots, row.final_price, row.payoff, row.currency),
    )


def _write_positions(statement: Statement, paper: Paper) -> None:
    day, totals = statement.day.date, statement.totals
    is_option = in_options(day)
    fee_cents = statement.positions().filter(is_option).aggregate(**cash_sums(day))["fee_cents"]
    option_fees = from_cents(int(fee_cents))
    _section(paper, "Positions, variation margin and fees")
    sums = totals.variation_usd, totals.fees_usd - option_fees
    rows = _position_rows(statement.holdings(~is_option), _future_cells)
    paper.grid(_POSITIONS, rows, ("Total", *(None,) * (len(_POSITIONS) - 3), *sums))
    if statement.has_options:
        _section(paper, "Option positions, premium and fees")
        paper.paragraph(
            "Premium is positive when received. Value is at the day's price, and moves no cash."
        )
        total = ("Total", *(None,) * (len(_OPTIONS) - 3), totals.premium_usd, option_fees)
        paper.grid(_OPTIONS, _position_rows(statement.holdings(is_option), _option_cells), total)


def _future_cells(row: Holding) -> tuple[Cell, ...]:
    return row.variation, row.mark.currency, row.mark.usd_rate, row.variation_usd


def _option_cells(row: Holding) -> tuple[Cell, ...]:
    return row.option_value, row.premium, row.mark.currency, row.premium_usd


def _position_rows(
    holdings: Iterable[Holding], cash: Callable[[Holding], tuple[Cell, ...]]
) -> Iterator[tuple[Cell, ...]]:
    for _, held in groupby(holdings, attrgetter("account_id")):
        for number, row in enumerate(held):
            name = None if number else _shortened(row.account_name)
            yield (
                *(row.member, row.account, name, row.category.capitalize()),
                *(row.mark.instrument, row.lots, row.mark.price, *cash(row), row.fees_usd),
            )


def _shortened(name: str) -> str:
    return name if len(name) <= _NAME_LETTERS else f"{name[: _NAME_LETTERS - 3]}..."
