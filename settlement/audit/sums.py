"""Finds *that* a day differs, in one pass over each large table. `positions` then names it.

Each account has a random weight, new in each audit. Lots, variation margin and fees are linear in
the movements, so an instrument's weighted sums must agree as each holding's do. No weight is zero,
so one wrong holding always shows. Errors in several cancel about once in two billion audits.
"""

import json
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple

from django.db import DataError, connection

from clearing.unloaded import counted, is_late
from contracts.terms import FEES
from core.row_hashes import row_hash
from core.scans import in_table_order

# `{wide}` is empty, or makes the product numeric once a bigint has overflowed.
_WEIGHT = "(hashint4extended(account_id, %(salt)s) >> 32 | 1){wide}"
_COUNTED = counted("trade_id")


def _side(trade: str, account: str, lots: str, fee_lots: str) -> str:
    return row_hash((trade, "instrument_id", "price_ticks", account, lots, fee_lots), "%(salt)s")


_MOVEMENTS = f"""
    SELECT instrument_id, {_COUNTED}, sum(lots), sum(lots{{wide}} * price_ticks),
           coalesce(sum({_side("coalesce(trade_id, -1)", "account_id", "lots", "fee_lots")})
                    FILTER (WHERE cause = %(trade)s), 0),
           sum({_WEIGHT} * lots), sum({_WEIGHT} * lots * price_ticks), sum({_WEIGHT} * fee_lots),
           min(fee_lots)
    FROM clearing_movement WHERE day = %(day)s GROUP BY 1, 2
"""
_TRADES = f"""
    SELECT coalesce(sum({_side("id", "buy_account_id", "lots", "lots")})
                    + sum({_side("id", "sell_account_id", "-lots", "lots")}), 0)
    FROM clearing_trade WHERE day = %(day)s AND NOT {is_late("id")}
"""
_WEIGHTED_LOTS = f"""
    SELECT instrument_id, sum({_WEIGHT} * lots) FROM clearing_position
    WHERE day = %(day)s AND lots <> 0 GROUP BY 1
"""
_TERMS = """
    SELECT i.id, product_id, CASE WHEN underlying_id IS NULL THEN price_ticks ELSE 0 END,
           coalesce(is_final, false), usd_rate, ties_to_even
    FROM contracts_instrument i
    LEFT JOIN contracts_settlementprice p ON p.day = %(day)s AND p.instrument_id = i.id
    WHERE i.id = ANY (%(instruments)s::int[])
"""
_IS_EMPTY = (
    f"lots = 0 AND variation_ticks = 0 AND {' AND '.join(f'{f}_fee_cents = 0' for f in FEES)}"
)
_EXACT = "variation_ticks * tick_cents"
# A fee in parts of a cent is rounded, so it has no linear sum. One in whole cents tells the lots.
_TRADED = f"(ARRAY[{', '.join(f'{fee}_fee_cents' for fee in FEES)}])[telling] / telling_cents"
_FEES_ARE_ROUNDED = " AND ".join(f"{fee}_fee_cents = round({_TRADED} * {fee})" for fee in FEES)
# A float settles all but the figures that are large, or within a thousandth of half a cent.
_POSITIONS = f"""
    SELECT instrument_id, sum({_WEIGHT} * lots), sum({_WEIGHT} * variation_ticks),
           ARRAY[{", ".join(f"sum({_WEIGHT} * {fee}_fee_cents)" for fee in FEES)}],
           coalesce(sum(lots) FILTER (WHERE lots > 0), 0), bool_or(lots <> 0), bool_or({_IS_EMPTY}),
           bool_and(CASE
               WHEN abs(variation_usd_cents - variation_ticks * nearly) < 0.499
                AND variation_usd_cents BETWEEN -100000000000 AND 100000000000 THEN true
               WHEN variation_ticks = 0 THEN variation_usd_cents = 0
               WHEN abs(variation_usd_cents - {_EXACT}) = 0.5 THEN CASE
                   WHEN to_even THEN variation_usd_cents %% 2 = 0
                   ELSE abs(variation_usd_cents) > abs({_EXACT}) END
               ELSE coalesce(abs(variation_usd_cents - {_EXACT}) < 0.5, false) END
               AND (telling IS NULL OR {_FEES_ARE_ROUNDED}))
    FROM clearing_position
    LEFT JOIN (SELECT *, tick_cents::float8 AS nearly FROM json_to_recordset(%(rates)s) r (
                   instrument_id int, tick_cents numeric, to_even bool, telling int,
                   telling_cents bigint, {", ".join(f"{fee} numeric" for fee in FEES)})
               OFFSET 0) rate USING (instrument_id)
    WHERE day = %(day)s GROUP BY 1
"""
_OPEN_INTEREST = "SELECT instrument_id, lots FROM settlement_openinterest WHERE day = %(day)s"
# A row of zeros weighs nothing, so these two look for one that is missing, and one too many.
_WITHOUT_A_ROW = f"""
    SELECT DISTINCT instrument_id FROM clearing_movement v
    WHERE day = %(day)s AND {_COUNTED} AND instrument_id = ANY (%(instruments)s::int[])
      AND (fee_lots <= 0 OR instrument_id = ANY (%(free)s::int[]))
      AND NOT EXISTS (SELECT FROM clearing_position p WHERE p.day = %(day)s
                      AND (p.account_id, p.instrument_id) = (v.account_id, v.instrument_id))
"""
_WITHOUT_A_MOVEMENT = f"""
    SELECT DISTINCT instrument_id FROM (
        SELECT account_id, instrument_id FROM clearing_position
        WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[]) AND {_IS_EMPTY}
        EXCEPT
        SELECT account_id, instrument_id FROM clearing_movement
        WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[]) AND {_COUNTED}) odd
"""


class _Moved(NamedTuple):
    """Weighted, but for the last."""

    lots: int = 0
    cost: int = 0
    fee_lots: int = 0
    least_fee_lots: int = 1


class _Stored(NamedTuple):
    """The first three are weighted."""

    lots: int = 0
    ticks: int = 0
    fee_cents: tuple[int, ...] = (0,) * len(FEES)
    long_lots: int = 0
    is_held: bool = False
    has_empty_row: bool = False
    is_rounded: bool = True


class _Terms(NamedTuple):
    product_id: int
    mark: int | None
    is_final: bool
    usd_rate: Decimal | None
    ties_to_even: bool | None


class Carried(NamedTuple):
    """What an instrument brings into a day: its weighted lots, and the price they stand at."""

    lots: int
    mark: int | None


def carried_from(day: date, salt: int) -> dict[int, Carried]:
    """The stored positions of a day that an earlier audit found clean."""
    lots = dict(_rows(_WEIGHTED_LOTS, {"day": day, "salt": salt}))
    return {pk: Carried(int(lots[pk]), each.mark) for pk, each in _terms(day, set(lots)).items()}


class DaySums:
    def __init__(self, parameters: dict[str, Any], salt: int) -> None:
        """`parameters` are those of `positions.parameters_of`."""
        self._parameters: dict[str, Any] = parameters | {"salt": salt}
        self._movements = _rows(_MOVEMENTS, self._parameters)
        self.carried: dict[int, Carried] = {}

    def trades_match(self) -> bool:
        ((of_trades,),) = _rows(_TRADES, self._parameters)
        return int(of_trades) == sum(int(hashes) for _, _, _, _, hashes, *_ in self._movements)

    def net_to_zero(self) -> bool:
        """Those that the run counts do so by themselves, as do those that it passes over."""
        return not any(lots or cost for _, _, lots, cost, *_ in self._movements)

    def doubted(self, brought: dict[int, Carried]) -> set[int]:
        """The instruments whose positions the sums cannot vouch for. It also sets `carried`."""
        interest = dict(_rows(_OPEN_INTEREST, self._parameters))
        moved = {
            pk: _Moved(*map(int, figures))
            for pk, is_counted, _, _, _, *figures in self._movements
            if is_counted
        }
        terms = _terms(self._parameters["day"], {*brought, *moved})
        stored = self._stored(terms)
        self.carried = {
            pk: Carried(each.lots, terms[pk].mark if pk in terms else None)
            for pk, each in stored.items()
            if each.is_held
        }
        doubted = {*brought, *moved, *stored, *interest} - set(terms)
        for pk, its in terms.items():
            rows = stored.get(pk, _Stored())
            opening, movements = brought.get(pk, Carried(0, 0)), moved.get(pk, _Moved())
            if rows.long_lots != interest.get(pk, 0) or not self._agree(
                opening, movements, rows, its
            ):
                doubted.add(pk)
        free = [pk for pk in moved if pk in terms and not any(self._fees[terms[pk].product_id])]
        unpaid = [pk for pk, each in moved.items() if each.least_fee_lots <= 0]
        emptied = [pk for pk, each in stored.items() if each.has_empty_row]
        for query, pks in ((_WITHOUT_A_ROW, free + unpaid), (_WITHOUT_A_MOVEMENT, emptied)):
            if pks:
                values = self._parameters | {"instruments": pks, "free": free}
                doubted.update(pk for (pk,) in _rows(query, values))
        return doubted

    def _agree(self, opening: Carried, moved: _Moved, stored: _Stored, terms: _Terms) -> bool:
        if terms.mark is None or opening.mark is None or (terms.is_final and stored.is_held):
            return False
        rates = self._fees[terms.product_id]
        if any(rate % 1 for rate in rates) and not _telling_fee(rates):
            return False
        lots = opening.lots + moved.lots
        ticks = lots * terms.mark - opening.lots * opening.mark - moved.cost
        fees = zip(rates, stored.fee_cents, strict=True)
        are_paid = all(rate % 1 or cents == moved.fee_lots * int(rate) for rate, cents in fees)
        return are_paid and stored.is_rounded and (stored.lots, stored.ticks) == (lots, ticks)

    @cached_property
    def _fees(self) -> dict[int, list[Decimal]]:
        """Cents a lot, by product."""
        columns = (self._parameters[name] for name in ("products", *(f"{f}_fees" for f in FEES)))
        return {pk: [100 * each for each in usd] for pk, *usd in zip(*columns, strict=True)}

    def _stored(self, terms: dict[int, _Terms]) -> dict[int, _Stored]:
        given = self._parameters
        tick_values = dict(zip(given["products"], given["tick_values"], strict=True))
        rates = []
        for pk, each in terms.items():
            fees = self._fees[each.product_id]
            tick_cents = each.usd_rate and 100 * tick_values[each.product_id] * each.usd_rate
            rate = {"instrument_id": pk, "tick_cents": tick_cents, "to_even": each.ties_to_even}
            rates.append(rate | dict(zip(FEES, fees, strict=True)) | _telling_fee(fees))
        values = {"rates": json.dumps(rates, default=str)}
        return {
            pk: _Stored(int(lots), int(ticks), tuple(map(int, fees)), *rest)
            for pk, lots, ticks, fees, *rest in _rows(_POSITIONS, given | values)
        }


def _telling_fee(rates: list[Decimal]) -> dict[str, int]:
    """Where one of the fees is rounded: another that is not, by its place from 1."""
    for place, rate in enumerate(rates, 1):
        if rate and not rate % 1 and any(each % 1 for each in rates):
            return {"telling": place, "telling_cents": int(rate)}
    return {}


def _terms(day: date, instruments: set[int]) -> dict[int, _Terms]:
    rows = _rows(_TERMS, {"day": day, "instruments": list(instruments)})
    return {pk: _Terms(*rest) for pk, *rest in rows}


def _rows(query: str, parameters: dict[str, Any]) -> list[Any]:
    def fetch(wide: str) -> list[Any]:
        with in_table_order(), connection.cursor() as cursor:
            cursor.execute(query.format(wide=wide), parameters)
            return cursor.fetchall()

    try:
        return fetch("")
    except DataError:
        return fetch("::numeric")
