"""Trades as their holders see them: one side, in one account, with no word of the other side.

A side is the movement that first brought a trade's lots to an account, by trading or by a move.
A movement's fee lots are positive when lots arrive and negative when they leave, on either side.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import Sign
from django.db.models.lookups import Exact

from accounts.categories import category_of_day
from accounts.models import Account
from clearing.hooks import WITH_LATE_TRADES
from clearing.models import Move, Movement, MovementQuerySet, Trade
from clearing.moves.lines import Side
from clearing.unloaded import LATE, UNLOADED, Among
from contracts.models import Product
from core.permissions import Permission
from members.models import User

LATEST_FIRST = ("-trade_id", "id")
_FIELDS = (
    *("id", "day", "trade__reference", "trade__executed_at", "trade__kind", "instrument__name"),
    *("account_id", "account__member__code", "account__code", "account__name", "category"),
    *("traded", "held", "trade__bust", "trade__bust__price_ticks"),
    *("lots", "price_ticks", "instrument__product__tick", "trade__edition"),
    *("is_unloaded", "is_late"),
)


@dataclass(frozen=True, slots=True)
class TradeSide:
    """`traded` is zero for a part that was taken up, and `held` is what the account has left."""

    id: int
    day: date
    reference: str
    executed_at: datetime
    kind_number: int
    instrument: str
    account_id: int
    member: str
    account: str
    account_name: str
    category: str
    traded: int
    held: int
    bust_id: int | None
    corrected_ticks: int | None
    side: Side
    price: Decimal
    edition: int = 0
    is_unloaded: bool = False
    is_late: bool = False

    @property
    def kind(self) -> Trade.Kind:
        return Trade.Kind(self.kind_number)

    @property
    def bust(self) -> str | None:
        if self.bust_id is None:
            return None
        return "cancelled" if self.corrected_ticks is None else "corrected"

    @property
    def can_move(self) -> bool:
        return bool(self.held) and not self.bust and self.kind != Trade.Kind.REVERSAL

    @property
    def moved(self) -> int:
        return 0 if self.is_unloaded and not self.held else self.held - self.traded


@dataclass(frozen=True)
class Part:
    """A move of some lots. An account that is out of the user's sight is None."""

    move: Move
    source: Account | None
    destination: Account | None

    @property
    def side(self) -> Side:
        return _side_of(self.move.lots)

    @property
    def quantity(self) -> int:
        return abs(self.move.lots)


def sides_visible_to(user: User) -> QuerySet[Movement]:
    """Joins nothing, so that it can be sorted and cut cheaply. Filter it by day."""
    return _sides(Movement.objects.visible_to(user))


def trade_book(user: User, day: date) -> QuerySet[Movement]:
    """The day's sides, with those of trades that were loaded after it had settled."""
    answers = (each for answer in WITH_LATE_TRADES if (each := answer(day)) is not None)
    return _sides(next(answers, Movement.objects.all()).visible_to(user)).filter(day=day)


def _sides(movements: MovementQuerySet) -> QuerySet[Movement]:
    arrivals = movements.filter(trade__isnull=False, fee_lots__gt=0)
    came_before = _of_the_same_side(movements).filter(id__lt=OuterRef("id"))
    return _with_traded(arrivals.filter(Q(cause=Movement.Cause.TRADE) | ~Exists(came_before)))


def records_of(sides: QuerySet[Movement]) -> QuerySet:
    """All that `described` needs, in the same order."""
    held = _of_the_same_side(sides).values("account").annotate(held=Sum("fee_lots")).values("held")
    marks = {"is_unloaded": Among(UNLOADED, "trade"), "is_late": Among(LATE, "trade")}
    named = sides.annotate(held=Subquery(held), category=category_of_day(), **marks)
    return named.values_list(*_FIELDS)


def described(records: Iterable[tuple]) -> Iterator[TradeSide]:
    for *values, lots, ticks, tick, edition, is_unloaded, is_late in records:
        price = ticks * _price_of_one(tick)
        yield TradeSide(*values, _side_of(lots), price, edition, is_unloaded, is_late)  # type: ignore[call-arg]


def describe(sides: Iterable[Movement]) -> list[TradeSide]:
    """For a few sides. Joining only once they are chosen spares joining all that were not."""
    if not (chosen := list(sides)):
        return []
    ids = [side.pk for side in chosen]
    rows = type(chosen[0]).objects.filter(pk__in=ids)
    if rows.model is not Movement:
        # Late movements have no index on their id here.
        rows = rows.filter(day__in={s.day for s in chosen}, trade__in={s.trade_id for s in chosen})
    by_id = {side.id: side for side in described(records_of(_with_traded(rows)))}
    return [by_id[pk] for pk in ids]


def as_seen_by(user: User, visible_moves: QuerySet[Move]) -> list[Part]:
    """Of a move between members, each sees its own account and only the other's member.

    They are all of one day.
    """
    related = ("source__member", "destination__member", "instrument", "request")
    moves = list(visible_moves.select_related(*related))
    ends = {pk for move in moves for pk in (move.source_id, move.destination_id)}
    day = moves[0].day if moves else None
    seen = Account.objects.visible_to(user, Permission.VIEW_MOVES, day).select_related("member")
    in_sight = seen.in_bulk(ends)
    return [Part(m, in_sight.get(m.source_id), in_sight.get(m.destination_id)) for m in moves]


def _with_traded(sides: QuerySet[Movement]) -> QuerySet[Movement]:
    return sides.annotate(traded=Case(When(cause=Movement.Cause.TRADE, then="fee_lots"), default=0))


def _of_the_same_side(sides: QuerySet[Movement]) -> QuerySet[Movement]:
    return sides.model.objects.filter(
        Exact(Sign(F("lots") * F("fee_lots")), Sign(OuterRef("lots"))),
        day=OuterRef("day"),
        trade=OuterRef("trade"),
        account=OuterRef("account"),
    )


def _side_of(lots: int) -> Side:
    return Side.BUY if lots > 0 else Side.SELL


@cache
def _price_of_one(tick: Decimal) -> Decimal:
    return Product(tick=tick).price(1)
