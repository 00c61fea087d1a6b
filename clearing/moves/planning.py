"""Turns lines into the moves that they ask for, or says what is wrong with each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from accounts.models import Account
from clearing.averages.holders import HeldGroup
from clearing.averages.models import Fill, Group
from clearing.models import BustedTrade, Move, Movement, Trade
from clearing.moves.group_lots import groups_named, taken_from
from clearing.moves.holdings import BUY, SELL, Holdings, sign
from clearing.moves.lines import (
    MOST_LINES,
    Direction,
    GroupLine,
    Line,
    PositionLine,
    Side,
    TradeLine,
)
from contracts.days import current_day, settled_through
from contracts.models import Instrument
from contracts.prices_in_force import ticks_in_force
from core.refusals import BadLines, Refusal
from members.models import Member

Cause = Movement.Cause
_SIGNS: dict[str, int] = {
    Side.BUY: BUY,
    Side.SELL: SELL,
    Direction.LONG: BUY,
    Direction.SHORT: SELL,
}
_SIDES = {BUY: Side.BUY, SELL: Side.SELL}
# Stands for another member's account until that member has accepted.
ELSEWHERE = 0


@dataclass(frozen=True)
class Plan:
    """`lines` have every field filled in, and `moves[n]` are those of `lines[n]`, not saved."""

    day: date
    lines: list[Line]
    moves: list[list[Move]]

    @property
    def all_moves(self) -> list[Move]:
        return [move for moves in self.moves for move in moves]


def plan(member: Member, lines: Sequence[Line], *, check_other_member: bool) -> Plan:
    """Each line starts from where the ones above it leave off.

    The asker must not learn which accounts another member has, so those are checked only later.
    """
    day = current_day()
    if day is None:
        raise Refusal("no_business_day", "No business day is open.")
    if not 1 <= len(lines) <= MOST_LINES:
        raise Refusal("bad_line_count", f"Give 1 to {MOST_LINES:,} lines.", field="lines")
    planner = _Planner(member, day, lines, check_other_member)
    result, faults = Plan(day, [], []), {}
    for index, line in enumerate(lines):
        try:
            line, moves = planner.take(line)
        except Refusal as refusal:
            faults[index] = refusal
        else:
            result.lines.append(line)
            result.moves.append(moves)
    if faults:
        raise BadLines(faults)
    return result


def check_destination(source: Account, destination: Account | None, line: Line) -> Account:
    destination = _open(destination, line.to_member, line.to_account, "to_account")
    if destination == source:
        raise Refusal("same_account", "the lots are in that account already", field="to_account")
    if destination.category != source.category:
        message = (
            f"{source} is {source.category} and {destination} is {destination.category}, "
            "and lots move only within a category"
        )
        raise Refusal("category_differs", message, field="to_account")
    return destination


def _open(account: Account | None, member: str, code: str, field: str) -> Account:
    if account is None:
        raise Refusal("unknown_account", f"member {member} has no account {code}", field=field)
    if account.closed_at:
        raise Refusal("account_closed", f"{account} is closed", field=field)
    return account


class _Planner:
    def __init__(
        self, member: Member, day: date, lines: Sequence[Line], check_other_member: bool
    ) -> None:
        self._member, self._day, self._check_other_member = member, day, check_other_member
        members = Member.objects.filter(type=Member.Type.TRADING)
        self._members = set(members.values_list("code", flat=True))
        named = Account.objects.select_related("member").filter(
            member__code__in={member.code} | {line.to_member for line in lines},
            code__in={code for line in lines for code in (line.from_account, line.to_account)},
        )
        self._accounts = {(account.member.code, account.code): account for account in named}
        sources = {self._accounts.get((member.code, line.from_account)) for line in lines}
        needs_positions = not all(isinstance(line, TradeLine | GroupLine) for line in lines)
        self._held = Holdings([a.pk for a in sources if a and needs_positions], day)
        references = [line.trade_id for line in lines if isinstance(line, TradeLine)]
        self._held.read_trades(Trade.objects.standing().filter(reference__in=references))
        self._trades = {trade.reference: trade for trade in self._held.trades.values()}
        busts = BustedTrade.objects.filter(trade__reference__in=references)
        self._busts = {bust.trade_id: bust for bust in busts.select_related("new_trade")}
        grouped = Fill.objects.filter(trade__in=list(self._held.trades), group__undoing=None)
        self._grouped = {
            (f.trade_id, f.group.side): f.group for f in grouped.select_related("group")
        }
        self._groups = groups_named(member, lines)
        fills = [fill for held in self._groups.values() for fill in held.fills if fill.holders]
        self._held.read_trades(Trade.objects.filter(pk__in=[fill.trade.pk for fill in fills]))
        # A part of every fill for every line could be more moves than a form may have.
        self._evenly = _most_parts(lines, self._groups) <= MOST_LINES
        self._at_first = {pk: +sides for pk, sides in self._held.sides.items()}
        holders = {account for sides in self._held.sides.values() for account, _ in sides}
        own = member.accounts.filter(pk__in=holders).select_related("member")
        self._own = {a.pk: a for a in (*own, *self._accounts.values()) if a.member_id == member.pk}
        self._instruments = {i.pk: i for i in Instrument.objects.select_related("product")}
        self._previous_ticks = ticks_in_force(settled_through())

    def take(self, line: Line) -> tuple[Line, list[Move]]:
        line = replace(line, to_member=line.to_member or self._member.code)
        if isinstance(line, TradeLine):
            line, moves = self._give_up(line)
        elif isinstance(line, GroupLine):
            line, moves = self._of_group(line)
        elif isinstance(line, PositionLine):
            moves = self._position(line)
        else:
            moves = self._portfolio(line)
        for move in moves:
            self._held.apply(move)
        return line, moves

    def _give_up(self, line: TradeLine) -> tuple[TradeLine, list[Move]]:
        trade, source, side, left = self._side_held(line)
        instrument = self._instruments[trade.instrument_id]
        if line.instrument not in ("", instrument.name):
            message = f"trade {trade} is in {instrument}, not {line.instrument}"
            raise Refusal("instrument_differs", message, field="instrument")
        if trade.day != self._day:
            message = f"trade {trade} is of {trade.day}, and can be given up only on its own day"
            raise Refusal("not_the_trade_day", message, field="trade_id")
        self._check_stands(trade)
        if group := self._grouped.get((trade.pk, side)):
            message = f"trade {trade} is in average price group {group}: allocate that, or undo it"
            raise Refusal("already_grouped", message, field="trade_id")
        quantity = left if line.quantity is None else line.quantity
        _check_quantity(quantity, left, f"{source} has {left:,} lot(s) of trade {trade} left")
        line = replace(
            line,
            from_account=source.code,
            side=_SIDES[side],
            quantity=quantity,
            instrument=instrument.name,
        )
        return line, [
            self._move(line, Cause.GIVE_UP, source, instrument.pk, side * quantity, trade)
        ]

    def _of_group(self, line: GroupLine) -> tuple[GroupLine, list[Move]]:
        held = self._groups.get(Group.number_in(line.group))
        if held is None:
            message = f"member {self._member} has no group {line.group}"
            raise Refusal("unknown_group", message, field="group")
        group = held.group
        if group.is_undone:
            raise Refusal("group_undone", f"group {group} was undone", field="group")
        if group.day != self._day:
            message = f"group {group} is of {group.day}, and can be allocated only on its own day"
            raise Refusal("not_the_trade_day", message, field="group")
        is_own = group.account.member_id == self._member.pk
        source = group.account if is_own and not line.from_account else self._source(line)
        trades = {fill.trade.pk: fill.trade for fill in held.fills if fill.holders}
        left = {pk: self._held.sides[pk][source.pk, group.side] for pk in trades}
        most = sum(left.values())
        quantity = most if line.quantity is None else line.quantity
        _check_quantity(quantity, most, f"{source} has {most:,} lot(s) of group {group} left")
        line = replace(
            line,
            group=str(group),
            from_account=source.code,
            side=_SIDES[group.side],
            quantity=quantity,
            instrument=group.instrument.name,
        )
        return line, [
            self._move(line, Cause.GIVE_UP, source, group.instrument_id, group.side * n, trades[pk])
            for pk, n in taken_from(left, quantity, evenly=self._evenly).items()
        ]

    def _check_stands(self, trade: Trade) -> None:
        if trade.kind == Trade.Kind.REVERSAL:
            message = f"trade {trade} reverses a busted trade, and cannot be given up"
            raise Refusal("trade_busted", message, field="trade_id")
        if bust := self._busts.get(trade.pk):
            instead = f": give up {bust.new_trade}, which replaces it" if bust.new_trade else ""
            raise Refusal("trade_busted", f"trade {trade} was busted{instead}", field="trade_id")

    def _side_held(self, line: TradeLine) -> tuple[Trade, Account, int, int]:
        trade = self._trades.get(line.trade_id)
        sides = self._held.sides[trade.pk] if trade else {}
        ever_held = [
            (self._own[account_id], side, lots)
            for (account_id, side), lots in sides.items()
            if account_id in self._own
            and line.from_account in ("", self._own[account_id].code)
            and line.side in ("", _SIDES[side])
        ]
        if trade is None or not ever_held:
            holder = "/".join(filter(None, (self._member.code, line.from_account)))
            message = f"{holder} has no {f'{line.side} ' if line.side else ''}trade {line.trade_id}"
            raise Refusal("unknown_trade", message, field="trade_id")
        # The parts of a split all come from the first holder, not from one another.
        at_first = self._at_first[trade.pk]
        held = [each for each in ever_held if (each[0].pk, each[1]) in at_first]
        held = [each for each in held or ever_held if each[2]] or (held or ever_held)[:1]
        if len(held) > 1:
            where = ", ".join(f"{_SIDES[side]} in {account.code}" for account, side, _ in held)
            message = f"trade {trade} is held as {where}: give the account and the side"
            raise Refusal("which_side", message, field="from_account")
        source, side, lots = held[0]
        return trade, _open(source, self._member.code, source.code, "from_account"), side, lots

    def _position(self, line: PositionLine) -> list[Move]:
        source, side = self._source(line), _SIGNS[line.direction]
        instrument = next(
            (i for i in self._instruments.values() if i.name == line.instrument), None
        )
        if instrument is None:
            message = f"there is no instrument {line.instrument}"
            raise Refusal("unknown_instrument", message, field="instrument")
        key = source.pk, instrument.pk
        carried, net = self._held.carried[key], self._held.net[key]
        most = self._held.movable(*key, side)
        why = (
            f"{source} carries {carried:+,} and now holds {net:+,} of {instrument}, "
            f"so {most:,} {line.direction} lot(s) can move"
        )
        _check_quantity(line.quantity, most, why)
        cause = Cause.POSITION_TRANSFER
        return [self._move(line, cause, source, instrument.pk, side * line.quantity)]

    def _portfolio(self, line: Line) -> list[Move]:
        source, cause = self._source(line), Cause.PORTFOLIO_TRANSFER
        self._held.read_trades_of(source.pk)
        moves = [
            self._move(line, cause, source, instrument_id, lots)
            for (account_id, instrument_id), lots in sorted(self._held.carried.items())
            if account_id == source.pk and lots
        ]
        for _, trade in sorted(self._held.trades.items()):
            for side in (BUY, SELL):
                if lots := side * self._held.sides[trade.pk][source.pk, side]:
                    moves.append(self._move(line, cause, source, trade.instrument_id, lots, trade))
        if not moves:
            raise Refusal("nothing_to_move", f"{source} holds nothing", field="from_account")
        return moves

    def _source(self, line: Line) -> Account:
        key = self._member.code, line.from_account
        return _open(self._accounts.get(key), *key, "from_account")

    def _move(
        self,
        line: Line,
        cause: Cause,
        source: Account,
        instrument_id: int,
        lots: int,
        trade: Trade | None = None,
    ) -> Move:
        instrument = self._instruments[instrument_id]
        move = Move(
            day=self._day,
            cause=cause,
            trade=trade,
            source=source,
            destination_id=ELSEWHERE,
            instrument=instrument,
            lots=lots,
            price_ticks=trade.price_ticks if trade else self._carried_at(instrument),
        )
        if line.to_member not in self._members:
            message = f"there is no trading member {line.to_member}"
            raise Refusal("unknown_member", message, field="to_member")
        if line.to_member == self._member.code or self._check_other_member:
            found = self._accounts.get((line.to_member, line.to_account))
            move.destination = check_destination(source, found, line)
        return move

    def _carried_at(self, instrument: Instrument) -> int:
        """Options move with no cash, and so need no price."""
        return 0 if instrument.is_option else self._previous_ticks[instrument.pk]


def _most_parts(lines: Sequence[Line], groups: Mapping[int, HeldGroup]) -> int:
    parts = 0
    for line in lines:
        if isinstance(line, GroupLine) and (held := groups.get(Group.number_in(line.group))):
            parts += min(len(held.fills), line.quantity or len(held.fills))
    return parts


def _check_quantity(quantity: int, most: int, why: str) -> None:
    if quantity > most or not most:
        raise Refusal("too_many_lots", why, field="quantity")
    if sign(quantity) != 1:
        raise Refusal("bad_quantity", "a quantity is at least 1", field="quantity")
