"""A user's orders and their events, in plain SQL. Building the ORM's query takes longer than both.

Each order has its account and its instrument, and each fill its trade, so a report asks no more.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from django.db import connection

from accounts.models import Account
from clearing.models import Trade
from contracts.models import Instrument
from core import prepared
from core.prepared import columns_of
from matching.known import Known, Names
from matching.models import Order, OrderEvent

# A query for more rows than this is worth a plan of its own, made for the table as it now is.
FEW = 20

_ORDER_AT = len(OrderEvent._meta.concrete_fields)
_TRADE_AT = _ORDER_AT + len(Order._meta.concrete_fields)
# Subqueries hide the values, so that a plan is kept. OFFSET keeps it to a walk along the events.
_ORDERS = f"""
    SELECT {columns_of(Order, "o")} FROM matching_order o
    WHERE id = ANY ((SELECT %(ids)s::bigint[])::bigint[])
"""
_EVENTS = f"""
    SELECT {columns_of(OrderEvent, "e")}, {columns_of(Order, "o")}, {columns_of(Trade, "t")}
    FROM matching_orderevent e
    JOIN LATERAL (SELECT * FROM matching_order WHERE id = e.order_id OFFSET 0) o
      ON o.user_id = (SELECT %(user)s::integer)
    LEFT JOIN LATERAL (SELECT * FROM clearing_trade WHERE id = e.trade_id OFFSET 0) t ON true
    WHERE e.id > (SELECT %(after)s::bigint) AND e.id <= (SELECT %(through)s::bigint) ORDER BY e.id
"""


class AtHand(NamedTuple):
    """Just read, by id, and so not worth asking for again."""

    accounts: Mapping[int, Account] = {}
    instruments: Mapping[int, Instrument] = {}


def ask(query: str, parameters: Mapping[str, Any], *, size: int) -> list[Any]:
    if size <= FEW:
        return prepared.rows(query, parameters)
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return cursor.fetchall()


def own_orders(user_id: int, ids: Collection[int]) -> dict[int, Order]:
    rows = ask(_ORDERS, {"ids": list(ids)}, size=len(ids)) if ids else []
    orders = [order for row in rows if (order := Order(*row)).user_id == user_id]
    _complete(orders, [], AtHand())
    return {order.pk: order for order in orders}


def own_events(
    user_id: int, *, after: int, through: int, most: int, at_hand: AtHand
) -> list[OrderEvent]:
    parameters = {"user": user_id, "after": after, "through": through}
    events, trades = [], []
    orders: dict[int, Order] = {}
    for row in ask(f"{_EVENTS} LIMIT {most:d}", parameters, size=through - after):
        events.append(event := OrderEvent(*row[:_ORDER_AT]))
        if event.order_id not in orders:
            orders[event.order_id] = Order(*row[_ORDER_AT:_TRADE_AT])
        event.order = orders[event.order_id]
        if event.trade_id:
            event.trade = trade = Trade(*row[_TRADE_AT:])
            trades.append(trade)
    _complete(list(orders.values()), trades, at_hand)
    return events


def _complete(orders: Sequence[Order], trades: Sequence[Trade], at_hand: AtHand) -> None:
    priced: list[Order | Trade] = [*orders, *trades]
    accounts, instruments = {o.account_id for o in orders}, {each.instrument_id for each in priced}
    if accounts - at_hand.accounts.keys() or instruments - at_hand.instruments.keys():
        known = Known(Names(account_ids=accounts, instrument_ids=instruments))
        at_hand = AtHand(known.accounts, known.instruments)
    for order in orders:
        order.account = at_hand.accounts[order.account_id]
    for each in priced:
        each.instrument = at_hand.instruments[each.instrument_id]
