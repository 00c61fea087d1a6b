"""A default fund that is sized, called and paid in."""

from collections.abc import Callable
from datetime import date, datetime

from defaults.fund.services import call_sizing, size_fund
from margin.collateral.payments import record_payment
from members.models import User


def pay_in_fund(day: date, *, load: Callable[..., None], now: datetime) -> None:
    risk, operations = User.objects.get(code="RISK"), User.objects.get(code="OPS")
    sizing = size_fund(stamp=risk.stamp(now))
    load(**{"default-fund": [(day, "", sizing.house_usd)]})
    for due in call_sizing(sizing=sizing, stamp=risk.stamp(now)):
        record_payment(
            due=due,
            amount_usd=due.amount_usd,
            bank_reference=f"DEMO-{due.pk:04}",
            user=operations,
            now=now,
        )
