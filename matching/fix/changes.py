"""Cancelling and replacing one order, and cancelling them all when a connection is lost."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from django.db.models import QuerySet

from core.refusals import Forbidden, Refusal
from matching import orders
from matching.fix import terms
from matching.fix.messages import Message
from matching.fix.models import ChangeRequest, Session
from matching.fix.rejects import ORDER_ENDED
from matching.fix.tags import Tag
from matching.models import Order
from matching.sending import Receipt
from members.models import User

UNKNOWN_ORDER = "unknown_order"


def too_late() -> Refusal:
    return Refusal(ORDER_ENDED, "The order has ended.")


def unknown_order() -> Refusal:
    return Refusal(UNKNOWN_ORDER, "You have no such order.")


def names_differ() -> Refusal:
    return Refusal("orders_differ", "OrderID (37) and OrigClOrdID (41) name different orders.")


def check(request: Message, order: Order) -> None:
    terms.check_same(request, order)
    if not order.is_working:
        raise too_late()


def new_terms(request: Message, order: Order) -> dict[str, Any]:
    """Of a replace, as `orders.amend` takes them."""
    asked = terms.read(request)
    has_fired = order.order_type == Order.Type.STOP and order.trigger_ticks is None
    trigger = None if has_fired else asked["trigger"]
    return {"total_lots": asked["lots"], "price": asked["price"], "trigger": trigger}


def note(changes: Iterable[tuple[Message, Order]]) -> None:
    """Store each request's ClOrdID, before the engine can act on it."""
    noted = [
        ChangeRequest(
            order_id=order.pk,
            client_order_id=orders.request_id_for(request.get(Tag.ClOrdID)),
        )
        for request, order in changes
    ]
    ChangeRequest.objects.bulk_create(noted, ignore_conflicts=True)


def cancel(request: Message, *, user: User, order: Order) -> Receipt:
    return orders.cancel(actor=user, order=order, client_order_id=_noted(request, order))


def replace(request: Message, *, user: User, order: Order) -> Receipt:
    asked = new_terms(request, order)
    return orders.amend(actor=user, order=order, client_order_id=_noted(request, order), **asked)


def owed_cancels() -> QuerySet[Session]:
    return Session.objects.filter(cancels_on_disconnect=True, connection=None)


def cancel_after_disconnect(user_id: int) -> None:
    """If it is owed. It stays owed when the market cannot be reached, which raises."""
    owed = owed_cancels().filter(user=user_id)
    if session := owed.select_related("user__member").first():
        with suppress(Forbidden):  # A suspension cancels the orders by itself.
            orders.cancel_all(actor=session.user, trader=session.user)
        owed.update(cancels_on_disconnect=False)


def _noted(request: Message, order: Order) -> str:
    check(request, order)
    note([(request, order)])
    return request.get(Tag.ClOrdID)
