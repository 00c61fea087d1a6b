"""A statement as a PDF."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import IO

from core.exports import Cell
from core.pdf import Column, Paper
from settlement.corrections.models import Adjustment
from settlement.statements.adjustments import adjustment_rows
from settlement.statements.moves import has_moves, move_rows
from settlement.statements.statement import Statement, direction

_OBLIGATIONS = (Column("Category", 130), Column("Direction", 110), Column("Value date", 110))
_AMOUNTS = {
    "variation_usd": "VM, USD",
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
# The longest name that is legible in its column. The other formats carry all of it.
_NAME_LETTERS = 48


def write_pdf(statement: Statement, stream: IO[bytes]) -> None:
    member, day, totals = statement.member, statement.day, statement.totals
    paper = Paper(title=f"Daily statement of clearing member {member} for {day}")
    paper.paragraph("Daily statement", points=18, style="B")
    paper.paragraph(member.name, points=12)
    paper.paragraph(f"Clearing member {member}. Business day {day}. Value date {day.value_date}.")

    paper.paragraph("Obligations", points=12, style="B", above=14)
    adjusted = ", plus adjustments" if statement.has_adjustments else ""
    amounts = [name for name in _AMOUNTS if adjusted or name != "adjustments_usd"]
    paper.paragraph(
        f"Pay in {totals.pay_in_usd:,} USD and receive {totals.pay_out_usd:,} USD. "
        f"Each category is paid on its own. Net is variation margin (VM) less fees{adjusted}."
    )
    obligations: Iterator[tuple[Cell, ...]] = (
        (
            *(row.get_category_display(), direction(row.net_usd), row.value_date),
            *(getattr(row, name) for name in amounts),
        )
        for row in statement.obligations
    )
    figures = (Column(_AMOUNTS[n], _AMOUNTS_WIDTH // len(amounts), is_number=True) for n in amounts)
    paper.grid((*_OBLIGATIONS, *figures), obligations)

    if adjusted:
        _write_adjustments(statement, paper)

    paper.paragraph("Positions, variation margin and fees", points=12, style="B", above=14)
    total = ("Total", *(None,) * (len(_POSITIONS) - 3), totals.variation_usd, totals.fees_usd)
    paper.grid(_POSITIONS, _position_rows(statement), total)

    if has_moves(statement):
        paper.paragraph("Give-ups and transfers", points=12, style="B", above=14)
        paper.paragraph(
            "Already counted above. A trade moves at its own price, with its fees. "
            "Carried lots move at the previous settlement price, with no fee."
        )
        paper.grid(_MOVES, move_rows(statement))
    stream.write(paper.output())


def _write_adjustments(statement: Statement, paper: Paper) -> None:
    paper.paragraph("Adjustments", points=12, style="B", above=14)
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


def _position_rows(statement: Statement) -> Iterator[tuple[Cell, ...]]:
    for _, held in groupby(statement.holdings(), attrgetter("account_id")):
        for number, row in enumerate(held):
            mark, name = row.mark, None if number else _shortened(row.account_name)
            yield (
                *(row.member, row.account, name, row.category.capitalize()),
                *(mark.instrument, row.lots, mark.price, row.variation, mark.currency),
                *(mark.usd_rate, row.variation_usd, row.fees_usd),
            )


def _shortened(name: str) -> str:
    return name if len(name) <= _NAME_LETTERS else f"{name[: _NAME_LETTERS - 3]}..."
