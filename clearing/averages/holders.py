"""Who holds which of a group's fills, and at what prices."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import QuerySet

from clearing.averages.arithmetic import Average
from clearing.averages.models import Fill, Group, GroupQuerySet
from clearing.hooks import LATE_MOVES
from clearing.models import BustedTrade, Move, Trade
from clearing.moves.holdings import Holdings, sign
from clearing.unloaded import LATE, UNLOADED, Among

_IDENTITY = ("reference", "day", "instrument_id", "lots", "buy_account_id", "sell_account_id")


@dataclass(frozen=True)
class HeldFill:
    """`holders` has lots by account. It is empty if the trade was unloaded, or busted that day."""

    trade: Trade
    holders: dict[int, int]
    bust: BustedTrade | None
    is_unloaded: bool

    @property
    def price_ticks(self) -> int | None:
        """With a bust of a later day. None if that cancelled it."""
        return self.bust.price_ticks if self.bust else self.trade.price_ticks


@dataclass(frozen=True)
class HeldGroup:
    group: Group
    fills: list[HeldFill] = field(default_factory=list)

    @cached_property
    def of_its_day(self) -> Average:
        """What the day's movements come to. A bust of a later day leaves them as they are."""
        return self._average((fill, fill.trade.price_ticks) for fill in self.fills)

    @cached_property
    def now(self) -> Average:
        return self._average((fill, fill.price_ticks) for fill in self.fills)

    def _average(self, priced: Iterable[tuple[HeldFill, int | None]]) -> Average:
        held: Counter[tuple[int, int]] = Counter()
        for fill, ticks in priced:
            if ticks is not None:
                held.update({(account, ticks): lots for account, lots in fill.holders.items()})
        return Average(self.group.side, held)


def groups_with(trade_ids: Iterable[int] | QuerySet) -> GroupQuerySet:
    fills = Fill.objects.filter(trade__in=trade_ids)
    return Group.objects.standing().filter(pk__in=fills.values("group"))


def held_groups(groups: Iterable[Group]) -> list[HeldGroup]:
    """A few queries, however many there are. Nobody holds a fill of a group that was undone."""
    found = {group.pk: HeldGroup(group) for group in groups}
    fills = Fill.objects.filter(group__in=list(found)).order_by("trade_id")
    if not (pairs := list(fills.values_list("group", "trade"))):
        return list(found.values())
    trades = _as_they_stand({pk for _, pk in pairs})
    ids = [trade.pk for trade in trades.values()]
    busts = {bust.trade_id: bust for bust in BustedTrade.objects.filter(trade__in=ids)}
    sides = _sides(list(trades.values()))
    for group_id, trade_id in pairs:
        held, trade = found[group_id], trades[trade_id]
        bust, is_unloaded = busts.get(trade.pk), getattr(trade, "is_unloaded")  # noqa: B009
        is_gone = held.group.is_undone or is_unloaded or (bust and bust.day == trade.day)
        holders = {} if is_gone else sides[trade.pk, held.group.side]
        held.fills.append(HeldFill(trade, holders, bust, is_unloaded))
    return list(found.values())


def at_average(moves: Sequence[Move]) -> list[Move]:
    """Planned moves at the prices that their accounts will have. They are not for storing."""
    trade_ids = {move.trade_id for move in moves if move.trade_id}
    averages = {
        (fill.trade.pk, held.group.side): held.now.price_ticks
        for held in held_groups(groups_with(trade_ids).with_names() if trade_ids else ())
        for fill in held.fills
        if fill.holders
    }
    priced = list(moves)
    for index, move in enumerate(moves):
        if (ticks := averages.get((move.trade_id or 0, sign(move.lots)))) is not None:
            priced[index] = copy(move)
            priced[index].price_ticks = ticks
    return priced


def _as_they_stand(trade_ids: set[int]) -> dict[int, Trade]:
    """A trade that is loaded again after its day takes over the give-ups, and so the place."""
    marked = Trade.objects.annotate(is_unloaded=Among(UNLOADED), is_late=Among(LATE))
    trades: dict[int, Trade] = {}
    gone = set()
    for trade in marked.filter(pk__in=trade_ids):
        trades[trade.pk] = trade
        if trade.is_unloaded:
            gone.add(trade.reference)
    forerunners: dict[tuple, int] = {}
    for each in marked.filter(reference__in=gone).order_by("edition"):
        identity = tuple(getattr(each, name) for name in _IDENTITY)
        if not each.is_late:
            forerunners[identity] = each.pk
        elif not each.is_unloaded and forerunners.get(identity) in trades:
            trades[forerunners[identity]] = each
    return trades


def _sides(trades: list[Trade]) -> dict[tuple[int, int], dict[int, int]]:
    """By trade and side, each account's lots."""
    holdings = Holdings([], date.min)
    holdings.read_trades(Trade.objects.filter(pk__in=[trade.pk for trade in trades]))
    sides: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    for trade in trades:
        held = holdings.sides[trade.pk]
        for late_moves_of in LATE_MOVES if getattr(trade, "is_late") else ():  # noqa: B009
            held.update(late_moves_of(trade))
        for (account, side), lots in sorted((+held).items()):
            sides[trade.pk, side][account] = lots
    return sides
