"""The late movements of trades that came or went after their day. Hold the book's lock."""

from collections import Counter
from datetime import date, datetime
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from clearing import busting
from clearing.models import Move, Movement, Trade
from clearing.moves.booking import book
from clearing.moves.holdings import BUY, SELL, sign
from clearing.unloaded import counted, is_late
from core.audit_log import Stamp
from settlement.corrections.models import LateMovement, Repair
from settlement.corrections.portfolios import Step, steps_on

Cause = Movement.Cause
_COLUMNS = "day, account_id, instrument_id, trade_id, lots, price_ticks, fee_lots, cause"
_INSERT = f"INSERT INTO corrections_latemovement (repair_id, {_COLUMNS})"
_OF_THE_DAY = "corrections_latemovement WHERE repair_id = %(repair)s AND day = %(day)s"

_SIDES = f"""
    {_INSERT}
    SELECT %(repair)s, day, account_id, instrument_id, id, side * lots, price_ticks, lots,
           {Cause.TRADE.value}
    FROM clearing_trade,
        LATERAL (VALUES (buy_account_id, 1), (sell_account_id, -1)) s (account_id, side)
    WHERE day = %(day)s AND id IN (TABLE repaired_trades)
"""
# The same trade as it was before it was unloaded, at whatever price and time.
_FORERUNNERS = f"""
    CREATE TEMP TABLE forerunners ON COMMIT DROP AS
    SELECT DISTINCT ON (t.id) t.id, t.price_ticks, old.id AS old_id
    FROM clearing_trade t JOIN clearing_trade old
        USING (reference, day, instrument_id, lots, buy_account_id, sell_account_id)
    WHERE day = %(day)s AND t.edition > 0 AND t.id IN (TABLE repaired_trades)
      AND old.edition < t.edition AND NOT {is_late("old.id")}
    ORDER BY t.id, old.edition DESC
"""
_INHERITED_MOVES = f"""
    {_INSERT}
    SELECT %(repair)s, day, account_id, instrument_id, f.id, way * lots, f.price_ticks,
           way * abs(lots), cause
    FROM forerunners f JOIN clearing_move m ON m.trade_id = f.old_id,
        LATERAL (VALUES (source_id, -1), (destination_id, 1)) s (account_id, way)
    ORDER BY m.id, way
"""
_WITH_THE_PORTFOLIO = f"""
    {_INSERT}
    SELECT %(repair)s, day, account_id, instrument_id, t.id, way * held.lots, price_ticks,
           way * abs(held.lots), {Cause.PORTFOLIO_TRANSFER.value}
    FROM (SELECT trade_id, sum(lots) AS lots FROM {_OF_THE_DAY} AND account_id = %(source)s
            AND trade_id IN (TABLE repaired_trades EXCEPT SELECT id FROM forerunners)
          GROUP BY trade_id, sign(lots * fee_lots) HAVING sum(lots) <> 0) held
    JOIN clearing_trade t ON t.id = held.trade_id AND executed_at <= %(at)s,
        (VALUES (%(source)s, -1), (%(destination)s, 1)) s (account_id, way)
"""
_TAKEN_BACK = f"""
    {_INSERT}
    SELECT %(repair)s, day, account_id, instrument_id, trade_id, -lots, price_ticks, -fee_lots,
           {Cause.UNLOADED.value}
    FROM (SELECT {_COLUMNS} FROM clearing_movement WHERE day = %(day)s AND {counted("trade_id")}
          UNION ALL
          SELECT {_COLUMNS} FROM corrections_latemovement
          WHERE repair_id IN (SELECT id FROM corrections_repair WHERE made_on > %(day)s)
            AND day = %(day)s) moved
    WHERE trade_id IN (TABLE repaired_trades)
"""
_BOOKED_ALREADY = """
    SELECT reference FROM clearing_trade WHERE id = (
        SELECT trade_id FROM corrections_latemovement
        WHERE repair_id IN (SELECT id FROM corrections_repair WHERE made_on > %(day)s)
          AND day = %(day)s AND cause = %(cause)s AND trade_id IN (TABLE repaired_trades) LIMIT 1)
"""


def add_trades(trades: QuerySet[Trade], repair: Repair) -> set[tuple[date, int]]:
    """Each goes to whoever would have held it at the close. Returns days and instruments."""
    touched = _gather(trades, Cause.TRADE)
    with connection.cursor() as cursor:
        for day in sorted({day for day, _ in touched}):
            parameters: dict[str, Any] = {"repair": repair.pk, "day": day}
            for statement in (_SIDES, _FORERUNNERS, _INHERITED_MOVES):
                cursor.execute(statement, parameters)
            for step in filter(Step.is_portfolio, steps_on(day)):
                cursor.execute(_WITH_THE_PORTFOLIO, parameters | step._asdict())
            cursor.execute("DROP TABLE forerunners")
        cursor.execute("DROP TABLE repaired_trades")
    return touched


def remove_trades(trades: QuerySet[Trade], repair: Repair) -> set[tuple[date, int]]:
    """Take back all that they moved, give-ups too. Returns their days and instruments."""
    touched = _gather(trades, Cause.UNLOADED)
    with connection.cursor() as cursor:
        for day in sorted({day for day, _ in touched}):
            cursor.execute(_TAKEN_BACK, {"repair": repair.pk, "day": day})
        cursor.execute("DROP TABLE repaired_trades")
    return touched


def late_moves_of(trade: Trade) -> Counter[tuple[int, int]]:
    """The lots that each account and side gained by the moves that a late trade followed."""
    moves = LateMovement.objects.filter(
        repair__in=list(Repair.objects.filter(made_on__gt=trade.day)),
        day=trade.day,
        trade=trade,
        cause__in=(Cause.GIVE_UP, Cause.PORTFOLIO_TRANSFER),
    )
    gained: Counter[tuple[int, int]] = Counter()
    for account_id, lots, fee_lots in moves.values_list("account", "lots", "fee_lots"):
        gained[account_id, sign(lots * fee_lots)] += fee_lots
    return gained


def holders_of(trade: Trade) -> Counter[tuple[int, int]]:
    """As `busting.holders_of`, but of a late trade too."""
    holders = busting.holders_of(trade)
    holders.update(late_moves_of(trade))
    return +holders


def repeat_late_moves(trade: Trade, reversal: Trade, now: datetime) -> None:
    """Hand the reversal of a late trade on to those who hold that trade."""
    executors = {BUY: trade.buy_account_id, SELL: trade.sell_account_id}
    moves = [
        Move(
            day=reversal.day,
            cause=Cause.GIVE_UP,
            trade=reversal,
            source_id=executors[side],
            destination_id=account_id,
            instrument=reversal.instrument,
            lots=-side * lots,
            price_ticks=reversal.price_ticks,
        )
        for (account_id, side), lots in sorted((+late_moves_of(trade)).items())
    ]
    book(moves, stamp=Stamp(busting.EXCHANGE, now))


def _gather(trades: QuerySet[Trade], cause: Movement.Cause) -> set[tuple[date, int]]:
    """Put the ids in a table, so that the planner knows whether they are ten or a million."""
    query, values = trades.order_by().values("pk").query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMP TABLE repaired_trades (id) ON COMMIT DROP AS {query}", values)
        cursor.execute("CREATE UNIQUE INDEX ON repaired_trades (id)")
        cursor.execute("ANALYZE repaired_trades")
        touched = set(trades.order_by().values_list("day", "instrument").distinct())
        for day in {day for day, _ in touched}:
            cursor.execute(_BOOKED_ALREADY, {"day": day, "cause": cause.value})
            if found := cursor.fetchone():
                raise AssertionError(f"trade {found[0]} has been restated already")
    return touched
