"""An order in a trader's words."""

from core.clock import DUBAI
from matching.models import Order


def kind(order: Order) -> str:
    """Its type and validity, and all that goes with them."""
    is_abbreviated = order.order_type in (Order.Type.MARKET_TO_LIMIT, Order.Type.MARKET_ON_CLOSE)
    words = [order.order_type.upper() if is_abbreviated else order.order_type.title()]
    if order.trigger is not None:
        words.append(f"{order.trigger:f}")
    if order.validity != Order.Validity.DAY:
        words.append(order.validity.upper())
    if order.expires_on:
        words.append(str(order.expires_on))
    if order.expires_at:
        words.append(f"{order.expires_at.astimezone(DUBAI):%H:%M}")
    return " ".join(words) + (f", shows {order.display_lots:,}" if order.display_lots else "")


def terms(order: Order) -> str:
    at = "" if order.price is None else f" at {order.price:f}"
    return f"{order.get_side_display()} {order.instrument}{at} in {order.account}. {kind(order)}."


def _waits_for(order: Order) -> str:
    if order.order_type == Order.Type.MARKET_ON_CLOSE:
        return " at the settlement price"
    if order.trigger is None:
        return ""
    beyond = "higher" if order.side == Order.Side.BUY else "lower"
    return f" once it trades at {order.trigger:f} or {beyond}"


def outcome(order: Order) -> str:
    verb, parts = "bought" if order.side == Order.Side.BUY else "sold", []
    if order.filled_lots:
        parts.append(f"{verb} {order.filled_lots:,} at {order.average_price:f}")
    if order.is_working:
        at = "" if order.price is None else f" at {order.price:f}"
        side = order.get_side_display().lower()
        parts.append(f"working {order.open_lots:,} to {side}{at}{_waits_for(order)}")
    elif order.status != Order.Status.FILLED:
        parts.append(f"the rest {order.status}" if parts else order.status)
    return (
        f"Order {order.pk} in {order.instrument}: {', '.join(parts)}. {order.reason_text}".strip()
    )
