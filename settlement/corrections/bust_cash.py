"""Putting right the cash of busts whose trade has gone, or whose rate has been corrected."""

from collections.abc import Collection
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from django.db.models import Q, QuerySet, Sum

from clearing.models import BustedTrade, Trade
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.money import from_cents
from margin.parameters import latest_spots
from matching.market_time import market_time
from settlement.busts import fees
from settlement.busts.models import Bust, Line
from settlement.corrections.adjustments import (
    Cause,
    book_rows,
    bust_key,
    charge_bust_fee,
    usd_cents_at,
)
from settlement.corrections.models import Adjustment, RateCorrection, Repair
from settlement.corrections.standing import reached_by, standing_on


def amend_differences(
    repair: Repair, unloaded: QuerySet[Trade], rates: Collection[RateCorrection], stamp: Stamp
) -> None:
    gone = {bust_key(pk) for pk in _repriced(unloaded)}
    concerned = Q(key__in=gone)
    for day, instrument_id in reached_by(rates):
        concerned |= Q(day=day, instrument=instrument_id)
    first = Adjustment.objects.filter(concerned, kind=Adjustment.Kind.BUST_DIFFERENCE, amends=None)
    so_far = first.annotate(
        more_ticks=Sum("amendments__ticks", default=0),
        more_usd=Sum("amendments__amount_usd", default=0),
    )
    for key, group in groupby(so_far.order_by("key", "line"), attrgetter("key")):
        originals = list(group)
        rows = filter(None, (_amendment(each, is_gone=key in gone) for each in originals))
        why = "The trade is removed." if key in gone else "The day's USD rate is corrected."
        text, reference = f"{originals[0].cause}. {why}", originals[0].reference
        cause = Cause(f"{key} after {repair}", reference, text, repair_id=repair.pk)
        book_rows(list(rows), cause, stamp)


def _amendment(original: Any, *, is_gone: bool) -> Adjustment | None:
    standing = standing_on(original.day, [original.instrument_id])[original.instrument_id]
    paid = original.ticks + int(original.more_ticks)
    due = 0 if is_gone else paid
    usd = from_cents(usd_cents_at(due, standing)) - original.amount_usd - original.more_usd
    if due == paid and not usd:
        return None
    assert standing.usd_rate is not None
    same = ("kind", "member_id", "category", "account_id", "instrument_id", "day")
    return Adjustment(
        **{name: getattr(original, name) for name in same},
        amends=original,
        ticks=due - paid,
        usd_rate=standing.usd_rate,
        amount_usd=usd,
    )


def amend_fees(
    repair: Repair, unloaded: QuerySet[Trade], spots: Collection[tuple[date, str]], stamp: Stamp
) -> None:
    """A fee is a share of its trades' value at the spot rate of the moment when it was charged."""
    lost_trades = set(Line.objects.filter(trade__in=unloaded).values_list("bust", flat=True))
    currencies = {currency for _, currency in spots}
    in_currency = Line.objects.filter(trade__instrument__product__currency__in=currencies)
    charged = Bust.objects.filter(fee_usd__isnull=False, is_fee_waived=False)
    for bust in charged.filter(Q(pk__in=lost_trades) | Q(pk__in=in_currency.values("bust"))):
        at = Adjustment.objects.get(key=fees.key_of(bust, "fee")).booked_at
        lines = Line.objects.filter(bust=bust).values("trade")
        trades = list(Trade.objects.standing().filter(pk__in=lines))
        latest, today = latest_spots(market_time(at)), dubai_date(market_time(at))
        was_used = any(
            currency in latest and dubai_date(latest[currency].as_of) <= day <= today
            for day, currency in spots
        )
        value = fees.value_of(trades, at)
        if value is None or not (was_used or bust.pk in lost_trades):
            continue
        assert bust.fee_usd is not None
        fee = fees.fee_on(value) if trades else from_cents(0)
        if more := fee - bust.fee_usd:
            text = f"The fee is {fee:,} USD, as the trades are now worth {value:,} USD."
            key = fees.key_of(bust, f"fee after {repair}")
            cause = Cause(key, str(bust), text, bust.path, repair_id=repair.pk)
            charge_bust_fee(
                cause=cause, member=bust.member, amount_usd=more, day=bust.day, stamp=stamp
            )
            audit_log.update(stamp, bust, value_usd=value, fee_usd=fee)


def _repriced(trades: QuerySet[Trade]) -> list[int]:
    in_cash = BustedTrade.objects.filter(reversal=None, trade__in=trades)
    return list(in_cash.values_list("trade", flat=True))
