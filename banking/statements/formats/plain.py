"""Reads a table of the account's lines. It has no balances, and names no account."""

import re

from banking.statements.formats.parsed import (
    LONGEST_REFERENCE,
    Line,
    Statement,
    real_references,
    tidy,
)
from core.files.reader import Table
from core.files.spec import BY_ROW, Column, Type
from core.money import USD, places

LARGEST_AMOUNT = 10**15
_SUMMARY = re.compile(
    r"(?P<total>(grand )?totals?)|(opening|closing) balance"
    r"|balance ((brought|carried) forward|[bc]/f)",
    re.IGNORECASE,
)
COLUMNS = (
    Column("date", Type.DATE, aliases=("booking date",)),
    Column("amount", Type.NUMBER, aliases=("amount_usd",), currency=BY_ROW),
    Column(
        "reference",
        Type.TEXT,
        blank=True,
        aliases=("bank_reference",),
        max_length=LONGEST_REFERENCE,
    ),
    Column("text", Type.TEXT, optional=True, max_length=2000),
    Column("payer", Type.TEXT, optional=True),
    Column("currency", Type.CODE, optional=True),
)


def read_table(table: Table) -> Statement:
    lines: list[Line] = []
    for row in table.rows():
        amount = row["amount"]
        # With a date and an amount, such a row would pass for a wire.
        if summary := _SUMMARY.fullmatch(row["reference"] or row["text"] or ""):
            if summary["total"] and amount != (total := sum(line.amount for line in lines)):
                cause = f"the total is {amount:f}, but the rows add up to {total}"
                table.problems.add(row.line, "amount", cause)
            what = "a total, and agrees with the rows" if summary["total"] else "a balance"
            table.notes.append(f"Line {row.line} of {table.name} was passed over: it is {what}.")
            continue
        if places(amount) > 2 or abs(amount) >= LARGEST_AMOUNT:
            table.problems.add(row.line, "amount", f"{amount:f} is not an amount in whole cents")
        named = row.currencies.get("amount")
        if named and row["currency"] not in (None, named):
            cause = f"it is written in {named}, but the row is in {row['currency']}"
            table.problems.add(row.line, "amount", cause)
        line = Line(
            place=row.line,
            day=row["date"],
            amount=amount,
            currency=row["currency"] or named or USD,
            references=real_references([row["reference"]]),
            text=tidy(row["text"]),
            party=tidy(row["payer"]),
        )
        lines.append(line)
    return Statement(format="table", name="", lines=tuple(lines))
