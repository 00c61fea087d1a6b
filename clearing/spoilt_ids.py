"""Finds the stored trades that a file gives again, when a spreadsheet had spoilt their IDs.

Such a trade is `1.23457E+11` or `123456789012.0` for 123456789012, or `7` for 007. All else about
it is the same, but for the seconds, which a spreadsheet drops too.
"""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

import pandas as pd
from django.db import connection

from clearing.capture import as_date
from clearing.models import Trade
from clearing.unloaded import stands
from core.files.codes import EXACT_DIGITS, SCIENTIFIC
from core.files.table import Table

SAME = ["minute", "instrument_id", "lots", "price_ticks", "buy_account_id", "sell_account_id"]
_MICROSECONDS_A_MINUTE = 60_000_000
COLUMNS = f"""id, reference, floor(extract(epoch FROM executed_at) / 60)::bigint,
    {", ".join(SAME[1:])}"""
# Both halves read only the index of IDs, in which a comma and a point come just before a slash.
_CANDIDATES = f"""
    WITH found AS MATERIALIZED (
        SELECT * FROM clearing_trade WHERE reference = ANY (string_to_array(%(spellings)s, ' '))
        UNION
        SELECT t.* FROM generate_series(1, 9) digit,
            LATERAL (VALUES (digit || ',', digit || '/'), (digit || 'E+', digit || 'E,')) r (a, b),
            LATERAL (SELECT * FROM clearing_trade WHERE reference >= a AND reference < b
                     AND reference LIKE '%%E+%%' OFFSET 0) t)
    SELECT {COLUMNS} FROM found WHERE day = ANY (%(days)s) AND {stands("id")}
"""


class TradedDays:
    """Whether each day had trades before a file came."""

    def __init__(self) -> None:
        self._had_trades: dict[date, bool] = {}

    def rows_of(self, trades: pd.DataFrame) -> pd.DataFrame:
        return trades[trades["day"].isin(list(filter(self._was_traded, trades["day"].unique())))]

    def _was_traded(self, days_from_1970: int) -> bool:
        if (day := as_date(days_from_1970)) not in self._had_trades:
            self._had_trades[day] = Trade.objects.filter(day=day).exists()
        return self._had_trades[day]


class SpoiltIds:
    """For one file. Show it each batch before that is stored."""

    def __init__(self) -> None:
        self._days = TradedDays()
        self._doubled: list[tuple[str, str]] = []

    def twins(self, trades: pd.DataFrame) -> pd.DataFrame:
        """By line, the `id` and the `stored` ID of each such trade, and the row's `reference`."""
        rows = self._days.rows_of(trades)
        rows = rows[rows["reference"].str.isdigit()]
        if rows.empty or (stored := _candidates(rows)).empty:
            return pd.DataFrame(columns=["id", "stored", "reference"]).astype({"id": "int64"})
        return alike(rows, stored, _is_spoilt_form)

    def refuse_twins(self, trades: pd.DataFrame, table: Table) -> pd.DataFrame:
        """Returns the other rows. One that is stored under both IDs is left for the warning."""
        if (twins := self.twins(trades)).empty:
            return trades
        own = Trade.objects.standing().filter(reference__in=list(twins["reference"]))
        is_doubled = twins["reference"].isin(list(own.values_list("reference", flat=True)))
        self._doubled += twins.loc[is_doubled, ["reference", "stored"]].itertuples(index=False)
        for line, stored in twins.loc[~is_doubled, "stored"].items():
            cause = (
                f"this trade is stored already as {stored}, an ID that a spreadsheet spoilt. "
                "Run `unload trades` on the spoilt file, or on this one, and then load this again"
            )
            table.problems.add(line, "trade_id", cause)
        return trades.drop(index=twins.index[~is_doubled])

    def warnings(self) -> list[str]:
        return [
            f"Warning: {len(self._doubled):,} trade(s) are stored under an ID that a spreadsheet "
            f"spoilt as well, such as {own} as {stored}, and so count twice. "
            "Run `unload trades` on the spoilt file."
            for own, stored in self._doubled[:1]
        ]


def alike(
    rows: pd.DataFrame, stored: pd.DataFrame, is_same_id: Callable[[str, str], bool]
) -> pd.DataFrame:
    """By line, the stored trades that differ from a row only in the spelling of their ID."""
    rows = rows.assign(minute=rows["executed_at"] // _MICROSECONDS_A_MINUTE, line=rows.index)
    pairs = rows.merge(stored, on=SAME).set_index("line")[["id", "stored", "reference"]]
    return pairs.loc[list(map(is_same_id, pairs["stored"], pairs["reference"]))]


def _candidates(rows: pd.DataFrame) -> pd.DataFrame:
    ids = rows["reference"]
    bare = ids.str.lstrip("0")
    spellings = " ".join([*(bare + ".0"), *bare[bare != ids]])
    days = [as_date(day) for day in rows["day"].unique()]
    with connection.cursor() as cursor:
        cursor.execute(_CANDIDATES, {"spellings": spellings, "days": days})
        return pd.DataFrame(cursor.fetchall(), columns=["id", "stored", *SAME])


def _is_spoilt_form(stored: str, own: str) -> bool:
    if not SCIENTIFIC.fullmatch(stored):
        return stored != own and stored.removesuffix(".0") == own.lstrip("0")
    number = Decimal(stored.replace(",", "."))
    rounded_off = 10 ** int(number.as_tuple().exponent) / 2
    cut_off = 10 ** (len(own) - EXACT_DIGITS) - 1
    return own.isascii() and abs(int(own) - int(number)) <= max(rounded_off, cut_off)
