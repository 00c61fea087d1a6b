"""An order as FIX shows it after one of its events: its ClOrdID, and its figures net of busts."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from django.db import connection
from django.db.models import Max

from clearing.models import BustedTrade
from matching.fix import series, terms
from matching.fix.marks import Marks
from matching.fix.tags import OrdStatus, Tag
from matching.models import Order, OrderEvent
from matching.models.orders import OrderEventQuerySet
from members.models import User

_ENDED = {Order.Status.CANCELLED: OrdStatus.Canceled, Order.Status.EXPIRED: OrdStatus.Expired}
# The events that answer a cancel or a replace by FIX: all from one on, and the last before it.
# Only the log says which of the two ended an order, as on another day its ID may name the other.
_RENAMINGS = """
    SELECT DISTINCT ON (1, 2) e.order_id, greatest(e.id, %(first)s - 1), e.id, e.client_order_id,
           e.kind = 'amended' OR (
               SELECT body::json->>0 = 'Amend' FROM matching_loggedcommand WHERE id = e.command_id)
    FROM matching_orderevent e JOIN fix_changerequest asked USING (order_id, client_order_id)
    WHERE e.order_id = ANY (%(orders)s::bigint[]) AND asked.order_id = ANY (%(orders)s::bigint[])
      AND e.kind <> 'accepted'
    ORDER BY 1, 2, 3 DESC
"""
_BUSTED_FILLS = f"""
    SELECT e.id FROM matching_orderevent e JOIN {BustedTrade._meta.db_table} b USING (trade_id)
    WHERE e.order_id = ANY (%s::bigint[]) AND b.id <= %s
"""


class _Renaming(NamedTuple):
    event_id: int
    name: str
    is_replace: bool


class _Busted(NamedTuple):
    fill: OrderEvent
    was_ticks: int
    now_ticks: int | None  # None once it is cancelled.


def events() -> OrderEventQuerySet:
    """With all that a report reads."""
    return OrderEvent.objects.select_related(
        "order__instrument__product", "order__account", "trade__instrument__product"
    )


def last_events(orders: Iterable[Order], *, through: int) -> list[OrderEvent]:
    known = OrderEvent.objects.filter(order__in=orders, pk__lte=through)
    last_ids = known.values("order").annotate(last=Max("pk")).values_list("last", flat=True)
    return list(events().filter(pk__in=list(last_ids)).order_by("order"))


def states_of(
    order_ids: Collection[int], *, user: User, marks: Marks
) -> dict[int, dict[Tag, object]]:
    """Those that are the user's, in order, as a client knows them that has been told so far."""
    if not order_ids:
        return {}
    last = last_events(Order.objects.filter(pk__in=order_ids, user=user), through=marks.event_id)
    history = History(last, bust_id=marks.bust_id)
    return {event.order_id: history.order_after(event) for event in last}


class History:
    """As far as some events need it. It knows of no bust after `bust_id`, nor does the client.

    If one of them is an order's first, they must have all of that order's up to their last.
    """

    def __init__(self, some: Iterable[OrderEvent], *, bust_id: int) -> None:
        self._renamings: dict[int, list[_Renaming]] = defaultdict(list)
        self._busted: dict[int, list[_Busted]] = defaultdict(list)
        some = list(some)
        self._fills = {event.pk: event for event in some if event.trade_id}
        # An order that begins among them, and that nobody has changed, has no past to look up.
        firsts = {event.pk for event in some if event.kind == OrderEvent.Kind.ACCEPTED}
        new = {event.order_id for event in some if event.pk in firsts}
        changed = {e.order_id for e in some if e.client_order_id and e.pk not in firsts}
        if ids := list({event.order_id for event in some} - (new - changed)):
            self._look_up(ids, min(event.pk for event in some), bust_id)

    def _look_up(self, order_ids: list[int], first_id: int, bust_id: int) -> None:
        with connection.cursor() as cursor:
            cursor.execute(_RENAMINGS, {"orders": order_ids, "first": first_id})
            for order_id, _, *renaming in cursor.fetchall():
                self._renamings[order_id].append(_Renaming(*renaming))
            if not bust_id:
                return
            cursor.execute(_BUSTED_FILLS, [order_ids, bust_id])
            busted = [pk for (pk,) in cursor.fetchall()]
        fills = (
            OrderEvent.objects.filter(pk__in=busted).select_related("trade__bust") if busted else ()
        )
        for fill in fills:
            assert fill.trade is not None
            now_ticks = _last_word(fill.trade.bust, bust_id).price_ticks
            self._busted[fill.order_id].append(_Busted(fill, fill.trade.price_ticks, now_ticks))

    def replaced_name(self, event: OrderEvent) -> str | None:
        """The ClOrdID before this event, if the event answers a cancel or a replace by FIX."""
        return self._name(event.order, event.pk - 1) if self._answered_by(event) else None

    def is_replace(self, event: OrderEvent) -> bool:
        """Whether the event answers a replace by FIX."""
        asked = self._answered_by(event)
        return bool(asked and asked.is_replace)

    def far_leg(self, near: OrderEvent) -> OrderEvent:
        """The fill that came with this one of a spread order, which is the order's next."""
        for pk in range(near.pk + 1, near.pk + 3):  # The other side's may lie between.
            if (fill := self._fills.get(pk)) and fill.order_id == near.order_id:
                return fill
        return events().fills().filter(order=near.order_id, pk__gt=near.pk).earliest("pk")

    def order_after(self, event: OrderEvent) -> dict[Tag, object]:
        order, has_ended = event.order, event.status in _ENDED
        lots, average = self._standing(event)
        # A replace down to what has filled leaves an order of that size, and it is complete.
        has_ended = has_ended and not self.is_replace(event)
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
            **series.fields_of(order.instrument.name),
            Tag.OrderQty: event.filled_lots + ((event.lots or 0) if has_ended else event.open_lots),
            Tag.Price: event.price,
            Tag.StopPx: None if trigger is None else order.instrument.product.price(trigger),
            Tag.LeavesQty: event.open_lots,
            Tag.CumQty: lots,
            Tag.AvgPx: average or 0,
            Tag.TransactTime: event.at,
        }

    def _name(self, order: Order, event_id: int) -> str:
        last = self._last_renaming(order.pk, event_id)
        return last.name if last else order.client_order_id

    def _last_renaming(self, order_id: int, event_id: int) -> _Renaming | None:
        if not (renamings := self._renamings.get(order_id)):
            return None
        count = bisect_right(renamings, event_id, key=attrgetter("event_id"))
        return renamings[count - 1] if count else None

    def _answered_by(self, event: OrderEvent) -> _Renaming | None:
        last = self._last_renaming(event.order_id, event.pk)
        return last if last and last.event_id == event.pk else None

    def _standing(self, event: OrderEvent) -> tuple[int, Decimal | None]:
        """The lots that still stand and their average price. A spread falls with its second leg."""
        order, lots, value_ticks = event.order, event.filled_lots, event.filled_value_ticks
        if order.pk not in self._busted:
            return lots, event.average_price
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
