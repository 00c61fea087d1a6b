"""One adjustment worked out step by step, the same on its page and in the API."""

from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from django.db.models import Sum

from clearing.models import Position
from core.money import USD, trimmed
from settlement.corrections.differences import corrected_on
from settlement.corrections.models import Adjustment, PriceCorrection
from settlement.statements.workings import EXACT_DIGITS

LOTS, TICKS = "lots", "ticks"


class Step(NamedTuple):
    label: str
    figure: Decimal | int
    unit: str
    note: str = ""


def steps_of(adjustment: Adjustment) -> list[Step]:
    """The last is always the amount in USD."""
    if adjustment.correction:
        steps = [*_amount_steps(adjustment, adjustment.correction), *_usd_steps(adjustment)]
    elif adjustment.instrument and adjustment.ticks is not None:
        steps = [
            Step("Lots times the ticks of difference", adjustment.ticks, TICKS),
            *_value_steps(adjustment),
            *_conversion(adjustment, adjustment.amount),
        ]
    else:
        steps = []
    note = "Positive when the member receives."
    alone = "Fee" if adjustment.kind == Adjustment.Kind.BUST_FEE else "Amount"
    return [*steps, Step("= Adjustment" if steps else alone, adjustment.amount_usd, USD, note)]


def _amount_steps(adjustment: Adjustment, correction: PriceCorrection) -> list[Step]:
    price, old, new = correction.price, correction.old_price, correction.new_price
    is_own_day = adjustment.day == price.day
    change = correction.change_ticks if is_own_day else -correction.change_ticks
    lots = (adjustment.ticks or 0) // change
    held = _position(adjustment, day=price.day)
    carried = held.lots if held else 0
    if is_own_day:
        rest = "+ Closed at the final price" if price.is_final else "+ Traded at the price itself"
        why = "Market-on-close trades move with the price, so they are taken out."
        way = f"From {old} to {new}."
    else:
        rest, why = f"+ Transferred in on {adjustment.day}", "They moved at the old price."
        way = f"The day ran from {old}, and should have run from {new}."
    steps = [Step(f"Held at the end of {price.day}", carried, LOTS)]
    if lots != carried:
        steps.append(Step(rest, lots - carried, LOTS, why))
    times = "\N{MULTIPLICATION SIGN} The price's error"
    return [*steps, Step(times, change, TICKS, way), *_value_steps(adjustment)]


def _value_steps(adjustment: Adjustment) -> list[Step]:
    assert adjustment.instrument
    tick_value, currency = adjustment.instrument.product.amount(1), adjustment.currency
    return [
        Step("\N{MULTIPLICATION SIGN} The value of a tick", tick_value, currency),
        Step("= Difference", adjustment.amount, currency),
    ]


def _usd_steps(adjustment: Adjustment) -> list[Step]:
    """The day is rounded once, so it is the whole day that converts and not the difference."""
    position, instrument = _position(adjustment, day=adjustment.day), adjustment.instrument
    assert position
    assert instrument
    earlier = corrected_on(adjustment.day, instrument.pk).filter(
        account=adjustment.account_id, pk__lt=adjustment.pk
    )
    sums = earlier.aggregate(ticks=Sum("ticks", default=0), usd=Sum("amount_usd", default=0))
    before = instrument.product.amount(position.variation_ticks + int(sums["ticks"]))
    before_usd, currency = position.variation_usd + sums["usd"], adjustment.currency
    note = "With earlier corrections." if earlier.exists() else ""
    right = before + adjustment.amount
    steps = [
        Step(f"+ Variation margin posted for {adjustment.day}", before, currency, note),
        Step("= Variation margin, recomputed", right, currency),
        *_conversion(adjustment, right),
    ]
    if currency != USD:
        steps.append(Step("= To the nearest cent", before_usd + adjustment.amount_usd, USD))
    return [*steps, Step("\N{MINUS SIGN} Posted", before_usd, USD, note)]


def _conversion(adjustment: Adjustment, amount: Decimal) -> list[Step]:
    if adjustment.currency == USD:
        return []
    with localcontext(prec=EXACT_DIGITS):
        usd = trimmed(amount * adjustment.rate, least_places=2)
    label = f"\N{MULTIPLICATION SIGN} {adjustment.rate} USD for one {adjustment.currency}"
    return [Step(label, usd, USD, f"The rate of {adjustment.day}.")]


def _position(adjustment: Adjustment, *, day: date) -> Position | None:
    held = {"account_id": adjustment.account_id, "instrument_id": adjustment.instrument_id}
    return Position.objects.filter(day=day, **held).first()
