"""Warns of IDs of which a spreadsheet may have left other digits that look just as good.

It drops the zeros of 007, and turns every digit after the fifteenth into a zero. The result can be
the true ID of another fill of the same order, so nothing is refused.
"""

from functools import cached_property

import pandas as pd
from django.db import connection

from clearing.capture import as_date
from clearing.models import Trade
from clearing.spoilt_ids import COLUMNS, SAME, TradedDays, alike
from clearing.unloaded import stands
from core.files.codes import EXACT_DIGITS

_LONG = rf"[1-9][0-9]{{{EXACT_DIGITS},}}"
_ZEROED = rf"[1-9][0-9]{{{EXACT_DIGITS - 1}}}0+"
_TELLING_ZEROS = 3  # One file in a thousand has as many by chance.
_CANDIDATES = f"""
    WITH found AS MATERIALIZED (
        SELECT * FROM clearing_trade WHERE reference = ANY (string_to_array(%(spellings)s, ' '))
        UNION
        SELECT t.*
        FROM unnest(string_to_array(%(lowest)s, ' '), string_to_array(%(highest)s, ' ')) r (a, b),
            LATERAL (SELECT * FROM clearing_trade WHERE reference BETWEEN a AND b
                     AND length(reference) = length(a) OFFSET 0) t)
    SELECT {COLUMNS} FROM found WHERE day = ANY (%(days)s) AND {stands("id")}
"""


class ShortenedIds:
    """For one file. Show it each batch before that is stored."""

    def __init__(self) -> None:
        self._days = TradedDays()
        self._has_whole_tails = False
        self._zeroed: list[str] = []
        self._pairs: list[pd.DataFrame] = []
        self._given: list[pd.Series] = []

    def add(self, trades: pd.DataFrame) -> None:
        traded = self._days.rows_of(trades)
        ids = trades["reference"]
        long = ids[ids.str.len() > EXACT_DIGITS]
        long = long[long.str.fullmatch(_LONG)]
        is_zeroed = long.str.fullmatch(_ZEROED)
        self._has_whole_tails |= not is_zeroed.all()
        self._zeroed += [] if self._has_whole_tails else list(long)
        if traded.empty or (long.empty and not self._padded_widths):
            return
        self._given.append(traded["reference"])
        rows = traded[traded["reference"].str.fullmatch("[1-9][0-9]*")]
        if not rows.empty and not (stored := self._candidates(rows)).empty:
            self._pairs.append(alike(rows, stored, _is_same_id))

    def warnings(self) -> list[str]:
        return [*self._of_zeros(), *self._of_twins()]

    def _of_zeros(self) -> list[str]:
        zeros = sum(len(each) - EXACT_DIGITS for each in self._zeroed)
        if self._has_whole_tails or zeros < _TELLING_ZEROS:
            return []
        return [
            f"Warning: every long trade ID, such as {self._zeroed[0]}, has only zeros after its "
            f"first {EXACT_DIGITS} digits, as a spreadsheet leaves it. Fills that differed only "
            "there now count as one. If so, run `unload trades` on this file, and load the "
            "original."
        ]

    def _of_twins(self) -> list[str]:
        """A file that gives both IDs shows that they are two trades."""
        if not self._pairs:
            return []
        pairs = pd.concat(self._pairs)
        pairs = pairs[~pairs["stored"].isin(pd.concat(self._given))].sort_index()
        return [
            f"Warning: {pairs['reference'].nunique():,} trade(s) may now count twice. {own} on "
            f"line {line} has the minute, instrument, lots, price and accounts of {stored}, and a "
            "spreadsheet makes one of these IDs from the other. If it did, run `unload trades` on "
            "the file that it saved."
            for line, own, stored in pairs[["reference", "stored"]].head(1).itertuples()
        ]

    @cached_property
    def _padded_widths(self) -> set[int]:
        """Of the first and the last stored ID that begins with a zero. Each is one look."""
        padded = Trade.objects.filter(reference__gte="0", reference__lt="1").order_by("reference")
        ids = padded.values_list("reference", flat=True)
        return {len(each) for each in (ids.first(), ids.last()) if each}

    def _candidates(self, rows: pd.DataFrame) -> pd.DataFrame:
        spellings, lowest, highest = set(), [], []
        for own in rows["reference"].unique():
            spellings |= {own.zfill(width) for width in self._padded_widths if width > len(own)}
            if len(own) <= EXACT_DIGITS:
                continue
            if own in (zeroed := _zeroed_forms(own)):
                step = 10 ** (len(own) - EXACT_DIGITS)
                lowest.append(str(int(own) - step // 2))
                highest.append(str(int(own) + step - 1))
            else:
                spellings |= zeroed
        days = [as_date(day) for day in rows["day"].unique()]
        ids = {"spellings": spellings, "lowest": lowest, "highest": highest}
        asked = {name: " ".join(each) for name, each in ids.items()}
        with connection.cursor() as cursor:
            cursor.execute(_CANDIDATES, {**asked, "days": days})
            return pd.DataFrame(cursor.fetchall(), columns=["id", "stored", *SAME])


def _zeroed_forms(digits: str) -> set[str]:
    """One spreadsheet cuts the tail off, and another rounds it."""
    if len(digits) <= EXACT_DIGITS or not (digits.isascii() and digits.isdigit()):
        return set()
    step = 10 ** (len(digits) - EXACT_DIGITS)
    return {str((int(digits) + more) // step * step) for more in (0, step // 2)}


def _is_same_id(stored: str, own: str) -> bool:
    return stored != own and (
        stored.lstrip("0") == own or stored in _zeroed_forms(own) or own in _zeroed_forms(stored)
    )
