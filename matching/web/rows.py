"""The rows of a trader's orders and fills on the screen, read and drawn a few at a time."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.db.models import BigIntegerField, QuerySet
from django.template.loader import render_to_string

from core.compiled import Slot, compiled
from core.permissions import Permission
from matching.desk import blotter
from matching.models import OrderEvent
from matching.web.wording import kind
from members.models import User

# An order's row changes only with these. The time keeps an earlier state from coming back.
_STATE = ("pk", "changed_at", "open_lots", "filled_lots", "price_ticks", "trigger_ticks")
_BY_IDS = compiled(ids=ArrayField(BigIntegerField()))

State = tuple[Any, ...]


class Blotter:
    """Its queries are written once, so it holds for one day and while the user's rights last."""

    def __init__(self, user: User, day: date, *, orders: int, trades: int) -> None:
        self._user, self.acts = user, user.can(Permission.ACT_FOR_TRADERS)
        own = blotter.orders_of(user)
        self.working = compiled()(
            lambda: own.filter(open_lots__gt=0).order_by("-id").values_list(*_STATE)[:orders]
        )
        self.latest_trade_ids = compiled()(lambda: blotter.latest_trades(user, day, trades))
        self._orders = _BY_IDS(lambda ids: own.filter(ids.has("pk")))
        self._fills = _BY_IDS(
            lambda ids: (
                OrderEvent.objects.fills_visible_to(user)
                .filter(ids.has("trade"))
                .order_by("-id")
                .values_list("trade", "pk")
            )
        )

    def order_rows(self, states: Sequence[State]) -> dict[State, str]:
        shared = {"user": self._user, "acts": self.acts}
        drawn = {
            order.pk: _drawn("orders-row", shared | {"order": order, "kind": kind(order)})
            for order in self._orders(ids=[state[0] for state in states])
        }
        return {state: drawn.get(state[0], "") for state in states}

    def fill_ids(self, trade_ids: Sequence[int]) -> dict[int, list[int]]:
        """A trade has two if the user sees both sides, and none if no order made it."""
        fills: dict[int, list[int]] = {pk: [] for pk in trade_ids}
        for trade_id, fill_id in self._fills(ids=list(trade_ids)):
            fills[trade_id].append(fill_id)
        return fills


def fill_rows(fill_ids: Sequence[int]) -> dict[int, str]:
    """Of ids that a `Blotter` gave. A row looks the same to all who may see it."""
    return {fill.pk: _drawn("fills-row", {"fill": fill}) for fill in _fills(ids=list(fill_ids))}


@_BY_IDS
def _fills(ids: Slot) -> QuerySet[OrderEvent]:
    of_the_order = "order__account", "order__instrument__product"
    of_the_trade = "trade__instrument__product", "trade__bust"
    return OrderEvent.objects.filter(ids.has("pk")).select_related(*of_the_order, *of_the_trade)


def _drawn(name: str, values: dict[str, Any]) -> str:
    return render_to_string(f"trading/parts/{name}.html", values)
