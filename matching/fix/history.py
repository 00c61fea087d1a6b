"""An order as FIX shows it after one of its events: its ClOrdID, and its figures net of busts."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Exists, Max, OuterRef, QuerySet

from clearing.models import BustedTrade
from matching.fix import terms
from matching.fix.models import ChangeRequest
from matching.fix.tags import OrdStatus, Tag
from matching.models import Order, OrderEvent

_ENDED = {Order.Status.CANCELLED: OrdStatus.Canceled, Order.Status.EXPIRED: OrdStatus.Expired}


class _Busted(NamedTuple):
    fill: OrderEvent
    was_ticks: int
    now_ticks: int | None  # None once it is cancelled.


def events() -> QuerySet[OrderEvent]:
    """With all that a report reads."""
    return OrderEvent.objects.select_related(
        "order__instrument__product", "order__account", "trade__instrument__product"
    )


def last_events(orders: Iterable[Order], *, through: int) -> list[OrderEvent]:
    known = OrderEvent.objects.filter(order__in=orders, pk__lte=through)
    last_ids = known.values("order").annotate(last=Max("pk")).values_list("last", flat=True)
    return list(events().filter(pk__in=list(last_ids)).order_by("order"))


class History:
    """Of some orders. It knows of no bust after `bust_id`, as the client does not either."""

    def __init__(self, some: Iterable[OrderEvent], *, bust_id: int) -> None:
        self._renamings: dict[int, list[tuple[int, str]]] = defaultdict(list)
        self._busted: dict[int, list[_Busted]] = defaultdict(list)
        own = OrderEvent.objects.filter(order__in={event.order_id for event in some})
        asked = ChangeRequest.objects.filter(
            order=OuterRef("order"), client_order_id=OuterRef("client_order_id")
        )
        renamings = own.filter(Exists(asked)).exclude(kind=OrderEvent.Kind.ACCEPTED)
        for pk, order_id, name in sorted(renamings.values_list("pk", "order", "client_order_id")):
            self._renamings[order_id].append((pk, name))
        if bust_id:
            for fill in own.filter(trade__bust__pk__lte=bust_id).select_related("trade__bust"):
                assert fill.trade is not None
                now_ticks = _last_word(fill.trade.bust, bust_id).price_ticks
                self._busted[fill.order_id].append(_Busted(fill, fill.trade.price_ticks, now_ticks))

    def replaced_name(self, event: OrderEvent) -> str | None:
        """The ClOrdID before this event, if the event answers a cancel or a replace by FIX."""
        is_asked_for = any(pk == event.pk for pk, _ in self._renamings[event.order_id])
        return self._name(event.order, event.pk - 1) if is_asked_for else None

    def order_after(self, event: OrderEvent) -> dict[Tag, object]:
        order, has_ended = event.order, event.status in _ENDED
        lots, average = self._standing(event)
        if has_ended:
            status = _ENDED[Order.Status(event.status)]
        elif event.open_lots:
            status = OrdStatus.PartiallyFilled if lots else OrdStatus.New
        else:
            status = OrdStatus.Filled if lots == event.filled_lots else OrdStatus.Canceled
        trigger = event.trigger_ticks
        return {
            Tag.OrderID: order.pk,
            Tag.ClOrdID: self._name(order, event.pk),
            Tag.OrdStatus: status,
            **terms.of_order(order),
            Tag.OrderQty: event.filled_lots + ((event.lots or 0) if has_ended else event.open_lots),
            Tag.Price: event.price,
            Tag.StopPx: None if trigger is None else order.instrument.product.price(trigger),
            Tag.LeavesQty: event.open_lots,
            Tag.CumQty: lots,
            Tag.AvgPx: average or 0,
            Tag.TransactTime: event.at,
        }

    def _name(self, order: Order, event_id: int) -> str:
        names = [name for pk, name in self._renamings[order.pk] if pk <= event_id]
        return names[-1] if names else order.client_order_id

    def _standing(self, event: OrderEvent) -> tuple[int, Decimal | None]:
        """The lots that still stand and their average price. A spread falls with its second leg."""
        order, lots, value_ticks = event.order, event.filled_lots, event.filled_value_ticks
        matches = defaultdict(list)
        for busted in self._busted[order.pk]:
            if busted.fill.filled_lots <= event.filled_lots:
                matches[busted.fill.filled_lots].append(busted)
        for legs in matches.values():
            size = legs[0].fill.lots or 0
            cancelled = sum(leg.now_ticks is None for leg in legs)
            has_fallen = cancelled == (2 if order.instrument.is_spread else 1)
            lots -= size if has_fallen else 0
            for fill, was_ticks, now_ticks in legs:
                if has_fallen or now_ticks is not None:
                    way = 1 if fill.side == order.side else -1
                    value_ticks += way * size * ((now_ticks or 0) - was_ticks)
        net = OrderEvent(order=order, filled_lots=lots, filled_value_ticks=value_ticks)
        return lots, net.average_price


def _last_word(bust: BustedTrade, bust_id: int) -> BustedTrade:
    """The trade that a correction books can itself be busted."""
    known = BustedTrade.objects.filter(pk__lte=bust_id)
    while bust.new_trade_id and (later := known.filter(trade=bust.new_trade_id).first()):
        bust = later
    return bust
