"""Lots that expired open in a physically delivered product, until their delivery is done."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from clearing.models import Movement
from contracts import terms
from contracts.days import current_day
from contracts.models import Instrument, SettlementPrice
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from margin.models import CashSettlement, Delivery, DeliveryDone, DeliveryReopening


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


def mark_delivered(
    *,
    delivery: Delivery,
    reference: str,
    stamp: Stamp,
    lots: int | None = None,
    cash_settlement: CashSettlement | None = None,
) -> bool:
    """End the margin of so many lots, or of all, from the open day on. False if it was done."""
    with changing_book():
        if DeliveryDone.objects.filter(delivery=delivery).exists():
            return False
        whole = abs(delivery.lots)
        lots = whole if lots is None else lots
        if not 0 < lots <= whole:
            message = f"{delivery} awaits {whole:,} lot(s), so give 1 to {whole:,}."
            raise Refusal("bad_lots", message, field="lots")
        signed = lots if delivery.lots > 0 else -lots
        part = None if lots == whole else signed
        done = _end(delivery, reference, stamp, part_lots=part, cash_settlement=cash_settlement)
        after = {"lots": signed, "day": done.day, "reference": reference}
        if part:
            rest = _await(delivery, delivery.lots - part, day=done.day, follows=delivery)
            after["lots_left"] = rest.lots
        action = "delivery settled in cash" if cash_settlement else "delivery done"
        audit_log.record(stamp, action, delivery, after=after)
        return True


def reopen_delivery(done: DeliveryDone, *, reason: str, stamp: Stamp) -> DeliveryReopening:
    """Its lots join any that the account still awaits, from the open day. Hold the book's lock."""
    old, today = done.delivery, _not_before(done.day)
    rest = Delivery.objects.filter(
        done=None, account=old.account, instrument=old.instrument
    ).first()
    if rest:
        _end(rest, "Reopening", stamp, is_replaced=True)
    awaited = _await(old, done.lots + (rest.lots if rest else 0), day=today, follows=rest)
    after = {"lots": done.lots, "day": today, "reason": reason}
    audit_log.record(stamp, "delivery reopened", awaited, after=after)
    stamped = {"entered_at": stamp.at, "entered_by": stamp.actor}
    return DeliveryReopening.objects.create(
        done=done, awaited=awaited, day=today, reason=reason, **stamped
    )


def change_delivery(
    final: SettlementPrice, account_id: int, more_lots: int, *, reference: str, stamp: Stamp
) -> Delivery | None:
    """From the open day on. Returns the delivery that is now awaited. Hold the book's lock."""
    today = current_day()
    assert today is not None
    holding = {"account_id": account_id, "instrument_id": final.instrument_id}
    old = Delivery.objects.filter(done=None, **holding).first()
    if old:
        _end(old, reference, stamp, is_replaced=True)
    before = old.lots if old else 0
    new = Delivery(day=today, expired_earlier_on=final.day, lots=before + more_lots, **holding)
    after = {"lots": new.lots, "reference": reference}
    audit_log.record(stamp, "delivery changed", new, before={"lots": before}, after=after)
    if not new.lots:
        return None
    new.save()
    return new


def _end(delivery: Delivery, reference: str, stamp: Stamp, **how: Any) -> DeliveryDone:
    stamped = {"entered_at": stamp.at, "entered_by": stamp.actor, "day": _not_before(delivery.day)}
    return DeliveryDone.objects.create(delivery=delivery, reference=reference, **stamped, **how)


def _not_before(day: date) -> date:
    """The open day, unless that has gone back because a holiday was called off."""
    return max(current_day() or day, day)


def _await(like: Delivery, lots: int, *, day: date, follows: Delivery | None) -> Delivery:
    return Delivery.objects.create(
        day=day,
        expired_earlier_on=like.expired_on,
        account=like.account,
        instrument=like.instrument,
        lots=lots,
        follows=follows,
    )
