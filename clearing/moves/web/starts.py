"""The lines that a form starts with, when a list of trades or positions links to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404

from accounts.models import Account
from accounts.models.accounts import AccountQuerySet
from clearing.models import Trade
from clearing.moves.holdings import BUY, SELL, Holdings
from clearing.moves.lines import Direction, Side
from contracts.days import current_day
from contracts.models import Instrument
from core.permissions import Permission
from members.models import User

_SIGNS: dict[str, int] = {Side.BUY: BUY, Side.SELL: SELL}
_MOST_ID_DIGITS = 9


@dataclass
class Start:
    member: str = ""
    rows: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def accounts_of(user: User) -> AccountQuerySet:
    return Account.objects.visible_to(user, Permission.VIEW_MOVES).select_related("member")


def from_sides(user: User, chosen: Sequence[str]) -> Start:
    """Each is like `T1:buy`. A side that is already split has a line for each holder."""
    day, start = current_day(), Start()
    if day is None or not chosen:
        return start
    sides = [text.rpartition(":")[::2] for text in dict.fromkeys(chosen) if text.isprintable()]
    held = Holdings([], day)
    todays = Trade.objects.standing().filter(
        day=day, reference__in=[name.upper() for name, _ in sides]
    )
    held.read_trades(todays.select_related("instrument"))
    trades = {trade.reference: trade for trade in held.trades.values()}
    accounts = accounts_of(user).in_bulk({pk for its in held.sides.values() for pk, _ in its})
    missing = []
    for name, side in sides:
        trade, count = trades.get(name.upper()), len(start.rows)
        for (pk, sign), lots in held.sides[trade.pk].items() if trade else ():
            account = accounts.get(pk)
            if not (trade and account and lots and sign == _SIGNS.get(side)):
                continue
            start.member = start.member or account.member.code
            if start.member == account.member.code:
                start.rows.append(
                    {"trade_id": trade.reference, "side": side, "quantity": lots}
                    | {"instrument": trade.instrument.name, "from_account": account.code}
                )
        if len(start.rows) == count:
            missing.append(f"{name} {side}".strip())
    if missing:
        start.notes.append(
            f"Left out: {', '.join(missing)}. A form takes one member's trades of {day}, "
            "as far as it still holds them."
        )
    return start


def from_account(user: User, pk: str | None) -> Start:
    if not pk:
        return Start()
    account = _account(user, pk)
    return Start(account.member.code, [{"from_account": account.code}])


def from_position(user: User, pk: str | None, instrument: str) -> Start:
    """With no instrument named, a line for each that the account can move."""
    if not pk:
        return Start()
    account = _account(user, pk)
    source = {"from_account": account.code}
    rows = [
        source | {"instrument": name, "direction": direction, "quantity": lots}
        for name, direction, lots in movable_positions(account)
        if instrument.upper() in ("", name)
    ]
    if rows:
        return Start(account.member.code, rows)
    note = (
        f"{account} carries nothing{instrument and ' of '}{instrument} that can be transferred. "
        "Lots traded today move by a give-up."
    )
    return Start(account.member.code, [source], [note])


def movable_positions(account: Account) -> list[tuple[str, Direction, int]]:
    if (day := current_day()) is None:
        return []
    held = Holdings([account.pk], day)
    instruments = Instrument.objects.filter(pk__in=[pk for _, pk in held.carried])
    return [
        (instrument.name, direction, lots)
        for instrument in instruments.order_by("name")
        for direction, side in ((Direction.LONG, BUY), (Direction.SHORT, SELL))
        if (lots := held.movable(account.pk, instrument.pk, side))
    ]


def _account(user: User, pk: str) -> Account:
    if not (pk.isdecimal() and len(pk) <= _MOST_ID_DIGITS):
        raise Http404
    return get_object_or_404(accounts_of(user), pk=int(pk))
