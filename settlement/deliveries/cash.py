"""Settling failed deliveries in cash: the taker is paid the move from the final price.

The deliverer pays it, so each ends as if the lots had been held to that price. The next run posts
it as adjustments. Hold the book's lock.
"""

from collections import Counter
from datetime import date

from contracts.models import Instrument
from contracts.prices_in_force import ticks_in_force
from contracts.witnesses.judgement import Judgement, Source, judge_price
from contracts.witnesses.market import Market, witness
from core.audit_log import Stamp
from margin.models import CashSettlement
from settlement.corrections.adjustments import Cause, Difference, book_differences
from settlement.corrections.models import Adjustment


def judge(instrument: Instrument, ticks: int, *, expired_on: date, today: date) -> Judgement:
    """Beside the final price, and where each later month's move since then would put it."""
    then = ticks_in_force(expired_on)
    final = then[instrument.pk]
    market = Market.of_products([instrument.product_id], today, today)
    witnesses = [witness(Source.PREVIOUS, instrument, final, "the final price")]
    for other in market.other_months(instrument, today):
        if other.pk in then and (latest := market.previous(other, today)):
            moved, words = final + latest.value - then[other.pk], f"where {other}'s move puts it"
            witnesses.append(witness(Source.OTHER_MONTH, instrument, moved, words))
    return judge_price(ticks, witnesses, band=market.band(instrument, today))


def book_cash(settlement: CashSettlement, stamp: Stamp) -> list[Adjustment]:
    """Book whatever is still needed: at first, after a reopening, or for a new final price."""
    instrument = settlement.instrument
    parts = list(settlement.parts.select_related("delivery", "reopening"))
    expired_on = parts[0].delivery.expired_on
    final = ticks_in_force(expired_on, [instrument.pk])[instrument.pk]
    standing = [each for each in parts if not hasattr(each, "reopening")]
    owed: Counter[int] = Counter()
    for each in standing:
        owed[each.delivery.account_id] += each.lots * (settlement.price_ticks - final)
    booked = Adjustment.objects.filter(
        kind=Adjustment.Kind.DELIVERY,
        day=expired_on,
        instrument=instrument,
        reference=str(settlement),
    )
    earlier = list(booked.values_list("account", "ticks"))
    for account_id, ticks in earlier:
        owed[account_id] -= ticks or 0
    if not any(owed.values()):
        return []
    against = f"against the final price of {instrument.product.price(final):,f}"
    words = f"Delivery in {instrument} is settled in cash at {settlement.price:,f}, {against}."
    cause = Cause(
        key=f"cash settlement {settlement.pk} {len(earlier)}",
        reference=str(settlement),
        cause=words if standing else f"The cash settlement of {instrument} is undone.",
        link=f"/deliveries/?instrument={instrument}",
    )
    differences = [Difference(pk, instrument.pk, expired_on, ticks) for pk, ticks in owed.items()]
    return book_differences(
        kind=Adjustment.Kind.DELIVERY, cause=cause, differences=differences, stamp=stamp
    )
