"""A user's orders, fills and flagged trades. A fill tells nothing of the trade's other side."""

from datetime import date

from django.db.models import QuerySet

from clearing.models import Movement
from matching.models import Order, OrderEvent, TradeFlag
from members.models import User

_OF_AN_ORDER = ("user", "account__member", "instrument__product")
_OF_ITS_ORDER = (*(f"order__{name}" for name in _OF_AN_ORDER), "trade__instrument__product")


def orders_of(user: User) -> QuerySet[Order]:
    return Order.objects.visible_to(user).select_related(*_OF_AN_ORDER)


def events_of(user: User) -> QuerySet[OrderEvent]:
    return OrderEvent.objects.visible_to(user).select_related(*_OF_ITS_ORDER)


def trade_book(user: User) -> QuerySet[OrderEvent]:
    return OrderEvent.objects.fills_visible_to(user).select_related(*_OF_ITS_ORDER, "trade__bust")


def latest_trade_ids(user: User, day: date, count: int) -> list[int]:
    return list(latest_trades(user, day, count))


def latest_trades(user: User, day: date, count: int) -> QuerySet:
    """Found by account, so that a quiet user's screen does not read a busy market's fills."""
    sides = Movement.objects.visible_to(user).counted().filter(day=day, cause=Movement.Cause.TRADE)
    return sides.order_by("-trade_id").values_list("trade", flat=True)[:count]


def flags_of(user: User) -> QuerySet[TradeFlag]:
    return TradeFlag.objects.visible_to(user).select_related(*_OF_ITS_ORDER)
