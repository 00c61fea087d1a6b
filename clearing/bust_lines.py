"""What a day's busts add to a trade book, and who can ask for one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from approvals.notifications import users_with
from clearing import sides
from clearing.models import BustedTrade
from clearing.moves.lines import Side
from core.permissions import Permission
from members.models import User


@dataclass(frozen=True)
class BustLine:
    """A reversal or a new trade. With no `trade_id` none was booked, and only cash moves."""

    at: datetime
    kind: str
    trade_id: str | None
    busted: sides.TradeSide
    side: Side
    price: Decimal
    value: Decimal  # In the trading currency.


def bust_lines(user: User, day: date, *, in_cash_only: bool = False) -> list[BustLine]:
    """Of the busts that were carried out on the day, for the holders that the user sees."""
    busts = BustedTrade.objects.filter(day=day)
    busts = busts.select_related("trade__instrument__product", "reversal", "new_trade")
    by_id = (busts.filter(reversal=None) if in_cash_only else busts).in_bulk()
    lines: list[BustLine] = []
    for its_day in sorted({each.trade.day for each in by_id.values()}):
        held = sides.trade_book(user, its_day).filter(
            trade__in=[b.trade_id for b in by_id.values()]
        )
        for side in sides.describe(held.order_by("trade_id", "id")):
            if side.held and side.bust_id and not side.is_unloaded:
                lines += _lines(by_id[side.bust_id], side)
    return lines


def who_can_ask(user: User) -> list[User] | None:
    """A trading member's users who can ask for a bust. None for one who need not be told."""
    if user.member is None or user.at_clearing_member or user.can(Permission.REQUEST_BUSTS):
        return None
    return [each for each in users_with(Permission.REQUEST_BUSTS, user.member) if each.is_active]


def _lines(bust: BustedTrade, held: sides.TradeSide) -> Iterator[BustLine]:
    product = bust.trade.instrument.product
    opposite = Side.SELL if held.side == Side.BUY else Side.BUY
    for kind, booked, side, ticks in (
        ("reversal", bust.reversal, opposite, (bust.reversal or bust.trade).price_ticks),
        ("adjusted", bust.new_trade, held.side, bust.price_ticks),
    ):
        if ticks is not None:
            figures = product.price(ticks), product.amount(ticks * held.held)
            yield BustLine(
                bust.at, kind, booked.reference if booked else None, held, side, *figures
            )
