"""The run's part in deliveries that are under way."""

from datetime import date, datetime

from django.db.models import Q

from contracts.models import Instrument
from core.audit_log import SCHEDULER, Stamp
from margin.models import CashSettlement, Delivery
from settlement.corrections.models import PriceCorrection
from settlement.deliveries.cash import book_cash
from settlement.deliveries.invoices import bring_in_line
from settlement.deliveries.models import Collection


def follow_changes(*, day: date, now: datetime) -> None:
    """Call it before the run takes its adjustments, so that a correction posts with its effects."""
    stamp = Stamp(SCHEDULER, now)
    corrected = PriceCorrection.objects.filter(price__is_final=True).values("price__instrument")
    for settlement in CashSettlement.objects.filter(instrument__in=corrected).order_by("id"):
        book_cash(settlement, stamp)
    under_way = Delivery.objects.exclude(done__day__lt=day).values("instrument")
    collected = Instrument.objects.filter(pk__in=Collection.objects.values("instrument"))
    for instrument in collected.filter(Q(pk__in=corrected) | Q(pk__in=under_way)).order_by("id"):
        bring_in_line(instrument, stamp)
