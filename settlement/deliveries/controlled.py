"""Marking deliveries done releases their margin, and so can take a second person."""

from core.controlled import Controlled
from core.permissions import Permission
from settlement.deliveries.services import mark_done

MARK_DONE = Controlled(
    "deliveries_done",
    "Deliveries done",
    mark_done,
    Permission.APPROVE_COLLATERAL,
    summary="Under {reference}",
    labels={"ids": "Deliveries", "early": "Before the delivery day"},
)
