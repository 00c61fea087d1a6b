"""Turns the engine's events into rows, and stores them."""

import json
from datetime import date
from typing import Any

from django.db import connection

from clearing import capture
from clearing.models import Trade
from core.bulk import copy_rows
from core.clock import from_microseconds
from matching.engine import events, words
from matching.engine.commands import NewOrder
from matching.models import Order, OrderEvent

# An order's state: the columns that change as it works, which each event repeats.
_STATE = "status, price_ticks, trigger_ticks, open_lots, filled_lots, filled_value_ticks, reason"
ORDER_COLUMNS = (
    "id, day, entered_at, entered_by, client_order_id, user_id, account_id, instrument_id, side, "
    f"lots, order_type, validity, display_lots, expires_on, expires_at, changed_at, {_STATE}"
)
EVENT_COLUMNS = (
    f"command_id, order_id, kind, client_order_id, at, {_STATE}, "
    "lots, side, is_aggressor, spread_price_ticks, trade_id"
)
_UPDATE_ORDERS = f"""
    UPDATE {Order._meta.db_table} o SET (changed_at, {_STATE}) = (
        (c->>1)::timestamptz, c->>2, (c->>3)::int, (c->>4)::int, (c->>5)::int,
        (c->>6)::bigint, (c->>7)::bigint, c->>8)
    FROM jsonb_array_elements(%s::jsonb) c WHERE o.id = (c->>0)::bigint
"""
_TRADE_KINDS = {
    words.REGULAR: Trade.Kind.REGULAR.value,
    words.SPREAD_LEG: Trade.Kind.SPREAD_LEG.value,
    words.AT_CLOSE: Trade.Kind.MOC.value,
}
_NOT_A_FILL = (None, None, None, None)

Row = tuple[Any, ...]


class Rows:
    """Set the four fields that describe a command, then call the method for each of its events."""

    def __init__(self, repriced: dict[int, tuple[int | None, int | None]]) -> None:
        self.command_id, self.at, self.actor, self.request_id = 0, "", "", ""
        self.entered: dict[int, Row] = {}
        self.trades: list[capture.Matched] = []
        self._repriced = repriced
        self._states: dict[int, Row] = {}
        self._events: list[Row] = []

    def accepted(self, event: events.Accepted) -> None:
        order_id, order = event
        expires_at = order.expires_at_us
        self.entered[order_id] = (
            self.at,
            self.actor,
            self.request_id,
            order.user,
            order.account,
            order.instrument,
            order.side,
            order.lots,
            order.order_type,
            order.validity,
            order.display_lots,
            order.expires_on,
            None if expires_at is None else from_microseconds(expires_at),
        )
        state = (self.at, "new", order.price_ticks, order.trigger_ticks, order.lots, 0, 0, "")
        self._add(order_id, "accepted", self.request_id, state)

    def amended(self, event: events.Amended) -> None:
        self._repriced[event.order_id] = prices = event.price_ticks, event.trigger_ticks
        filled = event.filled_lots, event.filled_value_ticks
        state = (self.at, event.status, *prices, event.open_lots, *filled, "")
        self._add(event.order_id, "amended", self.request_id, state)

    def triggered(self, event: events.Triggered) -> None:
        self._take_price(event.order_id, "triggered", event.price_ticks, event.open_lots)

    def priced(self, event: events.Priced) -> None:
        self._take_price(event.order_id, "priced", event.price_ticks, event.request.lots)

    def cancelled(self, event: events.Cancelled) -> None:
        order_id, order, price_ticks, removed_lots, filled_lots, value_ticks, reason = event
        trigger_ticks = self._prices(order_id, order, has_ended=True)[1]
        status = event.status
        state = (self.at, status, price_ticks, trigger_ticks, 0, filled_lots, value_ticks, reason)
        request_id = self.request_id if reason == "requested" else ""
        self._add(order_id, status, request_id, state, removed_lots)

    def trade(self, event: events.Trade) -> None:
        _, match_id, _, instrument, lots, price_ticks, kind, aggressor, buy, sell = event
        index = len(self.trades)
        accounts = buy.request.account, sell.request.account
        self.trades.append((self.at, instrument, lots, price_ticks, *accounts, _TRADE_KINDS[kind]))
        for side, fill in (words.BUY, buy), (words.SELL, sell):
            order_id, order, open_lots, filled_lots, value_ticks, spread_ticks = fill
            # The first of a spread's two legs leaves its prices for the second.
            is_last = not open_lots and (spread_ticks is None or event.trade_id != match_id)
            prices = self._prices(order_id, order, has_ended=is_last)
            state = (self.at, fill.status, *prices, open_lots, filled_lots, value_ticks, "")
            self._add(
                order_id, "fill", "", state, lots, (side, side == aggressor, spread_ticks, index)
            )

    def store(self, day: date) -> int:
        """Returns the id of the first trade. The others follow it."""
        first_id = capture.store_matched(self.trades, day=day) if self.trades else 0
        states, day_text = self._states, day.isoformat()
        copy_rows(
            Order._meta.db_table,
            ORDER_COLUMNS,
            [(pk, day_text, *terms, *states.pop(pk)) for pk, terms in self.entered.items()],
        )
        if states:
            with connection.cursor() as cursor:
                changes = json.dumps([(pk, *state) for pk, state in states.items()])
                cursor.execute(_UPDATE_ORDERS, [changes])
                if cursor.rowcount != len(states):
                    raise AssertionError("the engine changed an order that is not stored")
        copy_rows(
            OrderEvent._meta.db_table,
            EVENT_COLUMNS,
            [row if row[-1] is None else (*row[:-1], first_id + row[-1]) for row in self._events],
        )
        return first_id

    def _take_price(self, order_id: int, kind: str, price_ticks: int | None, lots: int) -> None:
        self._repriced[order_id] = price_ticks, None
        self._add(order_id, kind, "", (self.at, "new", price_ticks, None, lots, 0, 0, ""))

    def _prices(self, order_id: int, order: NewOrder, *, has_ended: bool) -> Row:
        if order_id not in self._repriced:
            return order.price_ticks, order.trigger_ticks
        return self._repriced.pop(order_id) if has_ended else self._repriced[order_id]

    def _add(
        self,
        order_id: int,
        kind: str,
        request_id: str,
        state: Row,
        lots: int | None = None,
        fill: Row = _NOT_A_FILL,
    ) -> None:
        self._states[order_id] = state
        self._events.append((self.command_id, order_id, kind, request_id, *state, lots, *fill))
