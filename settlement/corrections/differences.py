"""What a corrected price changes in the variation margin of its own day and of the next.

The next day always runs from the price as it was posted, and so makes good the error on every lot
that was carried. Its differences take that back, which is why nothing is counted twice.
"""

from collections import Counter
from datetime import date

from django.db.models import Q, QuerySet, Sum

from clearing.models import Move, Movement, Position, Trade
from contracts.models import BusinessDay, SettlementPrice
from settlement.corrections.adjustments import Difference, usd_cents
from settlement.corrections.models import Adjustment, PriceCorrection


def day_after(price: SettlementPrice) -> BusinessDay | None:
    """The day that runs from this price. None follows a final one."""
    if price.is_final:
        return None
    return BusinessDay.objects.filter(date__gt=price.day).earliest("date")


def ticks_on(day: date, correction: PriceCorrection) -> dict[int, int]:
    """Lots times ticks for each account, on the price's own day or on the next."""
    price = correction.price
    held = Position.objects.filter(day=price.day, instrument=price.instrument_id)
    lots = Counter(dict(held.values_list("account_id", "lots")))
    moved = Movement.objects.filter(day=day, instrument=price.instrument_id)
    if day == price.day:
        lots.subtract(_lots_by_account(moved.filter(_made_at(price))))
        change = correction.change_ticks
    else:
        lots.update(_lots_by_account(moved.filter(cause__in=Move.CAUSES, trade=None)))
        change = -correction.change_ticks
    return {account: count * change for account, count in sorted(lots.items()) if count}


def differences_on(day: date, correction: PriceCorrection) -> list[Difference]:
    """Recomputed less posted, each rounded by itself, on a day whose positions are stored."""
    if not (ticks := ticks_on(day, correction)):
        return []
    instrument = correction.price.instrument
    price = instrument.settlement_prices.get(day=day)
    held = Position.objects.filter(day=day, instrument=instrument)
    paid = Counter(dict(held.values_list("account_id", "variation_ticks")))
    paid.update(
        dict(corrected_on(day, instrument.pk).values_list("account").annotate(Sum("ticks")))
    )
    differences = []
    for account, change in ticks.items():
        before = int(paid[account])
        cents = usd_cents(before + change, price) - usd_cents(before, price)
        differences.append(Difference(account, instrument.pk, day, change, cents))
    return differences


def corrected_on(day: date, instrument_id: int) -> QuerySet[Adjustment]:
    """What corrections have added to the day's variation margin, posted yet or not."""
    kind = Adjustment.Kind.PRICE_CORRECTION
    return Adjustment.objects.filter(kind=kind, day=day, instrument=instrument_id).order_by()


def _made_at(price: SettlementPrice) -> Q:
    """The day's movements that took their price from this one, and so move with it."""
    on_close = Trade.objects.filter(
        day=price.day,
        instrument=price.instrument_id,
        kind=Trade.Kind.MOC,
        price_ticks=price.price_ticks or 0,
        bust=None,
    )
    causes = (Movement.Cause.OPENING, Movement.Cause.EXPIRY)
    return Q(cause__in=causes) | Q(trade__in=on_close)


def _lots_by_account(movements: QuerySet[Movement]) -> dict[int, int]:
    sums = movements.order_by().values_list("account_id").annotate(Sum("lots"))
    return {account: int(lots) for account, lots in sums}
