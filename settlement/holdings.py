"""What the accounts carried into a day and what moved on it, read a few accounts at a time."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np
from django.db import connection

from clearing.unloaded import counted
from core.bulk import read_columns

ROWS_AT_ONCE = 200_000
# Stands for the price of lots carried in. It is beyond any real one.
CARRIED = 2**31 - 1

_PARTS = f"""(
    (SELECT account_id, instrument_id, lots, {CARRIED} AS price_ticks, 0 AS fee_lots
     FROM clearing_position WHERE day = %(previous_day)s AND lots <> 0 AND {{accounts}}
     ORDER BY account_id)
    UNION ALL
    (SELECT account_id, instrument_id, lots, price_ticks, fee_lots
     FROM clearing_movement WHERE day = %(day)s AND {{accounts}} AND {counted("trade_id")}
     ORDER BY account_id)
    ORDER BY account_id LIMIT {{limit}}) parts"""
_NEXT_ROWS = _PARTS.format(accounts="account_id > %(account)s", limit="%(limit)s")
_ONE_ACCOUNT = f"""(
    SELECT account_id, instrument_id, price_ticks, sum(lots) AS lots, sum(fee_lots) AS fee_lots
    FROM {_PARTS.format(accounts="account_id = %(account)s", limit="ALL")}
    GROUP BY account_id, instrument_id, price_ticks) sums"""
_COLUMNS = ("(account_id::bigint << 32) + instrument_id", "lots", "price_ticks", "fee_lots")


class Parts(NamedTuple):
    """Columns of lots at a price. A key stands for an account and an instrument, and sorts so."""

    keys: np.ndarray
    lots: np.ndarray
    price_ticks: np.ndarray
    fee_lots: np.ndarray


def accounts_of(keys: np.ndarray) -> np.ndarray:
    return keys >> 32


def instruments_of(keys: np.ndarray) -> np.ndarray:
    return keys & 0xFFFFFFFF


def parts_by_account(day: date, previous_day: date | None) -> Iterator[Parts]:
    """In the order of accounts, each of which comes whole. Call it inside a transaction."""
    parameters = {"day": day, "previous_day": previous_day, "limit": ROWS_AT_ONCE, "account": 0}
    with connection.cursor() as cursor:
        # The planner knows nothing of a day just loaded, and might sort all of it for each read.
        cursor.execute("SET LOCAL enable_sort = off")
    while len((rows := Parts(*read_columns(_COLUMNS, _NEXT_ROWS, parameters))).keys):
        # The limit may have cut the last account short. Summed, it fits however much it traded.
        accounts = accounts_of(rows.keys)
        parameters["account"] = int(accounts.max())
        whole = accounts < parameters["account"]
        last = read_columns(_COLUMNS, _ONE_ACCOUNT, parameters)
        yield Parts(*(np.concatenate([a[whole], b]) for a, b in zip(rows, last, strict=True)))
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_sort TO DEFAULT")
