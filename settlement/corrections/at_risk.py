"""What live risk is told of adjustments."""

from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction

from django.db.models import Sum

from accounts.models import Account
from clearing.models import Move
from contracts.models import Product
from core.money import from_cents
from margin.live.adjustments import Amount, Source, UsdRate
from margin.variation import cents_per_tick
from members.clearers import clearer_id_on
from settlement.corrections import reversals
from settlement.corrections.differences import ticks_to_come
from settlement.corrections.models import Adjustment, AdjustmentQuerySet, PriceCorrection, Repair


def coming(day: date, settled: date | None, usd_rate: UsdRate) -> Iterator[Amount]:
    """Those that are booked, and those that the run will add for corrections to earlier days.

    Today's variation margin runs from the old price, so without the second an error counts twice.
    """
    yield from _sums(Adjustment.objects.pending(), day)
    for product, ticks in _left_to_the_run(day, settled):
        if (rate := usd_rate(product.currency)) is None:
            continue
        each = Fraction(cents_per_tick(product, rate))
        owners = Account.objects.filter(pk__in=ticks).values_list("pk", "member", "category")
        for pk, member_id, category in owners:
            yield member_id, category, from_cents(round(ticks[pk] * each))


def _left_to_the_run(day: date, settled: date | None) -> Iterator[tuple[Product, dict[int, int]]]:
    waiting = PriceCorrection.objects.filter(price__day=settled or date.min, price__is_final=False)
    of_futures = waiting.filter(price__instrument__underlying=None).with_names()
    for last in {each.price_id: each for each in of_futures}.values():
        yield last.price.instrument.product, ticks_to_come(day, last.price, last.new_ticks)
    for each in reversals.left_behind(day):
        gain = each.gain(old_ticks=each.trade.price_ticks, new_ticks=each.ticks())
        yield each.price.instrument.product, gain


def posted_on(day: date) -> Iterable[Amount]:
    return _sums(Adjustment.objects.filter(posted_on=day), day)


def _sums(adjustments: AdjustmentQuerySet, day: date) -> Iterator[Amount]:
    """What is paid through a member's former clearer counts for that clearer alone."""
    owned = adjustments.with_clearer_id().annotate(present=clearer_id_on(day)).order_by()
    sums = owned.values_list("member", "clearer_id", "present", "category")
    for member_id, clearer_id, present, category, usd in sums.annotate(Sum("amount_usd")):
        yield member_id if clearer_id == present else clearer_id, category, usd


SOURCE = Source(
    tuple(model._meta.db_table for model in (Adjustment, PriceCorrection, Repair, Move)),
    coming,
    posted_on,
)
