"""A run of a client's orders, cancels and replaces, which go to the worker together.

The feed reports whatever succeeds. The answers to the rest are put among its reports, each as late
as the order of the requests allows, so that it shows the order as the client then knows it.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from core.refusals import Refusal
from matching import batches, wire
from matching.fix import changes, logon, rejects, routes, rows, series, terms, throttle, uses
from matching.fix.feeds import OrderFeed
from matching.fix.history import states_of
from matching.fix.messages import Message
from matching.fix.rejects import Business
from matching.fix.tags import ExecType, Tag, Type
from matching.fix.uses import Uses
from matching.models import Order
from matching.sending import Outcome, Receipt
from members.models import User

TYPES = {Type.NewOrderSingle, Type.OrderCancelRequest, Type.OrderCancelReplaceRequest}
STATUS = {Tag.ExecID: 0, Tag.ExecType: ExecType.OrderStatus}
_CHANGING = (
    *(Tag.ClOrdID, Tag.OrdStatus, Tag.OrderQty, Tag.Price, Tag.StopPx),
    *(Tag.LeavesQty, Tag.CumQty, Tag.AvgPx, Tag.TransactTime),
)


def run_at_head(requests: Iterable[Message]) -> list[Message]:
    """Those that can go together. None of them needs to know how the engine took an earlier one."""
    run: list[Message] = []
    types: dict[str, str] = {}
    for each in requests:
        name = each.get(Tag.ClOrdID)
        if each.type not in TYPES or name in types or lacks_first_time(each):
            break
        if each.type != Type.NewOrderSingle:
            awaits_its_number = types.get(each.get(Tag.OrigClOrdID)) == Type.NewOrderSingle
            may_have_fired = bool(run and each.get(Tag.StopPx))
            if awaits_its_number or may_have_fired:
                break
        run.append(each)
        types[name] = each.type
    return run


def lacks_first_time(request: Message) -> bool:
    return request.is_set(Tag.PossDupFlag) and not request.get(Tag.OrigSendingTime)


@dataclass(slots=True)
class _Item:
    request: Message
    name: str
    is_new: bool
    order: Order | None = None  # The one that a cancel or a replace is about.
    outcome: Outcome | terms.Missing | None = None

    @property
    def may_have_acted(self) -> bool:
        is_open = isinstance(self.outcome, Refusal) and self.outcome.code == uses.NO_ANSWER
        return is_open or isinstance(self.outcome, Receipt)


class Entry:
    """`excess` has the numbers of the requests that came beyond the session's rate limit."""

    def __init__(
        self, run: Sequence[Message], *, user: User, feed: OrderFeed, excess: Collection[int] = ()
    ) -> None:
        self._user, self._feed, self._excess = user, feed, excess
        self._items = [_Item(m, m.get(Tag.ClOrdID), m.type == Type.NewOrderSingle) for m in run]
        self.uses = Uses(user, run)

    def answer(self) -> list[Message]:
        """All that the feed has, and the answers. It refuses only a user who may not stay."""
        self._find_orders()
        at_hand = self._carry_out()
        before = self._feed.marks
        reports = self._feed.catch_up_with(at_hand)
        places = self._acknowledgements(reports)
        unreported = [each for each in self._items if each.name not in places]
        ids = {order_id for each in unreported if (order_id := self._order_shown(each))}
        told = _Told(states_of(ids, user=self._user, marks=before))
        messages: list[Message] = []
        waiting: list[_Item] = []
        done = 0
        for item in [*self._items, None]:
            if item and item.name not in places:
                waiting.append(item)
            elif waiting:
                place = max(done, places[item.name] if item else len(reports))
                told.take_in(reports[done:place])
                messages += reports[done:place] + [self._answer(each, told) for each in waiting]
                waiting, done = [], place
        return messages + reports[done:]

    def _find_orders(self) -> None:
        meant: list[tuple[_Item, int]] = []
        renamed: dict[str, int] = {}  # By the earlier requests of this run.
        for item in self._items:
            if not item.is_new:
                name, number = item.request.get(Tag.OrigClOrdID), item.request.get(Tag.OrderID)
                named = [renamed[name]] if name in renamed else self.uses.order_ids(name)
                order_id = int(number) if re.fullmatch("[0-9]{1,18}", number) else None
                if order_id := next(iter(named), None) if order_id is None else order_id:
                    meant.append((item, order_id))
                    if not self.uses.is_used(item.request):
                        renamed[item.name] = order_id
                    if named and order_id not in named:
                        item.outcome = changes.names_differ()
        found = rows.own_orders(self._user.pk, {order_id for _, order_id in meant})
        for item, order_id in meant:
            item.order = found.get(order_id)

    def _carry_out(self) -> rows.AtHand:
        going: list[_Item] = []
        instructions: list[batches.Instruction] = []
        for item in self._items:
            try:
                _require_fields(item)
                if first := self.uses.first_outcome(item.request):
                    item.outcome = first
                else:
                    instructions.append(self._instruction(item))
                    going.append(item)
            except (Refusal, terms.Missing) as fault:
                item.outcome = fault
        checked = batches.check(instructions)
        sound = [each for each in checked if not isinstance(each, Refusal)]
        if sound:
            logon.check_unchanged(self._user, sound[0].owner)
        else:
            logon.still_admitted(self._user)
        passed = [i for i, c in zip(going, checked, strict=True) if not isinstance(c, Refusal)]
        changes.note((each.request, each.order) for each in passed if each.order)
        self._feed.routes.note((each.request for each in passed if each.is_new), self.uses.day)
        for item, outcome in zip(going, batches.send_checked(checked), strict=True):
            item.outcome = outcome
            if isinstance(outcome, Refusal):
                item.outcome = uses.as_told(item.request, outcome)
        accounts = {each.account.pk: each.account for each in sound}
        return rows.AtHand(accounts, {each.instrument.pk: each.instrument for each in sound})

    def _instruction(self, item: _Item) -> batches.Instruction:
        request, order = item.request, item.order
        common: dict[str, Any] = {"actor": self._user, "client_order_id": item.name}
        if not item.is_new:
            if order is None:
                raise changes.unknown_order()
            if isinstance(item.outcome, Refusal):
                raise item.outcome
            changes.check(request, order)
        if self.uses.is_used(request):
            raise uses.duplicate()
        if self._excess and request.number in self._excess:
            raise throttle.refusal()
        if order is None:
            common |= {"account": request.get(Tag.Account), "instrument": series.name_in(request)}
            return batches.Placing(terms=terms.read(request), **common)
        if request.type == Type.OrderCancelRequest:
            return batches.Cancelling(order_id=order.pk, **common)
        return batches.Amending(order_id=order.pk, **changes.new_terms(request, order), **common)

    def _acknowledgements(self, reports: list[Message]) -> dict[str, int]:
        """Where each request's is, by ClOrdID. It is given its request's address on the way."""
        awaited = {each.name: each for each in self._items if each.may_have_acted}
        places = {}
        for place, report in enumerate(reports):
            if not (item := awaited.get(report.get(Tag.ClOrdID))) or item.name in places:
                continue
            is_new = report.get(Tag.ExecType) == ExecType.New
            if is_new if item.is_new else report.get(Tag.OrigClOrdID):
                places[item.name] = place
                reports[place] = routes.addressed(report, routes.back_to(item.request))
        return places

    def _order_shown(self, item: _Item) -> int | None:
        outcome = item.outcome
        if isinstance(outcome, Receipt) and (item.is_new or uses.is_resent(item.request)):
            return outcome.order_id
        if item.is_new and isinstance(outcome, Refusal) and outcome.code == wire.ID_REUSED:
            return next(iter(self.uses.order_ids(item.name)), None)
        return item.order.pk if item.order else None

    def _answer(self, item: _Item, told: "_Told") -> Message:
        request, outcome = item.request, item.outcome
        state = told.states.get(self._order_shown(item) or 0)
        if isinstance(outcome, terms.Missing):
            answer = rejects.business(request, Business.FIELD_MISSING, str(outcome))
        elif isinstance(outcome, Refusal) and outcome.code == uses.NO_ANSWER:
            # A reject would say that nothing was done, and that is not known.
            answer = rejects.business(request, Business.NOT_AVAILABLE, rejects.in_words(outcome))
        elif isinstance(outcome, Receipt) and state and uses.is_resent(request):
            answer = Message.of(Type.ExecutionReport, state | STATUS)
        else:
            refusal = outcome if isinstance(outcome, Refusal) else uses.duplicate()
            if item.order and refusal.code == changes.UNKNOWN_ORDER:
                refusal = changes.too_late()
            self.uses.use_up(request, refusal, item.order.pk if item.order else None)
            answer = (rejects.order if item.is_new else rejects.change)(request, refusal, state)
        return routes.addressed(answer, routes.back_to(request))


class _Told:
    """Orders as the client knows them at some place among the reports."""

    def __init__(self, states: dict[int, dict[Tag, object]]) -> None:
        self.states = states

    def take_in(self, reports: Iterable[Message]) -> None:
        for report in reports:
            if report.type != Type.ExecutionReport:
                continue
            order_id = int(report.get(Tag.OrderID))
            if report.get(Tag.ExecType) == ExecType.New:
                self.states[order_id] = dict(routes.unaddressed(report).fields)  # type: ignore[arg-type]
            elif order_id in self.states:
                self.states[order_id] |= {tag: report.get(tag) for tag in _CHANGING}


def _require_fields(item: _Item) -> None:
    if item.is_new:
        terms.require(item.request, Tag.Account, Tag.Symbol, Tag.OrderQty)
    elif item.request.type == Type.OrderCancelReplaceRequest:
        terms.require(item.request, Tag.OrderQty)
