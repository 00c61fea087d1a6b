"""One adjustment worked out step by step, the same on its page and in the API."""

from datetime import date
from decimal import Decimal, localcontext
from typing import NamedTuple

from django.db.models import Sum

from clearing.models import Position
from contracts.terms import FEES
from core.money import USD, from_cents, trimmed
from settlement.corrections.differences import corrected_on
from settlement.corrections.models import Adjustment, ExerciseCorrection, PriceCorrection
from settlement.corrections.restated import day_before
from settlement.statements.workings import EXACT_DIGITS

LOTS, TICKS = "lots", "ticks"
MINUS = "\N{MINUS SIGN}"


class Step(NamedTuple):
    label: str
    figure: Decimal | int
    unit: str
    note: str = ""


def steps_of(adjustment: Adjustment) -> list[Step]:
    """The last is always the amount in USD."""
    if adjustment.kind == Adjustment.Kind.FEE_CORRECTION:
        steps = _fee_steps(adjustment)
    elif adjustment.correction and (error := _error_steps(adjustment, adjustment.correction)):
        steps = [*error, *_usd_steps(adjustment)]
    elif adjustment.restated:
        steps = _restated_steps(adjustment)
    elif adjustment.amends:
        steps = _amending_steps(adjustment, adjustment.amends)
    elif adjustment.instrument and adjustment.ticks is not None:
        steps = [
            Step("Lots times the ticks of difference", adjustment.ticks, TICKS),
            *_value_steps(adjustment),
            *_conversion(adjustment, adjustment.amount),
        ]
        if adjustment.kind == Adjustment.Kind.AVERAGE_DIFFERENCE:
            steps += _evening_out(adjustment, steps[-1].figure)
    else:
        steps = []
    note = "Positive when the member receives."
    alone = "Fee" if adjustment.kind == Adjustment.Kind.BUST_FEE else "Amount"
    return [*steps, Step("= Adjustment" if steps else alone, adjustment.amount_usd, USD, note)]


def exercise_behind(adjustment: Adjustment) -> list[ExerciseCorrection]:
    """What its repair changed in the account's exercise and assignment of options on its future."""
    if not adjustment.repair_id or adjustment.kind not in Adjustment.OF_VARIATION:
        return []
    changes = ExerciseCorrection.objects.filter(
        day=adjustment.day,
        account=adjustment.account_id,
        repair=adjustment.repair_id,
        instrument__underlying=adjustment.instrument_id,
    )
    return list(changes.select_related("instrument__product").order_by("instrument__name"))


def _error_steps(adjustment: Adjustment, correction: PriceCorrection) -> list[Step]:
    """Lots times the price's error, or nothing if there is more to it than that."""
    price, old, new = correction.price, correction.old_price, correction.new_price
    if price.instrument.is_option or exercise_behind(adjustment):
        return []
    is_own_day = adjustment.day == price.day
    change = correction.change_ticks if is_own_day else -correction.change_ticks
    if not change or not (is_own_day or day_before(adjustment.day) == price.day):
        return []
    lots, rest_of_ticks = divmod(adjustment.ticks or 0, change)
    if figures := adjustment.figures:
        if rest_of_ticks or (not is_own_day and lots != figures["at_previous"]):
            return []
        carried = figures["lots" if is_own_day else "carried"]
    else:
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


def _evening_out(adjustment: Adjustment, exact_usd: Decimal | int) -> list[Step]:
    if not (rest := adjustment.amount_usd - exact_usd):
        return []
    note = (
        "The account's cash from the group is rounded as one sum, at the rate that now stands. "
        "This evens out the parts that were converted on their own."
    )
    return [Step("+ Rounding", trimmed(rest, least_places=2), USD, note)]


def _value_steps(adjustment: Adjustment) -> list[Step]:
    assert adjustment.instrument
    tick_value, currency = adjustment.instrument.product.amount(1), adjustment.currency
    return [
        Step("\N{MULTIPLICATION SIGN} The value of a tick", tick_value, currency),
        Step("= Difference", adjustment.amount, currency),
    ]


def _usd_steps(adjustment: Adjustment) -> list[Step]:
    """The day is rounded once, so it is the whole day that converts and not the difference."""
    before, before_usd, note = _booked_before(adjustment)
    right, currency = before + adjustment.amount, adjustment.currency
    return [
        Step(f"+ Variation margin posted for {adjustment.day}", before, currency, note),
        Step("= Variation margin, recomputed", right, currency),
        *_less_booked(adjustment, right, before_usd, note),
    ]


def _restated_steps(adjustment: Adjustment) -> list[Step]:
    assert adjustment.instrument
    figures, product = adjustment.figures, adjustment.instrument.product
    currency, marked = adjustment.currency, figures["lots"] - figures["at_price"]
    steps = []
    if product.is_option:
        premium = product.amount(figures["ticks"])
        note = "Sales less purchases, with late trades and without removed ones."
        return [
            Step("Premium of the day's trades, recomputed", premium, currency, note),
            *_less_booked(adjustment, premium, *_booked_before(adjustment)[1:]),
        ]
    if marked:
        label = f"{marked:,} lot(s) at the day's price, {product.price(figures['price'])}"
        note = "Held at the day's end, or closed at the final price."
        steps.append(Step(label, product.amount(marked * figures["price"]), currency, note))
    else:
        steps.append(Step("No lots held at the day's end", product.amount(0), currency))
    if taken := figures["at_previous"]:
        previous = product.price(figures["previous"])
        label = f"{MINUS} {taken:,} lot(s) at the previous price, {previous}"
        note = "Carried in, or transferred."
        steps.append(Step(label, product.amount(taken * figures["previous"]), currency, note))
    note = "Purchases less sales, with late trades and without removed ones."
    if exercise_behind(adjustment):
        note += " Options that were exercised or assigned count at their strikes."
    steps.append(Step(f"{MINUS} The day's trades", product.amount(figures["cost"]), currency, note))
    right = product.amount(figures["ticks"])
    return [
        *steps,
        Step("= Variation margin, recomputed", right, currency),
        *_less_booked(adjustment, right, *_booked_before(adjustment)[1:]),
    ]


def _fee_steps(adjustment: Adjustment) -> list[Step]:
    lots = adjustment.figures["fee_lots"]
    due = {fee: adjustment.figures[f"{fee}_fee"] for fee in FEES}
    charged = sum(due[fee] - getattr(adjustment, f"{fee}_fee_cents") for fee in FEES)
    names = {fee: fee.upper() if len(fee) == 3 else fee.capitalize() for fee in FEES}
    return [
        Step(f"Fees charged for {adjustment.day}", from_cents(charged), USD),
        *(
            Step(f"{MINUS} {names[fee]} fee on {lots:,} lot(s)", from_cents(cents), USD)
            for fee, cents in due.items()
        ),
    ]


def _amending_steps(adjustment: Adjustment, original: Adjustment) -> list[Step]:
    earlier = [original, *original.amendments.filter(pk__lt=adjustment.pk)]
    right = sum((each.amount for each in earlier), adjustment.amount)
    posted = sum((each.amount_usd for each in earlier), from_cents(0))
    names = ", ".join(map(str, earlier))
    return [
        Step("The bust's difference, as it stands", right, adjustment.currency),
        *_less_booked(adjustment, right, posted, f"As {names}."),
    ]


def _booked_before(adjustment: Adjustment) -> tuple[Decimal, Decimal, str]:
    """The day's variation margin until this adjustment, the same in USD, and a note."""
    position, instrument = _position(adjustment, day=adjustment.day), adjustment.instrument
    assert instrument
    earlier = corrected_on(adjustment.day, instrument.pk).filter(
        account=adjustment.account_id, pk__lt=adjustment.pk
    )
    sums = earlier.aggregate(ticks=Sum("ticks", default=0), usd=Sum("amount_usd", default=0))
    ticks, cents = (position.variation_ticks, position.variation_usd_cents) if position else (0, 0)
    note = "With earlier corrections." if earlier.exists() else ""
    return (
        instrument.product.amount(ticks + int(sums["ticks"])),
        from_cents(cents) + sums["usd"],
        note,
    )


def _less_booked(adjustment: Adjustment, right: Decimal, booked: Decimal, note: str) -> list[Step]:
    steps = _conversion(adjustment, right)
    if steps:
        steps.append(Step("= To the nearest cent", booked + adjustment.amount_usd, USD))
    return [*steps, Step(f"{MINUS} Posted", booked, USD, note)]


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
