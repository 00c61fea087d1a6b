"""The haircut of each asset and the cap on non-cash, which change from a day."""

from datetime import date, datetime
from decimal import Decimal

from accounts.models import Asset
from contracts.days import check_unsettled, settled_through
from core import audit_log
from core.locks import changing_book
from core.money import places
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import checked_reason
from margin.collateral.models import NON_CASH_CAP, HaircutChange
from members.models import User

DEFAULT_PERCENTS: dict[str, Decimal] = {
    Asset.USD: Decimal("0.00"),
    **dict.fromkeys((Asset.AED, Asset.EUR, Asset.GBP, Asset.JPY), Decimal("5.00")),
    Asset.DEPOSIT: Decimal("0.00"),
    Asset.GUARANTEE: Decimal("0.00"),
    Asset.GOLD: Decimal("17.00"),
    Asset.SILVER: Decimal("37.00"),
    NON_CASH_CAP: Decimal("60.00"),
}


def percents_on(day: date) -> dict[str, Decimal]:
    """By asset, and under `NON_CASH_CAP`."""
    changes = HaircutChange.objects.filter(effective_from__lte=day).order_by("effective_from", "id")
    return DEFAULT_PERCENTS | dict(changes.values_list("term", "percent"))


def change_haircut(
    *, term: str, percent: Decimal, effective_from: date, reason: str, user: User, now: datetime
) -> HaircutChange:
    user.require(Permission.MANAGE_RISK)
    if not 0 <= percent <= 100 or places(percent) > 2:
        message = "Give a percentage from 0 to 100, to two places at most."
        raise Refusal("bad_percent", message, field="percent")
    if term == Asset.USD and percent:
        # Otherwise paying a call in full would not clear the shortfall behind it.
        message = "Calls are paid in USD cash, so it takes no haircut."
        raise Refusal("bad_percent", message, field="percent")
    with changing_book():
        check_unsettled(effective_from, settled_through(), field="effective_from")
        before = percents_on(effective_from)[term]
        if before == percent:
            message = f"It is {before}% on {effective_from} already."
            raise Refusal("no_change", message, field="percent")
        change = HaircutChange.objects.create(
            term=term,
            percent=percent.quantize(before) + 0,
            effective_from=effective_from,
            reason=checked_reason(reason),
            entered_at=now,
            entered_by=user.code,
        )
        after = {"percent": change.percent, "effective_from": effective_from, "reason": reason}
        audit_log.record(
            user.stamp(now), "haircut changed", change, before={"percent": before}, after=after
        )
    return change
