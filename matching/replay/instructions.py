"""Reads a replay file. What cannot be read refuses the file; the rest is the market's to judge."""

import re
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from core.files import Column, ReadOptions, Type
from core.files.conventions import DATE_ORDER
from core.files.dates import read_date, read_timestamp
from core.files.problems import BadCell, quoted
from core.files.reader import Row, Table, open_table
from core.refusals import Refusal
from matching.engine import words

# Each action, with the cells that say what it acts on.
ACTIONS = {
    "reference": ("instrument", "price"),
    "new": ("order_id",),
    "amend": ("order_id",),
    "cancel": ("order_id",),
    "close": ("instrument",),
}
COLUMNS = [
    Column("action", Type.TEXT),
    Column("order_id", Type.TEXT, blank=True),
    Column("instrument", Type.CODE, blank=True),
    Column("side", Type.TEXT, blank=True),
    Column("quantity", Type.INTEGER, blank=True),
    Column("price", Type.NUMBER, blank=True),
    Column("time", Type.TIMESTAMP, optional=True),
    Column("type", Type.TEXT, optional=True),
    Column("validity", Type.TEXT, optional=True),
    Column("trigger", Type.NUMBER, optional=True),
    Column("display", Type.INTEGER, optional=True),
    Column("expires", Type.TEXT, optional=True),  # A date, a time or both: no one type reads all.
    Column("user", Type.CODE, optional=True),
    Column("account", Type.CODE, optional=True),
]
_TIME_ALONE = re.compile(r"\d\d?:\d\d")

Expiry = datetime | date | time


class Instruction(NamedTuple):
    action: str
    order_id: str
    instrument: str
    side: str
    quantity: int | None
    price: Decimal | None
    time: datetime | None
    order_type: str
    validity: str
    trigger: Decimal | None
    display: int | None
    expires: Expiry | None
    user: str
    account: str


def read_instructions(path: Path, options: ReadOptions) -> tuple[list[Instruction], list[str]]:
    """The file's rows, and the reader's notes on it."""
    try:
        with open_table(path, COLUMNS, options) as table:
            rows = list(table.rows())
            expiries = _read_expiries(table, rows, options.date_order)
            for row in rows:
                _check_action(table, row)
    except Refusal as refusal:
        message = refusal.message.replace("Nothing was loaded", "Nothing was replayed")
        raise Refusal(refusal.code, message, refusal.details) from None
    return [_instruction(row, expiries.get(row["expires"])) for row in rows], table.notes


def _check_action(table: Table, row: Row) -> None:
    action = row["action"].lower()
    if action not in ACTIONS:
        cause = f"{quoted(row['action'])} is not one of {', '.join(ACTIONS)}"
        table.problems.add(row.line, "action", cause)
    for column in ACTIONS.get(action, ()):
        if row[column] is None:
            table.problems.add(row.line, column, f"is empty, but {action} needs it")


def _instruction(row: Row, expires: Expiry | None) -> Instruction:
    return Instruction(
        action=row["action"].lower(),
        order_id=row["order_id"] or "",
        instrument=row["instrument"] or "",
        side=(row["side"] or "").lower(),
        quantity=row["quantity"],
        price=row["price"],
        time=row["time"],
        order_type=(row["type"] or words.LIMIT).lower(),
        validity=(row["validity"] or words.DAY).lower(),
        trigger=row["trigger"],
        display=row["display"],
        expires=expires,
        user=row["user"] or "",
        account=row["account"] or "",
    )


def _read_expiries(table: Table, rows: list[Row], date_order: str | None) -> dict[str, Expiry]:
    """By the cell's text. Day or month comes first, whichever makes sense of more of the column."""
    texts = {row["expires"] for row in rows if row["expires"]}
    readings = [
        _readable(texts, order) for order in DATE_ORDER.answers if date_order in (None, order)
    ]
    likeliest = [each for each in readings if len(each) == max(map(len, readings))]
    for row in rows:
        if text := row["expires"]:
            values = {each.get(text) for each in likeliest}
            if values == {None}:
                table.problems.add(row.line, "expires", f"{quoted(text)} is not a date or a time")
            elif len(values) > 1:
                cause = "may have the day or the month first. Give --date-order"
                table.problems.add(row.line, "expires", f"{quoted(text)} {cause}")
    return likeliest[0]


def _readable(texts: set[str], order: str) -> dict[str, Expiry]:
    values = {}
    for text in texts:
        with suppress(BadCell):
            values[text] = _expiry(text, order)
    return values


def _expiry(text: str, order: str) -> Expiry:
    if _TIME_ALONE.match(text):
        return read_timestamp(f"2000-01-01 {text}", order).timetz()
    with suppress(BadCell):
        return read_timestamp(text, order)
    return read_date(text, order)
