"""A request that comes on behalf of another firm is answered with that firm's address."""

from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property

from matching.fix.messages import Field, Message
from matching.fix.models import Route
from matching.fix.tags import Tag
from matching.models import Order
from members.models import User

_BACK = {
    Tag.OnBehalfOfCompID: Tag.DeliverToCompID,
    Tag.OnBehalfOfSubID: Tag.DeliverToSubID,
    Tag.OnBehalfOfLocationID: Tag.DeliverToLocationID,
}


def back_to(request: Message) -> list[Field]:
    return [(back, value) for tag, back in _BACK.items() if (value := request.get(tag))]


def addressed(answer: Message, route: list[Field] | None) -> Message:
    return unaddressed(answer).with_header(route) if route else answer


def unaddressed(answer: Message) -> Message:
    return answer.without(_BACK.values())


class Routes:
    """Of one user's orders. A user who has never given one costs no query."""

    def __init__(self, user: User) -> None:
        self._own, self._user = Route.objects.filter(user=user), user

    @cached_property
    def _has_any(self) -> bool:
        return self._own.exists()

    def note(self, new_orders: Iterable[Message], day: date) -> None:
        """Before the engine can act, so that whichever gateway reports on them knows it."""
        rows = [
            Route(user=self._user, day=day, client_order_id=each.get(Tag.ClOrdID), fields=route)
            for each in new_orders
            if (route := back_to(each))
        ]
        if rows:
            Route.objects.bulk_create(rows, ignore_conflicts=True)
            self._has_any = True

    def of(self, orders: Collection[Order]) -> dict[int, list[Field]]:
        if not orders or not self._has_any:
            return {}
        ids = {(order.day, order.client_order_id): order.pk for order in orders}
        named = self._own.filter(client_order_id__in={name for _, name in ids})
        return {
            ids[day, name]: [(tag, value) for tag, value in fields]
            for day, name, fields in named.values_list("day", "client_order_id", "fields")
            if (day, name) in ids
        }
