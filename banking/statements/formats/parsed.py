"""A statement and its lines, whichever format they came in. Money in is positive."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.files.text import CONTROL_CHARACTER
from core.refusals import Refusal

LONGEST_REFERENCE = 100
ZERO = Decimal("0.00")
# What banks write where there is no reference.
_NO_REFERENCE = {"", "NONREF", "NOTPROVIDED", "NOT PROVIDED", "EREF", "MARF", "PREF", "KREF+"}


@dataclass(frozen=True)
class Line:
    place: int  # in the file: a table's line, or the entry's number
    day: date  # on which the bank booked it
    amount: Decimal
    currency: str
    references: tuple[str, ...] = ()  # the bank's own comes first
    text: str = ""
    party: str = ""  # the payer of a credit, or the payee of a debit
    party_account: str = ""
    value_date: date | None = None
    is_reversal: bool = False
    batch: str = ""  # shared by the parts of one entry

    @property
    def bank_reference(self) -> str:
        return self.references[0] if self.references else ""


@dataclass(frozen=True)
class Balance:
    day: date
    amount: Decimal
    currency: str


@dataclass(frozen=True)
class Statement:
    """A notification or a table has no balances."""

    format: str
    name: str
    lines: tuple[Line, ...]
    account: str = ""
    currency: str = ""
    number: int | None = None
    opening: Balance | None = None
    closing: Balance | None = None
    not_booked: int = 0  # entries that are pending, or only for information

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), ZERO)

    @property
    def currencies(self) -> set[str]:
        of_balances = {each.currency for each in (self.opening, self.closing) if each}
        return {self.currency, *of_balances, *(line.currency for line in self.lines)} - {""}


def tidy(*texts: str | None) -> str:
    """As one line of text."""
    text = unicodedata.normalize("NFC", " ".join(filter(None, texts)))
    return " ".join(CONTROL_CHARACTER.sub(" ", text).split())


def real_references(given: Iterable[str | None]) -> tuple[str, ...]:
    found = (tidy(each)[:LONGEST_REFERENCE] for each in given)
    return tuple(dict.fromkeys(each for each in found if each.upper() not in _NO_REFERENCE))


def malformed(file_name: str, cause: str) -> Refusal:
    return Refusal("bad_statement", f"{file_name} cannot be read: {cause}.")
