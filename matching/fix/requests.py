"""Carrying out one of a client's messages, through the services that the pages and the API call.

Orders, cancels and replaces go by way of `entry`, which can take many at once.
"""

import re
from collections.abc import Callable
from datetime import datetime

from core.refusals import Refusal
from matching import orders
from matching.desk import messages, tickets
from matching.desk.listed import listed_instrument
from matching.fix import changes, entry, rejects, series, terms, uses
from matching.fix.feeds import Feed, OrderFeed
from matching.fix.history import states_of
from matching.fix.messages import Message
from matching.fix.models import RefusedRequest
from matching.fix.rejects import Business, Fault
from matching.fix.tags import Tag, Type
from matching.fix.uses import STALE_AFTER as STALE_AFTER
from matching.fix.uses import Uses
from matching.models import Order
from matching.models.orders import OrderQuerySet
from matching.sending import Receipt, receipt_of
from members.models import User

_ONE_INSTRUMENT, _EVERYTHING = "1", "7"

State = dict[Tag, object]


class Request:
    """`catch_up` sends all that the feed has, and returns it. No answer may overtake the feed."""

    def __init__(
        self,
        message: Message,
        *,
        user: User,
        feed: Feed,
        catch_up: Callable[[], list[Message]],
        now: datetime,
    ) -> None:
        self._message, self._user, self._now = message, user, now
        self._feed, self._catch_up = feed, catch_up
        self._id = message.get(Tag.ClOrdID)
        self.refused: list[RefusedRequest] = []  # To be committed with the answer.

    def answer(self) -> list[Message]:
        message = self._message
        handlers: dict[str, Callable[[], list[Message]]] = {
            **dict.fromkeys(entry.TYPES, self._entry),
            Type.OrderStatusRequest: self._status,
            Type.OrderMassCancelRequest: self._mass_cancel,
            Type.OrderMassStatusRequest: self._mass_status,
            Type.QuoteRequest: self._quote_request,
        }
        if message.type == Type.BusinessMessageReject:
            return []  # Two engines could reject each other's rejects for ever.
        if entry.lacks_first_time(message):
            text = "A possible duplicate needs OrigSendingTime."
            return [rejects.session(message, Fault.TAG_MISSING, Tag.OrigSendingTime, text)]
        if message.type not in handlers:
            reason, text = Business.UNSUPPORTED_TYPE, "This type of message is not offered."
        elif self._user.is_drop_copy:
            reason, text = Business.NOT_AUTHORISED, "A drop copy connection is read-only."
        else:
            try:
                return handlers[message.type]()
            except terms.Missing as missing:
                reason, text = Business.FIELD_MISSING, str(missing)
            except Refusal as refusal:
                is_undecided = refusal.code == uses.NO_ANSWER
                reason = Business.NOT_AVAILABLE if is_undecided else Business.OTHER
                text = rejects.in_words(refusal)
        return [rejects.business(message, reason, text)]

    def _entry(self) -> list[Message]:
        assert isinstance(self._feed, OrderFeed)
        run = entry.Entry([self._message], user=self._user, feed=self._feed)
        self.refused = run.uses.refused
        return run.answer()

    def _status(self) -> list[Message]:
        message = self._message
        state = self._state(self._order_meant(Tag.ClOrdID)) or rejects.no_order(message) | {
            Tag.ClOrdID: self._id,
            Tag.OrdRejReason: 5,
            Tag.Text: rejects.in_words(changes.unknown_order()),
        }
        asked = {Tag.OrdStatusReqID: message.get(Tag.OrdStatusReqID)}
        return [Message.of(Type.ExecutionReport, state, entry.STATUS, asked)]

    def _mass_status(self) -> list[Message]:
        message = self._message
        working = self._working(self._scope(Tag.MassStatusReqType))
        if account := message.get(Tag.Account):
            working = [order for order in working if order.account.code == account]
        states = self._states(working)
        asked = {
            Tag.MassStatusReqID: message.get(Tag.MassStatusReqID),
            Tag.TotNumReports: len(states),
        }
        states = states or [rejects.no_order(message)]
        states[-1][Tag.LastRptRequested] = True
        return [Message.of(Type.ExecutionReport, state, entry.STATUS, asked) for state in states]

    def _mass_cancel(self) -> list[Message]:
        message, used = self._message, Uses(self._user, [self._message])
        self.refused = used.refused
        try:
            receipt = self._cancel_all(used)
        except Refusal as refusal:
            if (told := uses.as_told(message, refusal)).code == uses.NO_ANSWER:
                raise told from None  # A reject would say that nothing was done.
            used.use_up(message, refusal)
            return [rejects.mass_cancel(message, refusal)]
        finally:
            self._catch_up()
        values = {
            Tag.ClOrdID: self._id,
            Tag.OrderID: f"M{receipt.command_id}",
            Tag.MassCancelRequestType: message.get(Tag.MassCancelRequestType),
            Tag.MassCancelResponse: message.get(Tag.MassCancelRequestType),
            Tag.TotalAffectedOrders: receipt.cancelled,
        }
        return [Message.of(Type.OrderMassCancelReport, values)]

    def _cancel_all(self, used: Uses) -> Receipt:
        message = self._message
        if first := used.first_outcome(message):
            receipt = receipt_of(first)
            if receipt.order_id:
                raise uses.duplicate()
            return receipt
        instrument, side = self._scope(Tag.MassCancelRequestType), terms.side(message)
        if used.is_used(message):
            raise uses.duplicate()
        return tickets.cancel_all(
            actor=self._user,
            trader=self._user.code,
            instrument=instrument,
            side=side,
            client_order_id=self._id,
        )

    def _quote_request(self) -> list[Message]:
        message = self._message
        terms.require(message, Tag.Symbol)
        try:
            if message.get(Tag.NoRelatedSym) != "1":
                raise Refusal(terms.UNSUPPORTED, "A quote request names one instrument.")
            messages.request_quote(
                user=self._user,
                instrument=listed_instrument(series.name_in(message)),
                side=terms.side(message),
                lots=terms.lots(message, Tag.OrderQty),
                price=terms.number(message, Tag.Price),
                client_request_id=message.get(Tag.QuoteReqID),
                now=self._now,
            )
        except Refusal as refusal:
            return [rejects.quote_request(message, refusal)]
        self._catch_up()
        return []

    def _scope(self, tag: Tag) -> str:
        """The instrument that a mass request is about, or nothing for all of them."""
        if self._message.get(tag) == _EVERYTHING:
            return ""
        if self._message.get(tag) != _ONE_INSTRUMENT:
            raise Refusal(terms.UNSUPPORTED, f"{tag.name} ({tag:d}) must be 1 or 7.")
        terms.require(self._message, Tag.Symbol)
        return listed_instrument(series.name_in(self._message)).name

    def _working(self, symbol: str) -> list[Order]:
        working = self._own_orders().working()
        if symbol:
            working = working.filter(instrument__name=symbol)
        if side := terms.side(self._message):
            working = working.filter(side=side)
        return list(working.order_by("pk"))

    def _own_orders(self) -> OrderQuerySet:
        own = Order.objects.visible_to(self._user).filter(user=self._user)
        return own.select_related("account", "instrument__product")

    def _order_meant(self, name_tag: Tag) -> Order | None:
        order_id = self._message.get(Tag.OrderID)
        if re.fullmatch("[0-9]{1,18}", order_id):
            return self._own_orders().filter(pk=order_id).first()
        return self._order_named(self._message.get(name_tag))

    def _order_named(self, client_order_id: str) -> Order | None:
        order = orders.find_order(user=self._user, client_order_id=client_order_id)
        return order if order and order.user_id == self._user.pk else None

    def _state(self, order: Order | None) -> State | None:
        return next(iter(self._states([order] if order else [])), None)

    def _states(self, some: list[Order]) -> list[State]:
        self._catch_up()
        ids = [order.pk for order in some]
        return list(states_of(ids, user=self._user, marks=self._feed.marks).values())
