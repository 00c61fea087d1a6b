"""Lots that expired open in a physically delivered product, until their delivery is done."""

from collections.abc import Iterable, Sequence
from datetime import date

from django.db import connection
from django.db.models import QuerySet

from clearing.models import Movement
from contracts import terms
from contracts.days import current_day
from contracts.models import Instrument, SettlementPrice
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from margin.models import Delivery, DeliveryDone


def going_to_delivery(day: date, prices: Iterable[SettlementPrice]) -> list[Instrument]:
    ending = [price.instrument for price in prices if price.is_final]
    return [i for i in ending if terms.terms_on(i.product, day).delivery == terms.Delivery.PHYSICAL]


def open_deliveries(day: date, instruments: Sequence[Instrument]) -> None:
    """Record what the day's expiry movements closed in these instruments."""
    if instruments:
        with connection.cursor() as cursor:
            cursor.execute(
                """INSERT INTO margin_delivery (day, account_id, instrument_id, lots)
                SELECT day, account_id, instrument_id, -lots FROM clearing_movement
                WHERE day = %s AND cause = %s AND instrument_id = ANY (%s)
                ORDER BY instrument_id, account_id""",
                [day, Movement.Cause.EXPIRY.value, [each.pk for each in instruments]],
            )


def awaited_on(day: date) -> QuerySet[Delivery]:
    return Delivery.objects.filter(day__lte=day).exclude(done__day__lte=day)


def mark_delivered(*, delivery: Delivery, reference: str, stamp: Stamp) -> bool:
    """End its margin from the open day on. False if that was done already."""
    with changing_book():
        values = {"day": current_day(), "entered_at": stamp.at, "entered_by": stamp.actor}
        values["reference"] = reference
        done, is_new = DeliveryDone.objects.get_or_create(delivery=delivery, defaults=values)
        if is_new:
            after = {"lots": delivery.lots, "day": done.day, "reference": reference}
            audit_log.record(stamp, "delivery done", delivery, after=after)
        return is_new


def change_delivery(
    final: SettlementPrice, account_id: int, more_lots: int, *, reference: str, stamp: Stamp
) -> Delivery | None:
    """From the open day on. Returns the delivery that is now awaited. Hold the book's lock."""
    today = current_day()
    assert today is not None
    holding = {"account_id": account_id, "instrument_id": final.instrument_id}
    old = Delivery.objects.filter(done=None, **holding).first()
    if old:
        stamped = {"entered_at": stamp.at, "entered_by": stamp.actor, "reference": reference}
        DeliveryDone.objects.create(delivery=old, day=today, is_replaced=True, **stamped)
    before = old.lots if old else 0
    new = Delivery(day=today, expired_earlier_on=final.day, lots=before + more_lots, **holding)
    after = {"lots": new.lots, "reference": reference}
    audit_log.record(stamp, "delivery changed", new, before={"lots": before}, after=after)
    if not new.lots:
        return None
    new.save()
    return new
