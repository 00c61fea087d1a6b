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
    """OrderQty counts the lots that have filled, and the engine takes those to be left open."""
    asked = terms.read(request)
    total = asked["lots"]
    if total <= order.filled_lots:
        return cancel(request, user=user, order=order)
    # Left alone, the open quantity stays right whatever fills meanwhile.
    is_resized = total != order.filled_lots + order.open_lots
    has_fired = order.order_type == Order.Type.STOP and order.trigger_ticks is None
    receipt = orders.amend(
        actor=user,
        order=order,
        lots=total - order.filled_lots if is_resized else None,
        price=asked["price"],
        trigger=None if has_fired else asked["trigger"],
        client_order_id=_noted(request, order),
    )
    if is_resized:
        with suppress(Refusal):  # The replace itself stands, and its report gives the quantity.
            trim(user=user, order=order, total=total)
    return receipt


def trim(*, user: User, order: Order, total: int) -> None:
    """Take off the lots that filled while the amendment was on its way."""
    while True:
        order.refresh_from_db(fields=["open_lots", "filled_lots"])
        left = total - order.filled_lots
        if order.open_lots <= max(left, 0):
            return
        if left > 0:
            orders.amend(actor=user, order=order, lots=left)
        else:
            orders.cancel(actor=user, order=order)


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
