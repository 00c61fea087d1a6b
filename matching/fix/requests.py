"""Carrying out a client's messages, through the services that the pages and the API call.

The feed reports whatever succeeds. The answers here are to what fails, repeats or only asks.
"""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import partial

from contracts.days import current_day
from core.refusals import Refusal
from matching import orders, wire
from matching.desk import messages, tickets
from matching.desk.listed import listed_instrument
from matching.fix import changes, rejects, terms
from matching.fix.feeds import Feed
from matching.fix.history import History, last_events
from matching.fix.messages import Message
from matching.fix.rejects import Business, Fault
from matching.fix.tags import ExecType, Tag, Type
from matching.models import LoggedCommand, Order
from matching.models.orders import OrderQuerySet
from matching.sending import Receipt, Unavailable, receipt_for
from members.models import User

# An order that is resent this long after it was first sent was meant for another market.
STALE_AFTER = timedelta(seconds=60)
_NO_ANSWER, _MARKET_DOWN = "no_answer", "market_down"
_ONE_INSTRUMENT, _EVERYTHING = "1", "7"
_STATUS = {Tag.ExecID: 0, Tag.ExecType: ExecType.OrderStatus}
_ACKNOWLEDGEMENTS = (ExecType.New, ExecType.Replaced, ExecType.Canceled)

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
        self._is_resent = message.is_set(Tag.PossDupFlag) or message.is_set(Tag.PossResend)

    def answer(self) -> list[Message]:
        message = self._message
        handlers: dict[str, Callable[[], list[Message]]] = {
            Type.NewOrderSingle: self._new_order,
            Type.OrderCancelRequest: self._change,
            Type.OrderCancelReplaceRequest: self._change,
            Type.OrderStatusRequest: self._status,
            Type.OrderMassCancelRequest: self._mass_cancel,
            Type.OrderMassStatusRequest: self._mass_status,
            Type.QuoteRequest: self._quote_request,
        }
        if message.type == Type.BusinessMessageReject:
            return []  # Two engines could reject each other's rejects for ever.
        if message.is_set(Tag.PossDupFlag) and not message.get(Tag.OrigSendingTime):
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
                reason = Business.NOT_AVAILABLE if refusal.code == _NO_ANSWER else Business.OTHER
                text = rejects.in_words(refusal)
        return [rejects.business(message, reason, text)]

    def _new_order(self) -> list[Message]:
        message = self._message
        terms.require(message, Tag.Account, Tag.Symbol, Tag.OrderQty)
        names = {"account": message.get(Tag.Account), "instrument": message.get(Tag.Symbol)}
        place = partial(tickets.place, actor=self._user, client_order_id=self._id, **names)
        try:
            return self._once(lambda: place(**terms.read(message)))
        except Refusal as refusal:
            _raise_if_undecided(refusal)
            is_duplicate = refusal.code == wire.ID_REUSED
            existing = self._order_named(self._id) if is_duplicate else None
            return [rejects.order(message, refusal, self._state(existing))]

    def _change(self) -> list[Message]:
        message = self._message
        is_cancel = message.type == Type.OrderCancelRequest
        if not is_cancel:
            terms.require(message, Tag.OrderQty)
        order = self._order_meant(Tag.OrigClOrdID)
        try:
            if order is None:
                raise _unknown_order()
            change = changes.cancel if is_cancel else changes.replace
            return self._once(partial(change, message, user=self._user, order=order))
        except Refusal as refusal:
            _raise_if_undecided(refusal)
            if order and refusal.code == "unknown_order":
                refusal = changes.too_late()
            return [rejects.change(message, refusal, self._state(order))]

    def _once(self, action: Callable[[], Receipt]) -> list[Message]:
        try:
            receipt = self._first_receipt() or action()
        except Unavailable as refusal:
            if self._is_resent and refusal.code == _MARKET_DOWN:
                # A gateway that died may have left the first copy waiting for the next worker.
                text = "The market is down, and may yet act on the first copy. Send it again."
                raise Unavailable(_NO_ANSWER, text) from refusal
            raise
        for report in self._catch_up():
            if (
                report.get(Tag.ClOrdID) == self._id
                and report.get(Tag.ExecType) in _ACKNOWLEDGEMENTS
            ):
                return []
        if not self._is_resent or not receipt.order_id:
            raise Refusal(wire.ID_REUSED, "This ClOrdID has been used already.")
        return [Message.of(Type.ExecutionReport, (self._state(receipt.order) or {}) | _STATUS)]

    def _first_receipt(self) -> Receipt | None:
        """For a resent request, from the log: a gateway may have died before it could answer."""
        message = self._message
        if not self._is_resent:
            return None
        sent, first_sent = (
            terms.moment(message, t) for t in (Tag.SendingTime, Tag.OrigSendingTime)
        )
        is_stale = bool(sent and first_sent and sent - first_sent > STALE_AFTER)
        logged = LoggedCommand.objects.filter(key=wire.command_key(self._user.code, self._id))
        if not is_stale:
            logged = logged.filter(day=current_day() or date.min)
        if first := logged.order_by("day").last():
            return receipt_for(wire.Answer.parse(first.answer), self._id, is_repeat=True)
        if is_stale and message.type != Type.OrderCancelRequest:
            seconds = STALE_AFTER.total_seconds()
            raise Refusal(rejects.STALE, f"It was first sent more than {seconds:.0f} seconds ago.")
        return None

    def _status(self) -> list[Message]:
        message = self._message
        state = self._state(self._order_meant(Tag.ClOrdID)) or rejects.no_order(message) | {
            Tag.ClOrdID: self._id,
            Tag.OrdRejReason: 5,
            Tag.Text: rejects.in_words(_unknown_order()),
        }
        asked = {Tag.OrdStatusReqID: message.get(Tag.OrdStatusReqID)}
        return [Message.of(Type.ExecutionReport, state, _STATUS, asked)]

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
        return [Message.of(Type.ExecutionReport, state, _STATUS, asked) for state in states]

    def _mass_cancel(self) -> list[Message]:
        message = self._message
        try:
            receipt = tickets.cancel_all(
                actor=self._user,
                trader=self._user.code,
                instrument=self._scope(Tag.MassCancelRequestType),
                side=terms.side(message),
                client_order_id=self._id,
            )
            if receipt.is_repeat and not self._is_resent and not self._catch_up():
                raise Refusal(wire.ID_REUSED, "This ClOrdID has been used already.")
        except Refusal as refusal:
            _raise_if_undecided(refusal)
            return [rejects.mass_cancel(message, refusal)]
        finally:
            self._catch_up()
        values = {
            Tag.ClOrdID: self._id,
            Tag.OrderID: rejects.NO_ORDER,
            Tag.MassCancelRequestType: message.get(Tag.MassCancelRequestType),
            Tag.MassCancelResponse: message.get(Tag.MassCancelRequestType),
            Tag.TotalAffectedOrders: receipt.cancelled,
        }
        return [Message.of(Type.OrderMassCancelReport, values)]

    def _quote_request(self) -> list[Message]:
        message = self._message
        terms.require(message, Tag.Symbol)
        try:
            if message.get(Tag.NoRelatedSym) != "1":
                raise Refusal(terms.UNSUPPORTED, "A quote request names one instrument.")
            messages.request_quote(
                user=self._user,
                instrument=listed_instrument(message.get(Tag.Symbol)),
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
        return listed_instrument(self._message.get(Tag.Symbol)).name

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
        events = last_events(some, through=self._feed.marks.event_id)
        history = History(events, bust_id=self._feed.marks.bust_id)
        return [history.order_after(event) for event in events]


def _unknown_order() -> Refusal:
    return Refusal("unknown_order", "You have no such order.")


def _raise_if_undecided(refusal: Refusal) -> None:
    """A reject would say that nothing was done, and that is not known."""
    if refusal.code == _NO_ANSWER:
        raise refusal
