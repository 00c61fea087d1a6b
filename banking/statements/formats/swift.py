"""Reads MT940 statements, with the mt-940 library."""

import logging
import re
from datetime import date
from typing import Any

import mt940

from banking.statements.formats.parsed import (
    Balance,
    Line,
    Statement,
    malformed,
    real_references,
    tidy,
)
from core.files.problems import quoted
from core.refusals import Refusal

_START = re.compile(r"(?:^|(?<=\{4:))(?=:20:)", re.MULTILINE)
_CLOSING = re.compile(r"^:62[FM]?:.*", re.MULTILINE)
# The library would read 100.50 as 100, in the balances and in the lines alike.
_POINT = re.compile(r"^:6[012][FM]?:[0-9 ]*[A-Z]+(?:[0-9]{6}[A-Z]{3})?[0-9,]+\.[0-9]", re.MULTILINE)
_SUBFIELD = re.compile(r"[?>~<][0-9]{2}")
_IS_STRUCTURED = re.compile(r"[0-9]{3}[?>~<][0-9]{2}")

# It logs each fault before it raises it, and the refusal says the same.
logging.getLogger("mt940").setLevel(logging.CRITICAL)


def read_mt940(name: str, text: str) -> list[Statement]:
    blocks = _START.split(re.sub(r"\r\n?", "\n", text))[1:]
    if not blocks:
        raise malformed(name, "no statement starts in it (field :20:)")
    return [_statement(name, block, number) for number, block in enumerate(blocks, 1)]


def _statement(name: str, block: str, place: int) -> Statement:
    closings = list(_CLOSING.finditer(block))
    if not closings and re.search(r"^:(34F|13D):", block, re.MULTILINE):
        message = f"{name} is an MT942, an interim report with no balances. Load the day's MT940."
        raise Refusal("not_a_statement", message)
    if len(closings) != 1:
        cause = "several closing balances" if closings else "no closing balance, so may be cut off"
        raise malformed(name, f"statement {place} has {cause} (field :62F:)")
    if found := _POINT.search(block):
        raise malformed(name, f"{quoted(found[0])} has a point, where MT940 has a decimal comma")
    # What follows the closing balance would be taken for the last line's text.
    parsed = _parsed(name, block[: closings[0].end()], place)
    fields, account = parsed.data, tidy(parsed.data.get("account_identification"))
    opening, closing = _balance(fields, "opening"), _balance(fields, "closing")
    if not account or not opening or not closing:
        missing = "opening balance (field :60F:)" if account else "account (field :25:)"
        raise malformed(name, f"statement {place} has no {missing}")
    number = fields.get("statement_number")
    return Statement(
        format="MT940",
        name=tidy(fields.get("transaction_reference")),
        lines=tuple(_line(n, each.data, opening, closing) for n, each in enumerate(parsed, 1)),
        account=account,
        number=int(number) if number else None,
        opening=opening,
        closing=closing,
    )


def _parsed(name: str, block: str, place: int) -> mt940.models.Transactions:
    parsed = mt940.models.Transactions(
        processors={
            "post_transaction_details": [
                _keep_text,
                mt940.processors.transaction_details_post_processor,
            ]
        },
        # This reader of a line takes a customer's reference of any length.
        tags={61: mt940.tags.StatementGLS()},
        options=mt940.Options.all(),
    )
    try:
        parsed.parse(block)
    except RuntimeError as error:
        _, tag, value = error.args
        raise malformed(name, f"in statement {place}, :{tag.id}: is {quoted(value)}") from None
    except (ValueError, ArithmeticError, KeyError):
        raise malformed(name, f"statement {place} has a date or an amount that is none") from None
    return parsed


def _keep_text(transactions: Any, tag: Any, tag_dict: Any, result: Any) -> Any:
    """A line of 65 characters was wrapped there, perhaps inside a reference."""
    rows = tag_dict["transaction_details"].split("\n")
    if _IS_STRUCTURED.match(rows[0]):
        return result | {"whole_text": _SUBFIELD.sub(" ", "".join(rows))}
    return result | {"whole_text": "".join(r if len(r) == 65 else f"{r} " for r in rows)}


def _balance(fields: dict[str, Any], which: str) -> Balance | None:
    for prefix in ("final_", "intermediate_", ""):
        if found := fields.get(f"{prefix}{which}_balance"):
            return Balance(_plain(found.date), found.amount.amount, found.amount.currency.upper())
    return None


def _line(place: int, fields: dict[str, Any], opening: Balance, closing: Balance) -> Line:
    value_date = _plain(fields["date"])
    # With no booking date, it was booked within the statement's days.
    booked = fields.get("entry_date") or min(max(value_date, opening.day), closing.day)
    names = ("bank_reference", "customer_reference", "end_to_end_reference")
    return Line(
        place=place,
        day=_plain(booked),
        amount=fields["amount"].amount,
        currency=opening.currency,
        references=real_references(fields.get(name) for name in names),
        text=tidy(*map(fields.get, ("whole_text", "extra_details", "non_swift_text"))),
        party=tidy(fields.get("applicant_name")),
        party_account=tidy(fields.get("applicant_iban")),
        value_date=value_date,
        is_reversal=fields["status"].upper().startswith("R"),
    )


def _plain(day: date) -> date:
    return date(day.year, day.month, day.day)
