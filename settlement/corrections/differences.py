"""What a corrected price would change in the variation margin of its own day and of the next.

The next day always runs from the price as it was posted, and so makes good the error on every lot
that was carried. Its differences take that back, which is why nothing is counted twice.
"""

from collections import Counter
from datetime import date
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from clearing.models import Move, Movement
from contracts.models import BusinessDay, SettlementPrice
from settlement.corrections import exercise, reversals
from settlement.corrections.adjustments import Difference, usd_cents_at
from settlement.corrections.models import Adjustment, PriceCorrection
from settlement.corrections.restated import RESTATED, day_before, valuation
from settlement.corrections.standing import standing_of

# The lots that the open day takes at the day before's price, and what they were taken at.
_FROM_THE_DAY_BEFORE = """
    SELECT account_id, sum(lots), sum(lots::numeric * price_ticks)
    FROM (SELECT account_id, lots, %(posted)s::int AS price_ticks FROM clearing_position
          WHERE day = %(before)s AND instrument_id = %(instrument)s AND lots <> 0
          UNION ALL
          SELECT account_id, lots, price_ticks FROM clearing_movement
          WHERE day = %(day)s AND instrument_id = %(instrument)s AND trade_id IS NULL
            AND cause = ANY (%(causes)s)) taken
    GROUP BY account_id ORDER BY account_id
"""


def day_after(price: SettlementPrice) -> BusinessDay | None:
    """The day that runs from this price. None runs from a final one, or from an option's."""
    if price.is_final or price.instrument.is_option:
        return None
    return BusinessDay.objects.filter(date__gt=price.day).earliest("date")


def days_reached(price: SettlementPrice) -> list[BusinessDay]:
    """Its own, the next, and any that reversed a trade made on that close."""
    days = {price.day, *(each.trade.day for each in reversals.following(price))}
    if following := day_after(price):
        days.add(following.date)
    return list(BusinessDay.objects.filter(date__in=days).order_by("date"))


def ticks_on(day: date, correction: PriceCorrection) -> dict[int, int]:
    """Lots times ticks for each account, on one of the days that the price reaches."""
    if not BusinessDay.objects.filter(date=day, settled_at=None).exists():
        return {each.account_id: each.ticks for each in differences_on(day, correction)}
    price, change = correction.price, correction.change_ticks
    taken = _taken_from(price, day) if day_before(day) == price.day else []
    owed = Counter({pk: -lots * change for pk, lots, _ in taken})
    for each in reversals.following(price):
        if each.trade.day == day:
            owed.update(each.gain(old_ticks=0, new_ticks=change))
    return {pk: ticks for pk, ticks in owed.items() if ticks}


def ticks_to_come(day: date, price: SettlementPrice, standing_ticks: int) -> dict[int, int]:
    """What the open day's run will add for all the corrections to a price of the day before."""
    owed = {pk: cost - lots * standing_ticks for pk, lots, cost in _taken_from(price, day)}
    return {pk: ticks for pk, ticks in owed.items() if ticks}


def differences_on(day: date, correction: PriceCorrection) -> list[Difference]:
    """At the new price less at the old, each rounded by itself, on a day that has been run."""
    price = correction.price
    old, new = (_valued(day, price, t) for t in (correction.old_ticks, correction.new_ticks))
    if day == price.day and (changes := exercise.changes_at(price, correction.new_ticks)):
        standing = standing_of(price)
        for pk, gained in exercise.gains(changes, correction.new_ticks).items():
            ticks = new.get(pk, (0, 0))[0] + gained
            new[pk] = ticks, usd_cents_at(ticks, standing)
            old.setdefault(pk, (0, 0))
    return [
        Difference(pk, price.instrument_id, day, ticks - old[pk][0], cents - old[pk][1])
        for pk, (ticks, cents) in new.items()
        if ticks != old[pk][0]
    ]


def corrected_on(day: date, instrument_id: int) -> QuerySet[Adjustment]:
    """What repairs have added to the day's variation margin, posted yet or not."""
    restating = Adjustment.objects.filter(kind__in=Adjustment.OF_VARIATION)
    return restating.filter(day=day, instrument=instrument_id).order_by()


def _valued(day: date, price: SettlementPrice, ticks: int | None) -> dict[int, tuple[int, int]]:
    query = f"WITH {RESTATED} SELECT account_id, ticks, cents FROM restated ORDER BY 1"
    with connection.cursor() as cursor:
        cursor.execute(query, valuation(day, [price.instrument_id], {price.pk: ticks}))
        return {pk: (int(gained), int(cents)) for pk, gained, cents in cursor.fetchall()}


def _taken_from(price: SettlementPrice, day: date) -> list[tuple[int, int, int]]:
    if price.instrument.is_option:
        return []
    parameters: dict[str, Any] = {
        "day": day,
        "before": price.day,
        "instrument": price.instrument_id,
        "posted": price.price_ticks,
        "causes": [cause.value for cause in (*Move.CAUSES, Movement.Cause.REPAIR)],
    }
    with connection.cursor() as cursor:
        cursor.execute(_FROM_THE_DAY_BEFORE, parameters)
        return [(pk, int(lots), int(cost)) for pk, lots, cost in cursor.fetchall()]
