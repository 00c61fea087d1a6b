"""The commands of one transaction, and all that they cause. Use it under the book's lock."""

import logging
from collections.abc import Callable
from datetime import date
from typing import Any

from contracts.days import mark_movements
from contracts.models import ClosingQuote
from contracts.withdrawals import withdraw
from core.audit_log import Stamp
from core.bulk import copy_lines
from core.clock import from_microseconds
from matching import wire
from matching.engine import Command, commands, events, words
from matching.models import LoggedCommand, TradeFlag
from matching.worker.alerts import raise_flags
from matching.worker.journal import Journal
from matching.worker.rows import Rows

logger = logging.getLogger(__name__)

COMMAND_COLUMNS = "id, at, day, actor, key, body, answer"


class Batch:
    def __init__(self, journal: Journal, stamp: Stamp) -> None:
        self.journal, self.stamp = journal, stamp
        self.touched: set[str] = set()  # Instruments in which an order came, changed or went.
        self.has_settings = False
        self._rows = rows = Rows(journal.repriced)
        self._writers: dict[type, Callable[[Any], None]] = {
            events.Accepted: rows.accepted,
            events.Amended: rows.amended,
            events.Triggered: rows.triggered,
            events.Priced: rows.priced,
            events.Cancelled: rows.cancelled,
        }
        self._time_us = 0
        self._day = journal.engine.day
        self._logged: list[str] = []
        self._flags: list[TradeFlag] = []
        self._trade_indexes: dict[int, tuple[int, events.Trade]] = {}
        self._quotes: list[events.ClosingQuote] = []

    @property
    def has_trades(self) -> bool:
        return bool(self._rows.trades)

    def replay(self) -> None:
        """Before any other command, take in those that the nightly run has logged."""
        self.journal.replay()
        self._day, self.has_settings = self.journal.engine.day, True

    def apply(
        self, command: Command, body: str, actor: str, request_id: str = "", key: str = ""
    ) -> str:
        """Returns the answer, as `wire.Answer` writes it."""
        journal, rows, writers = self.journal, self._rows, self._writers
        if command[0] != self._time_us:
            self._time_us, rows.at = command[0], from_microseconds(command[0]).isoformat()
        happened: list[Any] = journal.apply(command)
        rows.command_id, rows.actor, rows.request_id = journal.last_id, actor, request_id
        order_id, cancelled, refusal, level = getattr(command, "order_id", 0), 0, "", ""
        figures = ""
        for event in happened:
            kind = type(event)
            if kind in writers:
                writers[kind](event)
                self.touched.add(event.request.instrument)
                if kind is events.Accepted:
                    order_id = event.order_id
                elif kind is events.Cancelled:
                    cancelled += event.reason in ("cancel_all", "by_staff")
            elif kind is events.Trade:
                self._trade_indexes[event.trade_id] = len(rows.trades), event
                rows.trade(event)
            elif kind is events.Rejected:
                refusal, level = event.reason, event.level
            elif kind is events.Shortfall:
                figures = f" {event.needed_cents} {event.headroom_cents}"
            elif kind is events.Duplicate:
                # Of an order carried over from an earlier day, whose own key has lapsed.
                first = journal.engine.order(event.order_id)
                if first and first.request[1:] == command[1:]:
                    order_id = event.order_id
                else:
                    refusal = wire.ID_REUSED
            elif kind is events.Flagged:
                self._flag(event)
            elif kind is events.ClosingQuote and type(command) is commands.Close:
                self._quotes.append(event)
        answer = f"{journal.last_id} {order_id} {cancelled} {refusal} {level}{figures}"
        self._logged.append(
            f"{journal.last_id}\t{rows.at}\t{self._day}\t{actor}\t{key}\t{body}\t{answer}\n"
        )
        return answer

    def tell(self, command: Command) -> None:
        """Apply a command of the exchange's own, for which nobody waits."""
        self.has_settings = True
        self.inform(command)

    def inform(self, command: Command) -> None:
        """Like `tell`, for one that changes no book except by the orders that it ends."""
        body = wire.body_of(command)
        if refusal := wire.Answer.parse(self.apply(command, body, self.stamp.actor)).refusal:
            logger.warning("The engine refused %s: %s", body, refusal)

    def ensure(self, setting: Command) -> None:
        if not self.journal.has_told(setting):
            self.tell(setting)

    def start_day(self, day: date, time_us: int) -> None:
        if self._day < day.isoformat():
            self._day = day.isoformat()
            self.tell(commands.StartDay(time_us, self._day, {}))

    def close(self, time_us: int) -> None:
        # Orders carried into a day that never opened say nothing about that day's prices.
        never_opened = self.journal.engine.state == words.PRE_OPEN
        if not self.journal.has_told(command := commands.Close(time_us)):
            self.tell(command)
            if never_opened:
                self._quotes.clear()

    def resume(self, time_us: int) -> None:
        """After the day's hours were made longer. Its closing quotes are yet to come."""
        if self.journal.has_told(commands.Close(0)):
            self.tell(commands.Resume(time_us))
            quotes = ClosingQuote.objects.filter(day=self._day, entered_by=self.stamp.actor)
            withdraw(quotes, reason="The market opened again.", stamp=self.stamp)

    def store(self) -> None:
        if not self._logged:
            return
        day, now = date.fromisoformat(self._day), self.stamp.at
        copy_lines(LoggedCommand._meta.db_table, COMMAND_COLUMNS, self._logged)
        first_trade_id = self._rows.store(day)
        if self._rows.entered and self.journal.marked_day != day:
            mark_movements(day, now=now)  # Orders too tie the book to this day, until it settles.
            self.journal.marked_day = day
        if self._flags:
            for flag in self._flags:
                flag.trade_id += first_trade_id
            raise_flags(self._flags, now=now)
        if self._quotes:
            self._store_quotes(day)

    def _store_quotes(self, day: date) -> None:
        ClosingQuote.objects.bulk_create(
            ClosingQuote(
                day=day,
                instrument_id=int(quote.instrument),
                bid_ticks=quote.bid_ticks,
                bid_lots=quote.bid_lots or None,
                ask_ticks=quote.ask_ticks,
                ask_lots=quote.ask_lots or None,
                entered_at=self.stamp.at,
                entered_by=self.stamp.actor,
            )
            for quote in self._quotes
            if quote.bid_lots or quote.ask_lots
        )

    def _flag(self, event: events.Flagged) -> None:
        index, trade = self._trade_indexes[event.trade_id]
        flag = TradeFlag(
            at=from_microseconds(self._time_us),
            trade_id=index,  # Until the trades have their ids.
            order_id=(trade.buy if event.side == words.BUY else trade.sell).order_id,
            side=event.side,
            limit=event.limit,
            level=event.level,
        )
        self._flags.append(flag)
