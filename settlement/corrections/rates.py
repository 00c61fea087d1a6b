"""Correcting the spot or RBI rate of a settled day."""

from datetime import date
from decimal import Decimal

from django.db import models, transaction

from contracts.days import settled_day, settled_through
from contracts.market_data import RBI_CURRENCIES, entering_market_data
from core.audit_log import Stamp
from core.loading import Effect
from core.locks import changing_book
from core.refusals import Refusal
from settlement.corrections.repairs import Restated, restate


class RateKind(models.TextChoices):
    SPOT = "spot", "Closing spot rate, in USD for one unit"
    RBI = "rbi", "RBI rate, in rupees for one unit"


def correct_rate(
    *, day: date, kind: str, currency: str, rate: Decimal, reason: str, stamp: Stamp
) -> Restated:
    """Store the right rate, and book what it changes for the next run."""
    is_spot = kind == RateKind.SPOT
    with changing_book():
        _check(day, kind, currency)
        with entering_market_data(stamp, even_settled=True) as entry:
            if is_spot:
                effect = entry.closing_spot(day=day, currency=currency, usd_rate=rate)
            else:
                effect = entry.rbi_rate(day=day, currency=currency, inr_rate=rate)
        done = restate(
            what=f"The {currency} {'spot' if is_spot else 'RBI'} rate of {day} is {rate:f}.",
            reason=reason,
            stamp=stamp,
            spots=[(day, currency)] if is_spot else [],
            rbi=[] if is_spot else [(day, currency)],
        )
        if effect is Effect.UNCHANGED and done.repair is None:
            raise Refusal("same_rate", f"The rate stands at {rate:f} already.", field="rate")
        return done


def preview_rate(*, day: date, kind: str, currency: str, rate: Decimal, stamp: Stamp) -> Restated:
    """The real correction, rolled back."""
    with transaction.atomic():
        asked = {"day": day, "kind": kind, "currency": currency, "rate": rate}
        done = correct_rate(**asked, reason="A preview.", stamp=stamp)  # type: ignore[arg-type]
        transaction.set_rollback(True)
    return done


def _check(day: date, kind: str, currency: str) -> None:
    if kind == RateKind.RBI and currency not in RBI_CURRENCIES:
        message = f"The RBI publishes rates for {', '.join(RBI_CURRENCIES)}."
        raise Refusal("bad_currency", message, field="currency")
    # The RBI rate of a day on which the exchange was closed can have stood in on a later one.
    if kind == RateKind.SPOT or day > (settled_through() or date.min):
        try:
            settled_day(day)
        except Refusal as refusal:
            raise Refusal(refusal.code, refusal.message, field="day") from None
