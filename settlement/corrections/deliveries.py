"""Deliveries whose lots a repair changes. Hold the book's lock."""

from django.db.models import Sum

from clearing.models import Movement
from contracts.models import SettlementPrice
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.deliveries import change_delivery, going_to_delivery
from margin.models import Delivery
from settlement.corrections.models import LateMovement, Repair


def change_deliveries(repair: Repair, stamp: Stamp) -> list[str]:
    """Returns a warning for each instrument in which it is too late."""
    expired = LateMovement.objects.filter(repair=repair, cause=Movement.Cause.EXPIRY)
    finals = SettlementPrice.objects.filter(
        is_final=True, instrument__in=list(expired.values_list("instrument", flat=True).distinct())
    )
    warnings = []
    for final in finals.select_related("instrument__product"):
        if not going_to_delivery(final.day, [final]):
            continue
        closed = expired.filter(instrument=final.instrument_id).order_by("account")
        lots = dict(closed.values_list("account").annotate(Sum("lots")))
        standing = Delivery.objects.filter(instrument=final.instrument_id).unreplaced()
        done = set(standing.exclude(done=None).values_list("account", flat=True))
        # Once all are done, there is nobody for a new one to deliver to.
        if done and (done & lots.keys() or not standing.filter(done=None).exists()):
            warnings.append(
                f"Warning: delivery in {final.name} has been made, so only its cash is put right."
            )
            continue
        for account_id, out in lots.items():
            new = change_delivery(final, account_id, -int(out), reference=str(repair), stamp=stamp)
            if new and new.account.closed_at:
                message = f"That would leave a delivery in {new.account}, which is closed."
                raise Refusal("account_closed", f"{message} Have it reopened first.")
    return warnings
