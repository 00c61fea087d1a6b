"""Checks on what is typed into more than one form."""

from decimal import Decimal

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
