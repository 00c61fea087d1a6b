"""Storing trades and their movements, once each. Use it inside `changing_book()`."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
from django.db import IntegrityError, connection, transaction
from django.db.models import Q

from clearing.ids import left_to_the_market, movement_ids, trade_ids
from clearing.models import Movement, Trade
from clearing.unloaded import stands
from contracts.days import mark_movements, open_day
from contracts.models import Instrument
from core.bulk import EPOCH_DAYS, EPOCH_MICROSECONDS, copy_columns, copy_rows, read_columns
from core.locks import Lock, hold_until_commit, try_shared_until_commit
from core.long_work import before_commit, beside

# A frame of trades has a `reference` and these columns, with days and times counted from 1970.
# Beside each is the name that users know it by.
CONTENT = {
    "executed_at": "executed_at",
    "instrument_id": "instrument",
    "lots": "quantity",
    "price_ticks": "price",
    "buy_account_id": "buy_account",
    "sell_account_id": "sell_account",
    "kind": "kind",
}
SAME = -1
MATCHED = "M"
_TRADES, _MOVEMENTS = Trade._meta.db_table, Movement._meta.db_table

# A trade from the matching engine: its time, instrument id, lots, price in ticks, the buyer's and
# the seller's account ids, and its kind. The time and the ids are text.
Matched = tuple[str, str, int, int, str, str, int]
MATCHED_COLUMNS = (
    "id, reference, day, executed_at, instrument_id, lots, price_ticks, "
    "buy_account_id, sell_account_id, kind"
)
MOVEMENT_COLUMNS = "trade_id, day, account_id, instrument_id, lots, price_ticks, fee_lots, cause"
_MARK_MATCHED = """
    WITH day AS (UPDATE contracts_businessday SET has_movements = true
                 WHERE date = %(day)s AND NOT has_movements)
    UPDATE contracts_instrument SET last_traded_on = %(day)s
    WHERE id = ANY(%(ids)s) AND (last_traded_on IS NULL OR last_traded_on < %(day)s)
"""


def as_date(days_from_1970: int) -> date:
    return date(1970, 1, 1) + timedelta(days=int(days_from_1970))


def keep_market_off(trades: pd.DataFrame) -> None:
    """If they have IDs that the market is about to give, it gives others until they commit.

    It cannot see these rows, and would wait for them with every order behind it.
    """
    if beside():
        ids = left_to_the_market()
        first, last = (_reference(MATCHED, pk) for pk in (ids[0], ids[-1]))
        if trades["reference"].between(first, last).any():
            hold_until_commit(Lock.TRADE_IDS)


def try_to_store(trades: pd.DataFrame, *, now: datetime) -> bool:
    """Store all the trades or, if any ID is taken, none. Most files hold only new ones."""
    try:
        with transaction.atomic():
            store(trades, now=now)
    except IntegrityError as error:
        if "one_trade_per_id" not in str(error):
            raise
        return False
    return True


def store(trades: pd.DataFrame, *, now: datetime) -> None:
    if trades.empty:
        return
    ids = trade_ids(len(trades))
    _copy_trades(_TRADES, trades, ids)
    _copy_movements(trades, ids)
    for day, instrument_ids in trades.groupby("day")["instrument_id"].unique().items():
        open_day(as_date(day), now=now)
        # The matching worker sets the same marks, and would wait for these rows.
        before_commit(partial(mark_movements, as_date(day), now=now))
        before_commit(partial(mark_traded, instrument_ids.tolist(), as_date(day)))


def store_late(trades: pd.DataFrame) -> tuple[int, int]:
    """Store trades of settled days, which can have no movements. Returns the first and last id."""
    ids = trade_ids(len(trades))
    _copy_trades(_TRADES, trades, ids)
    for day, instrument_ids in trades.groupby("day")["instrument_id"].unique().items():
        mark_traded(instrument_ids.tolist(), as_date(day))
    return int(ids[0]), int(ids[-1])


def store_matched(trades: Sequence[Matched], *, day: date, letter: str = MATCHED) -> int:
    """Store a few trades of the open day at once. Returns the first one's id; the rest follow."""
    ids: list[int] = trade_ids(len(trades)).tolist()
    today, cause = day.isoformat(), Movement.Cause.TRADE.value
    rows, movements = [], []
    for pk, reference, trade in zip(ids, _free_references(ids, letter), trades, strict=True):
        _, instrument_id, lots, price_ticks, buyer, seller, _ = trade
        rows.append((pk, reference, today, *trade))
        movements.append((pk, today, buyer, instrument_id, lots, price_ticks, lots, cause))
        movements.append((pk, today, seller, instrument_id, -lots, price_ticks, lots, cause))
    copy_rows(_TRADES, MATCHED_COLUMNS, rows)
    copy_rows(_MOVEMENTS, MOVEMENT_COLUMNS, movements)
    with connection.cursor() as cursor:
        instrument_ids = [int(each) for each in {trade[1] for trade in trades}]
        cursor.execute(_MARK_MATCHED, {"day": day, "ids": instrument_ids})
    return ids[0]


def _reference(letter: str, pk: int) -> str:
    return f"{letter}{pk:010}"


def _free_references(ids: Sequence[int], letter: str) -> list[str]:
    """The letter and the id, with a letter more wherever a loaded trade has taken that, or may."""
    more = "" if try_shared_until_commit(Lock.TRADE_IDS) else "X"
    references = [_reference(letter, pk) + more for pk in ids]
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT reference FROM {_TRADES} WHERE reference BETWEEN %s AND %s",
            [references[0], f"{references[-1]}Y"],
        )
        taken = {reference for (reference,) in cursor.fetchall()}
    while not taken.isdisjoint(references):
        references = [f"{each}X" if each in taken else each for each in references]
    return references


def mark_traded(instrument_ids: list[int], day: date) -> None:
    earlier = Q(last_traded_on__isnull=True) | Q(last_traded_on__lt=day)
    Instrument.objects.filter(earlier, pk__in=instrument_ids).update(last_traded_on=day)


def find_repeats(
    trades: pd.DataFrame, stored: pd.DataFrame | None = None
) -> Iterator[tuple[int, str | None]]:
    """Each row whose ID is in use or stands higher in the frame: its label, and what differs.

    `stored` is the frame's `namesakes`, for a caller that has them already.
    """
    names = list(CONTENT.values())
    again = trades.duplicated("reference")
    if again.any():
        firsts = trades[~again].set_index("reference")
        originals = firsts.loc[trades["reference"][again], list(CONTENT)]
        differs = trades.loc[again, list(CONTENT)].to_numpy() != originals.to_numpy()
        for label, row in zip(trades.index[again], differs, strict=True):
            yield label, names[row.argmax()] if row.any() else None
    stored = namesakes(trades) if stored is None else stored
    for label, column in stored.loc[stored["stands"], "differs_in"].items():
        yield label, names[column] if column != SAME else None


def namesakes(trades: pd.DataFrame) -> pd.DataFrame:
    """The stored trades with these IDs, unloaded ones too, each labelled as its ID's first row.

    `differs_in` is the place in `CONTENT` of the first column that differs, or `SAME`.
    """
    firsts = trades[~trades.duplicated("reference")]
    cases = " ".join(f"WHEN i.{c} <> t.{c} THEN {place}" for place, c in enumerate(CONTENT))
    columns = {
        "label": "i.id",
        "id": "t.id",
        "edition": "t.edition",
        "stands": f"({stands('t.id')})::int",
        "differs_in": f"CASE {cases} ELSE {SAME} END",
    }
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TEMP TABLE incoming (LIKE {_TRADES} INCLUDING DEFAULTS)")
        _copy_trades("incoming", firsts, firsts.index.to_numpy(np.int64))
        cursor.execute("ANALYZE incoming (reference)")
        source = f"incoming i JOIN {_TRADES} t USING (reference)"
        found = read_columns(list(columns.values()), source, {})
        cursor.execute("DROP TABLE incoming")
    frame = pd.DataFrame(dict(zip(columns, found, strict=True)))
    return frame.astype({"stands": bool}).set_index("label")


def _copy_trades(table: str, trades: pd.DataFrame, ids: np.ndarray) -> None:
    four_bytes = ("instrument_id", "lots", "price_ticks", "buy_account_id", "sell_account_id")
    columns = {
        "id": ids,
        "executed_at": trades["executed_at"].to_numpy(np.int64) - EPOCH_MICROSECONDS,
        "day": trades["day"].to_numpy(np.int32) - np.int32(EPOCH_DAYS),
        **{name: trades[name].to_numpy(np.int32) for name in four_bytes},
        "kind": trades["kind"].to_numpy(np.int16),
    }
    if "edition" in trades:
        columns["edition"] = trades["edition"].to_numpy(np.int16)
    references = pa.chunked_array(pa.array(trades["reference"], pa.string())).combine_chunks()
    copy_columns(table, columns, ("reference", references))


def _copy_movements(trades: pd.DataFrame, ids: np.ndarray) -> None:
    def both_sides(name: str) -> np.ndarray:
        return np.tile(trades[name].to_numpy(np.int32), 2)

    lots = trades["lots"].to_numpy(np.int64)
    accounts = np.concatenate([trades["buy_account_id"], trades["sell_account_id"]])
    columns = {
        "trade_id": np.tile(ids, 2),
        "lots": np.concatenate([lots, -lots]),
        "day": both_sides("day") - np.int32(EPOCH_DAYS),
        "account_id": accounts.astype(np.int32),
        "instrument_id": both_sides("instrument_id"),
        "price_ticks": both_sides("price_ticks"),
        "fee_lots": both_sides("lots"),
        "cause": np.full(len(accounts), Movement.Cause.TRADE, np.int16),
    }
    # In index order, so that an account's movements share pages and the index fills in sequence.
    order = np.lexsort((accounts, columns["day"]))
    in_order = {name: column[order] for name, column in columns.items()}
    copy_columns(_MOVEMENTS, movement_ids(len(order)) | in_order)
