"""Cancelling and replacing one order, and cancelling them all when a connection is lost."""

from contextlib import suppress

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

_LONGEST_ID = 64


def too_late() -> Refusal:
    return Refusal(ORDER_ENDED, "The order has ended.")


def cancel(request: Message, *, user: User, order: Order) -> Receipt:
    return orders.cancel(actor=user, order=order, client_order_id=_noted(request, order))


def replace(request: Message, *, user: User, order: Order) -> Receipt:
    asked = terms.read(request)
    has_fired = order.order_type == Order.Type.STOP and order.trigger_ticks is None
    return orders.amend(
        actor=user,
        order=order,
        total_lots=asked["lots"],
        price=asked["price"],
        trigger=None if has_fired else asked["trigger"],
        client_order_id=_noted(request, order),
    )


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
    """The request's ClOrdID, stored before the engine can act on it."""
    terms.check_same(request, order)
    if not order.is_working:
        raise too_late()
    name = request.get(Tag.ClOrdID)
    if len(name) <= _LONGEST_ID:  # The service refuses any other.
        noted = ChangeRequest(order=order, client_order_id=name)
        ChangeRequest.objects.bulk_create([noted], ignore_conflicts=True)
    return name
