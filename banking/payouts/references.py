"""The reference under which a withdrawal is paid. A due has its own."""

import re

from django.db.models import QuerySet

from accounts.models import Asset, CollateralDeposit
from accounts.models.collateral import DepositSource

_WITHDRAWAL = re.compile(r"WDL([0-9]{7})[0-9]{2}")


def cash_withdrawals() -> QuerySet[CollateralDeposit]:
    """The approved withdrawals that leave the house's bank account."""
    return CollateralDeposit.objects.standing().filter(
        source=DepositSource.REQUEST, asset=Asset.USD, amount__lt=0
    )


def withdrawal_reference(movement_id: int) -> str:
    """It ends in the check digits of ISO 7064, so one garbled digit names no other."""
    return f"WDL{movement_id:07}{98 - movement_id * 100 % 97:02}"


def withdrawal_named_in(text: str) -> CollateralDeposit | None:
    """In any case and inside other text, even where a bank has broken the line."""
    for found in _WITHDRAWAL.finditer("".join(text.split()).upper()):
        if found[0] == withdrawal_reference(movement_id := int(found[1])):
            return cash_withdrawals().filter(pk=movement_id).first()
    return None
