"""Checks on what is typed into more than one form."""

from datetime import date
from decimal import Decimal

from accounts.models.collateral import PAPER
from core.money import places, trimmed
from core.refusals import Refusal

LARGEST_AMOUNT = 10**15


def checked_amount(amount: Decimal, *, field: str, most_places: int = 2) -> Decimal:
    if not 0 < amount < LARGEST_AMOUNT:
        message = f"Give an amount above zero and below {LARGEST_AMOUNT:,}."
        raise Refusal("bad_amount", message, field=field)
    if places(amount) > most_places:
        raise Refusal("bad_amount", f"Give {most_places} decimal places at most.", field=field)
    return trimmed(amount, least_places=2)


def checked_reason(reason: str) -> str:
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    return reason.strip()


def check_expiry(asset: str, expires: date | None, lodged_on: date) -> None:
    if expires and asset not in PAPER:
        message = "Only a guarantee or a fixed deposit has an expiry."
        raise Refusal("bad_expiry", message, field="expires")
    if expires and expires < lodged_on:
        message = f"It expires on {expires}, before it is lodged on {lodged_on}."
        raise Refusal("bad_expiry", message, field="expires")
