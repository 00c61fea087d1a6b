"""Keeping each holder of a group at its average. Use it under the book's lock.

A holder hands its lots of a fill back to the group's own account at the fill's price, and takes
them again at the average. What is due depends on no earlier step, so this can follow any change.
"""

from collections import Counter
from collections.abc import Iterable, Sequence

from django.db.models import QuerySet, Sum

from clearing.averages.holders import HeldGroup, groups_with, held_groups
from clearing.averages.models import Fill, Group, Holder
from clearing.ids import numbered
from clearing.models import BustedTrade, Movement

_ROWS_AT_ONCE = 5_000


def level(groups: Iterable[Group]) -> None:
    """For groups of the open day."""
    if movements := movements_due(groups):
        # One statement, as its rows must net to zero.
        Movement.objects.bulk_create(numbered(movements))


def follow_bust(bust: BustedTrade) -> None:
    """On the trade's own day. The new trade takes the busted one's place in its groups."""
    groups = list(groups_with([bust.trade_id]).with_names())
    if bust.new_trade:
        Fill.objects.bulk_create(Fill(group=group, trade=bust.new_trade) for group in groups)
    level(groups)


def movements_due(groups: Iterable[Group], *, late: QuerySet | None = None) -> list[Movement]:
    """Not saved yet. `late` are rows that count as movements beside the real ones."""
    own = held_groups(groups)
    # An unloaded trade has taken all its movements with it.
    trades = {f.trade.pk: f.trade for held in own for f in held.fills if not f.is_unloaded}
    if not trades:
        return []
    _note_holders(own)
    # The other side of a trade may be in a group too.
    fills = Fill.objects.filter(group__in=[held.group for held in own])
    names = fills.values("trade__reference")
    beside = groups_with(Fill.objects.filter(trade__reference__in=names).values("trade"))
    others = held_groups(beside.exclude(pk__in=[held.group.pk for held in own]).with_names())
    due = _lots_due([*own, *others])
    days = {trade.day for trade in trades.values()}
    for rows in (Movement.objects.all(), *(() if late is None else (late,))):
        booked = rows.filter(day__in=days, trade__in=list(trades), cause=Movement.Cause.AVERAGE)
        sums = booked.values_list("trade", "account", "price_ticks").annotate(Sum("lots"))
        due.subtract({tuple(key): int(lots) for *key, lots in sums})
    return [
        Movement(
            day=trades[trade_id].day,
            account_id=account_id,
            instrument_id=trades[trade_id].instrument_id,
            trade_id=trade_id,
            lots=lots,
            price_ticks=ticks,
            fee_lots=0,
            cause=Movement.Cause.AVERAGE,
        )
        for (trade_id, account_id, ticks), lots in sorted(due.items())
        if lots and trade_id in trades
    ]


def _lots_due(groups: Sequence[HeldGroup]) -> Counter[tuple[int, ...]]:
    """By trade, account and price."""
    due: Counter[tuple[int, ...]] = Counter()
    for held in groups:
        group, average = held.group, held.of_its_day.price_ticks
        for fill in held.fills:
            for holder, lots in fill.holders.items():
                for account, way in ((holder, group.side), (group.account_id, -group.side)):
                    due[fill.trade.pk, account, fill.trade.price_ticks] -= way * lots
                    due[fill.trade.pk, account, average] += way * lots
    return due


def _note_holders(groups: Sequence[HeldGroup]) -> None:
    pairs = {(held.group.pk, account) for held in groups for account in held.of_its_day.lots_of}
    known = Holder.objects.filter(group__in=[held.group for held in groups])
    new = sorted(pairs - set(known.values_list("group", "account")))
    Holder.objects.bulk_create((Holder(group_id=g, account_id=a) for g, a in new), _ROWS_AT_ONCE)
