"""A user's orders and their events, in plain SQL. Building the ORM's query takes longer than both.

Each order has its account and its instrument, and each fill its trade, so a report asks no more.
"""

from collections.abc import Collection, Sequence

from django.db import connection
from django.db.models import Model

from clearing.models import Trade
from matching.known import Known, Names
from matching.models import Order, OrderEvent


def _columns(model: type[Model], alias: str) -> list[str]:
    return [f"{alias}.{field.column}" for field in model._meta.concrete_fields]


_EVENT, _ORDER, _TRADE = _columns(OrderEvent, "e"), _columns(Order, "o"), _columns(Trade, "t")
_ORDER_AT, _TRADE_AT = len(_EVENT), len(_EVENT) + len(_ORDER)
_ORDERS = f"SELECT {', '.join(_ORDER)} FROM matching_order o WHERE id = ANY (%s::bigint[])"
# OFFSET keeps the plan to a walk along the events, whatever the statistics say.
_EVENTS = f"""
    SELECT {", ".join(_EVENT + _ORDER + _TRADE)} FROM matching_orderevent e
    JOIN LATERAL (SELECT * FROM matching_order WHERE id = e.order_id OFFSET 0) o ON o.user_id = %s
    LEFT JOIN LATERAL (SELECT * FROM clearing_trade WHERE id = e.trade_id OFFSET 0) t ON true
    WHERE e.id > %s AND e.id <= %s ORDER BY e.id LIMIT %s
"""


def own_orders(user_id: int, ids: Collection[int]) -> dict[int, Order]:
    if not ids:
        return {}
    with connection.cursor() as cursor:
        cursor.execute(_ORDERS, [list(ids)])
        found = (Order(*row) for row in cursor.fetchall())
    orders = [order for order in found if order.user_id == user_id]
    _complete(orders, [])
    return {order.pk: order for order in orders}


def own_events(user_id: int, *, after: int, through: int, most: int) -> list[OrderEvent]:
    with connection.cursor() as cursor:
        cursor.execute(_EVENTS, [user_id, after, through, most])
        rows = cursor.fetchall()
    events, trades = [], []
    orders: dict[int, Order] = {}
    for row in rows:
        events.append(event := OrderEvent(*row[:_ORDER_AT]))
        if event.order_id not in orders:
            orders[event.order_id] = Order(*row[_ORDER_AT:_TRADE_AT])
        event.order = orders[event.order_id]
        if event.trade_id:
            event.trade = trade = Trade(*row[_TRADE_AT:])
            trades.append(trade)
    _complete(list(orders.values()), trades)
    return events


def _complete(orders: Sequence[Order], trades: Sequence[Trade]) -> None:
    if not orders:
        return
    priced: list[Order | Trade] = [*orders, *trades]
    accounts, instruments = {o.account_id for o in orders}, {each.instrument_id for each in priced}
    known = Known(Names(account_ids=accounts, instrument_ids=instruments))
    for order in orders:
        order.account = known.accounts[order.account_id]
    for each in priced:
        each.instrument = known.instruments[each.instrument_id]
