"""Which trades can be grouped."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import F, Sum
from django.db.models.functions import Sign

from accounts.models import Account
from approvals.models import PENDING, Request
from clearing.averages.models import Fill, Group
from clearing.models import BustedTrade, Movement, Trade
from clearing.moves.holdings import Holdings
from clearing.moves.lines import Side
from core.refusals import Refusal
from members.models import Member

MOST_FILLS = 2_000
SIDES = {1: Side.BUY, -1: Side.SELL}


@dataclass(frozen=True)
class Fills:
    account: Account
    side: int
    trades: list[Trade]


class FillFinder:
    """Reads all the trades at once, for one group or for a file of them."""

    def __init__(self, member: Member, day: date, trade_ids: Collection[str]) -> None:
        self._member, self._day = member, day
        self._held = Holdings([], day)
        standing = Trade.objects.standing().filter(reference__in=trade_ids)
        self._held.read_trades(standing.select_related("instrument"))
        self._trades = {trade.reference: trade for trade in self._held.trades.values()}
        ids = list(self._held.trades)
        holders = {account for sides in self._held.sides.values() for account, _ in sides}
        self._own = member.accounts.select_related("member").in_bulk(holders)
        busts = BustedTrade.objects.filter(trade__in=ids)
        self._busted = dict(busts.values_list("trade", "new_trade__reference"))
        grouped = Fill.objects.filter(trade__in=ids, group__undoing=None).select_related("group")
        self.groups: dict[tuple[int, int], Group] = {
            (fill.trade_id, fill.group.side): fill.group for fill in grouped
        }
        lodged = Request.objects.filter(kind="give_up", member=member, status__in=PENDING)
        self._lodged = {
            (line["trade_id"], line["side"]): request
            for request in lodged
            for line in request.details["lines"]
        }

    def find(self, trade_ids: Sequence[str], *, side: str = "", from_account: str = "") -> Fills:
        """The account and the side can be left out where only one fits."""
        if not 1 <= len(names := dict.fromkeys(trade_ids)) <= MOST_FILLS:
            raise _refusal("bad_fill_count", f"a group has 1 to {MOST_FILLS:,} trades")
        ways = {name: self._ways(name, side, from_account) for name in names}
        trades = [self._trades[name] for name in names]
        for trade in trades:
            if trade.instrument_id != trades[0].instrument_id:
                message = f"trade {trade} is in {trade.instrument}, and not {trades[0].instrument}"
                raise _refusal("instrument_differs", message)
        shared = ways[trades[0].reference]
        for name, its in ways.items():
            if not shared & its:
                message = (
                    f"trade {name} is {self._worded(its)} and trade {trades[0]} is "
                    f"{self._worded(shared)}, but a group has one account and one side"
                )
                raise _refusal("fills_differ", message)
            shared = shared & its
        if len(shared) > 1:
            message = f"these trades are {self._worded(shared)}: give the account and the side"
            raise Refusal("which_side", message, field="side")
        ((account_id, way),) = shared
        for trade in trades:
            self._check(trade, self._own[account_id], way)
        return Fills(self._own[account_id], way, trades)

    def group_of(self, trade_ids: Sequence[str], side: str, from_account: str) -> Group | None:
        """The member's standing group that has all of these trades, if there is one."""
        for way in (way for way, name in SIDES.items() if side in ("", name)):
            trades = (self._trades.get(name) for name in trade_ids)
            found = {self.groups.get((trade.pk, way)) if trade else None for trade in trades}
            group = found.pop() if len(found) == 1 else None
            account = self._own.get(group.account_id) if group else None
            if account and from_account in ("", account.code):
                return group
        return None

    def _ways(self, name: str, side: str, from_account: str) -> set[tuple[int, int]]:
        """The member's accounts that hold the trade, each with its side."""
        trade = self._trades.get(name)
        ever = self._held.sides[trade.pk] if trade else {}
        fitting = {
            (account, way)
            for account, way in ever
            if account in self._own
            and from_account in ("", self._own[account].code)
            and side in ("", SIDES[way])
        }
        if not fitting:
            holder = "/".join(filter(None, (self._member.code, from_account)))
            raise _refusal("unknown_trade", f"{holder} has no {side and side + ' '}trade {name}")
        assert trade is not None
        if free := {each for each in fitting if (trade.pk, each[1]) not in self.groups}:
            return {each for each in free if ever[each]} or free
        group = self.groups[trade.pk, min(fitting)[1]]
        raise _refusal("already_grouped", f"trade {name} is in group {group} already")

    def _check(self, trade: Trade, account: Account, way: int) -> None:
        if trade.day != self._day:
            message = f"trade {trade} is of {trade.day}, and can be grouped only on its own day"
            raise _refusal("not_the_trade_day", message)
        if new := self._busted.get(trade.pk):
            message = f"trade {trade} was busted: group {new}, which replaces it"
            raise _refusal("trade_busted", message)
        if trade.pk in self._busted or trade.kind == Trade.Kind.REVERSAL:
            raise _refusal("trade_busted", f"trade {trade} was busted, or reverses one that was")
        if trade.kind == Trade.Kind.MOC:
            raise _refusal(
                "trade_on_close", f"trade {trade} follows the close, and keeps its price"
            )
        if (held := self._held.sides[trade.pk][account.pk, way]) != trade.lots:
            message = (
                f"{account} holds {held:,} of the {trade.lots:,} lot(s) of trade {trade}, "
                "and only whole trades can be grouped"
            )
            raise _refusal("partly_held", message)
        if request := self._lodged.get((trade.reference, SIDES[way])):
            message = f"trade {trade} is being given up by {request}: withdraw that first"
            raise _refusal("being_given_up", message)

    def _worded(self, ways: set[tuple[int, int]]) -> str:
        return " and ".join(f"a {SIDES[way]} in {self._own[pk].code}" for pk, way in sorted(ways))


def free_fills(member: Member, day: date, *, account: str, instrument: str, side: str) -> list[str]:
    """The IDs of the account's trades that came to it whole, and are in no group."""
    ways = {name.value: way for way, name in SIDES.items()}
    if not (account and instrument and side in ways):
        raise _refusal("fills_needed", "give trade IDs, or an account, an instrument and a side")
    own, way = member.accounts.filter(code=account), ways[side]
    moved = Movement.objects.filter(day=day, account__in=own, instrument__name=instrument)
    of_the_side = moved.alias(way=Sign("lots") * Sign("fee_lots") * way).filter(way__gt=0)
    sums = of_the_side.values("trade").annotate(held=Sum("fee_lots"))
    trades = (
        Trade.objects.standing()
        .filter(pk__in=sums.filter(held=F("trade__lots")).values("trade"), bust=None)
        .exclude(kind__in=(Trade.Kind.REVERSAL, Trade.Kind.MOC))
    )
    grouped = Fill.objects.filter(group__day=day, group__side=way, group__undoing=None)
    free = trades.exclude(pk__in=grouped.values("trade")).order_by("id")
    if names := list(free.values_list("reference", flat=True)[: MOST_FILLS + 1]):
        return names
    message = f"{member}/{account} has no {side} of {instrument} today that is free to be grouped"
    raise _refusal("no_free_fills", message)


def _refusal(code: str, message: str) -> Refusal:
    return Refusal(code, message, field="trade_ids")
