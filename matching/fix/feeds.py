"""What a session is told unasked, read from the tables and never from the answer to a request.

So an order's reports are the same whether its user was connected or away, and whoever changed it.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from itertools import groupby
from operator import attrgetter

from django.db.models import QuerySet

from clearing import busting
from clearing.models import BustedTrade, Move, Movement, Trade
from matching.desk.models import QuoteRequest
from matching.fix import history, reports, routes
from matching.fix.history import History
from matching.fix.marks import Marks
from matching.fix.marks import latest as latest_marks
from matching.fix.messages import Message, Values
from matching.fix.reports import Execution
from matching.fix.rows import AtHand, own_events
from matching.fix.tags import Tag, Type
from matching.fix.terms import SIDES
from members.models import User
from members.sight import Sight

# One step looks through so many ids, and reports on at most so many rows.
IDS_AT_ONCE = 50_000
ROWS_AT_ONCE = 1000
_EXECUTING_FIRM, _EXECUTING_TRADER = 1, 12


class Feed(ABC):
    def __init__(self, user: User, marks: Marks) -> None:
        self.user, self.marks = user, marks

    def step(self, latest: Marks) -> list[Message]:
        """Move the marks on, and return the messages that they now take in.

        Busts wait until the executions are up to date, so none comes before its trade.
        """
        messages, marks = self._executions(latest)
        if (marks.event_id, marks.movement_id) == (latest.event_id, latest.movement_id):
            if marks.bust_id < latest.bust_id:
                bust = BustedTrade.objects.after(marks.bust_id)[0]
                messages += self._bust(reports.chain_of(bust), marks)
                marks = marks._replace(bust_id=bust.pk)
            if marks.quote_request_id < latest.quote_request_id:
                asked = QuoteRequest.objects.after(marks.quote_request_id)
                messages += self._quote_requests(asked.filter(pk__lte=latest.quote_request_id))
                marks = marks._replace(quote_request_id=latest.quote_request_id)
        self.marks = marks
        return messages

    def catch_up(self) -> list[Message]:
        """All that has committed by now."""
        latest, messages = latest_marks(), []
        while self.marks.is_behind(latest):
            messages += self.step(latest)
        return messages

    @abstractmethod
    def _executions(self, latest: Marks) -> tuple[list[Message], Marks]: ...

    @abstractmethod
    def _bust(self, chain: list[BustedTrade], marks: Marks) -> list[Message]: ...

    def _quote_requests(self, asked: QuerySet[QuoteRequest]) -> list[Message]:
        return []


class OrderFeed(Feed):
    """All that happens to the user's own orders, and the market's quote requests."""

    def __init__(self, user: User, marks: Marks) -> None:
        super().__init__(user, marks)
        self.routes, self._at_hand = routes.Routes(user), AtHand()

    def catch_up_with(self, at_hand: AtHand) -> list[Message]:
        self._at_hand = at_hand
        try:
            return self.catch_up()
        finally:
            self._at_hand = AtHand()

    def _executions(self, latest: Marks) -> tuple[list[Message], Marks]:
        mark, events = self.marks.event_id, []
        if mark < latest.event_id:
            through = min(latest.event_id, mark + IDS_AT_ONCE)
            events = own_events(
                self.user.pk, after=mark, through=through, most=ROWS_AT_ONCE, at_hand=self._at_hand
            )
            mark = events[-1].pk if len(events) == ROWS_AT_ONCE else through
        known = History(events, bust_id=self.marks.bust_id)
        addresses = self.routes.of([event.order for event in events])
        messages = [
            routes.addressed(report, addresses.get(event.order_id))
            for event in events
            for report in reports.of_event(event, known)
        ]
        return messages, self.marks._replace(event_id=mark, movement_id=latest.movement_id)

    def _bust(self, chain: list[BustedTrade], marks: Marks) -> list[Message]:
        own = history.events().filter(trade=chain[0].trade_id, order__user=self.user)
        fills = list(own.order_by("pk"))
        addresses, messages = self.routes.of([fill.order for fill in fills]), []
        for fill in fills:
            values = reports.of_bust(chain, Execution.of_fill(fill), event_id=marks.event_id)
            report = Message.of(Type.ExecutionReport, values)
            messages.append(routes.addressed(report, addresses.get(fill.order_id)))
        return messages

    def _quote_requests(self, asked: QuerySet[QuoteRequest]) -> list[Message]:
        return [self._quote_request(each) for each in asked.select_related("instrument__product")]

    def _quote_request(self, asked: QuoteRequest) -> Message:
        own_id = asked.client_request_id if asked.user_id == self.user.pk else ""
        values = {
            Tag.QuoteReqID: own_id or f"Q{asked.pk}",
            Tag.NoRelatedSym: 1,
            Tag.Symbol: asked.instrument.name,
            Tag.Side: SIDES[asked.side] if asked.side else None,
            Tag.OrderQty: asked.lots,
            Tag.Price: asked.price,
        }
        return Message.of(Type.QuoteRequest, values)


class DropCopy(Feed):
    """Every lot of a trade that comes to the member's accounts or leaves them, from clearing."""

    def _executions(self, latest: Marks) -> tuple[list[Message], Marks]:
        if self.marks.movement_id >= latest.movement_id:
            return [], self.marks._replace(event_id=latest.event_id)
        rows, movement_id = _next_rows(self._own(), self.marks.movement_id, latest.movement_id)
        messages = []
        for are_undone, run in groupby(rows, lambda row: row.cause == Movement.Cause.UNLOADED):
            messages += (self._cancels if are_undone else self._copies)(list(run))
        return messages, self.marks._replace(event_id=latest.event_id, movement_id=movement_id)

    def _cancels(self, rows: list[Movement]) -> list[Message]:
        """Each execution as the client last saw it. One that a bust has cancelled is gone."""
        told = BustedTrade.objects.filter(pk__lte=self.marks.bust_id, day__in={r.day for r in rows})
        busts = {bust.trade_id: bust for bust in told}
        messages = []
        for each in _executions_undone_by(rows):
            last = busts.get(each.trade.pk)
            while last and last.new_trade_id in busts:
                last = busts[last.new_trade_id]
            if last is None or last.price_ticks is not None:
                messages.append(_copy(each, reports.of_unloading(each, last)))
        return messages

    def _copies(self, rows: list[Movement]) -> list[Message]:
        executions = _executions_of(rows)
        known = History([each.fill for each in executions if each.fill], bust_id=self.marks.bust_id)
        return [_copy(each, reports.of_execution(each, known)) for each in executions]

    def _bust(self, chain: list[BustedTrade], marks: Marks) -> list[Message]:
        trades = [bust.trade for bust in chain]
        rows = self._own().filter(day__in={trade.day for trade in trades}, trade__in=trades)
        if rows.filter(cause=Movement.Cause.UNLOADED, pk__lte=marks.movement_id).exists():
            return []  # The client has been told that the trade is gone.
        rows = rows.exclude(cause=Movement.Cause.UNLOADED)
        return [
            _copy(each, reports.of_bust(chain, each, event_id=marks.event_id))
            for each in _executions_of(list(rows.order_by("pk")))
        ]

    def _own(self) -> QuerySet[Movement]:
        seen = Sight(self.user).of_days("account__member")
        return _reported(Movement.objects.filter(seen, trade__isnull=False))


def _reported(movements: QuerySet[Movement]) -> QuerySet[Movement]:
    """But for those that carry a bust out, which is reported on the executions themselves."""
    return (
        movements.exclude(cause__in=(Movement.Cause.FEE_WAIVER, Movement.Cause.AVERAGE))
        .exclude(trade__kind=Trade.Kind.REVERSAL)
        .exclude(trade__kind=Trade.Kind.ADJUSTED, cause=Movement.Cause.TRADE)
        .select_related("trade__instrument__product", "account__member")
    )


def _next_rows(rows: QuerySet, mark: int, latest: int) -> tuple[list, int]:
    """Those after the mark, and the new mark."""
    if mark >= latest:
        return [], mark
    last_id = min(latest, mark + IDS_AT_ONCE)
    found = list(rows.filter(pk__gt=mark, pk__lte=last_id).order_by("pk")[:ROWS_AT_ONCE])
    return found, found[-1].pk if len(found) == ROWS_AT_ONCE else last_id


def _executions_undone_by(undoing: list[Movement]) -> list[Execution]:
    """An unloaded trade's movements are cancelled one for one, and in their own order."""
    days, trades = {each.day for each in undoing}, {each.trade_id for each in undoing}
    rows = Movement.objects.filter(day__in=days, trade__in=trades)
    by_trade: dict[int | None, list[Movement]] = defaultdict(list)
    for row in rows.order_by("pk"):
        by_trade[row.trade_id].append(row)
    undone: dict[Movement, Movement] = {}
    for its in by_trade.values():
        undone |= dict(zip(its[len(its) // 2 :], its[: len(its) // 2], strict=True))
    originals = _reported(rows).filter(pk__in=[undone[each].pk for each in undoing])
    return _executions_of(list(originals.order_by("pk")))


def _executions_of(movements: list[Movement]) -> list[Execution]:
    fills = history.events().filter(trade__in={each.trade_id for each in movements})
    related = fills.select_related("order__account__member", "order__user")
    by_side = {(fill.trade_id, fill.side): fill for fill in related}
    moves = _moves_behind([each for each in movements if each.cause != Movement.Cause.TRADE])
    executions = []
    for movement in movements:
        trade, side, lots = movement.trade, 1 if movement.lots > 0 else -1, abs(movement.lots)
        assert trade is not None
        if move := moves.get(movement.pk):
            if move.actor == busting.EXCHANGE:  # Repeated for the trade that a correction books.
                continue
            name, at = f"G{movement.pk}", move.at
            text = "take_up" if movement.fee_lots > 0 else "give_up"
        elif fill := by_side.get((trade.pk, side)):
            executions.append(Execution.of_fill(fill))
            continue
        else:
            name, at = reports.side_id(trade, side), trade.executed_at
            text = Trade.Kind(trade.kind).label
        executions.append(Execution(name, trade, movement.account, side, lots, at, text=text))
    return executions


def _moves_behind(movements: list[Movement]) -> dict[int, Move]:
    """By movement. A move is booked as two of them, and both tables keep the same order."""
    trades = {each.trade_id for each in movements}
    days = {each.day for each in movements}
    moved = Movement.objects.filter(day__in=days, trade__in=trades, cause__in=Move.CAUSES)
    moves = Move.objects.filter(day__in=days, trade__in=trades)
    ids: dict[int | None, list[int]] = defaultdict(list)
    behind: dict[int, Move] = {}
    for trade_id, pk in sorted(moved.values_list("trade", "pk"), reverse=True):
        ids[trade_id].append(pk)
    for move in sorted(moves, key=attrgetter("pk")):
        if own := ids[move.trade_id]:  # Else it has committed since they were read.
            behind |= {own.pop(): move, own.pop(): move}
    return behind


def _copy(execution: Execution, report: Values) -> Message:
    parties = {_EXECUTING_FIRM: execution.account.member.code}
    if execution.fill:
        parties[_EXECUTING_TRADER] = execution.fill.order.user.code
    group = [
        {Tag.PartyID: code, Tag.PartyIDSource: "D", Tag.PartyRole: role}
        for role, code in parties.items()
    ]
    extra = {Tag.CopyMsgIndicator: True, Tag.NoPartyIDs: len(group)}
    return Message.of(Type.ExecutionReport, report, extra, *group)
