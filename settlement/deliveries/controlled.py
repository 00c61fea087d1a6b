"""Each of these moves margin or cash, and so can take a second person."""

from core.controlled import Arguments, Controlled
from core.permissions import Permission
from margin.models import Delivery
from settlement.deliveries.services import collect_invoices, mark_done, reopen, settle_in_cash

MARK_DONE = Controlled(
    "deliveries_done",
    "Deliveries done",
    mark_done,
    Permission.APPROVE_COLLATERAL,
    summary="Under {reference}",
    labels={"ids": "Deliveries", "early": "Before the delivery day"},
)


def _with_accounts(arguments: Arguments) -> Arguments:
    lots = arguments["lots"]
    chosen = Delivery.objects.filter(pk__in=lots).select_related("account__member", "instrument")
    return {**arguments, "lots": "; ".join(f"{each}: {lots[each.pk]:,}" for each in chosen)}


SETTLE_IN_CASH = Controlled(
    "deliveries_in_cash",
    "Deliveries settled in cash",
    settle_in_cash,
    Permission.APPROVE_COLLATERAL,
    summary="At {price}",
    shown=_with_accounts,
    labels={"confirmed": "Even if the price is impossible"},
)
REOPEN = Controlled(
    "delivery_reopened",
    "Delivery reopened",
    reopen,
    Permission.APPROVE_COLLATERAL,
    summary="{delivery}",
)
COLLECT_INVOICES = Controlled(
    "delivery_invoices",
    "How delivery invoices are paid",
    collect_invoices,
    Permission.APPROVE_COLLATERAL,
    summary="{instrument}",
    labels={"is_on": "Through the house"},
)
