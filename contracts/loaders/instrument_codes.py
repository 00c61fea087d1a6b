"""Gives a file's month codes and strikes their stored spelling, before any loader sees them."""

from datetime import date
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from contracts.month_codes import MONTH_CODE, MonthCodes
from contracts.names import SERIES, parse_series
from contracts.reference import today
from core.files.reader import Batch, Table
from core.refusals import Refusal

_CODES_SHOWN = 5


class Naming:
    """Set it as a table's `amend`."""

    def __init__(self, table: Table) -> None:
        self._table, self._codes = table, MonthCodes()
        self._names: dict[str, str] = {}
        self._note = ""

    def __call__(self, batch: Batch) -> Batch:
        cells = batch["instrument"].dictionary_encode()
        if not pc.any(
            pc.match_substring_regex(cells.dictionary, f"^({MONTH_CODE}|{SERIES})$")
        ).as_py():
            return batch
        width = len(cells.dictionary)
        keys = self._years(batch) * width + cells.indices.to_numpy()
        pairs, pair_of_row = np.unique(keys, return_inverse=True)
        names: list[str | None] = []
        for index, pair in enumerate(pairs.tolist()):
            code = cells.dictionary[pair % width].as_py()
            try:
                names.append(name := self._codes.name_of(code, date(pair // width, 1, 1)))
                if name != code and not parse_series(code):
                    self._names.setdefault(code, name)
            except Refusal as refusal:
                names.append(None)
                for line in batch.lines[pair_of_row == index]:
                    self._table.problems.add(line, "instrument", refusal.message)
        self._tell()
        return batch.having("instrument", pa.array(names, pa.string()).take(pair_of_row))

    @cached_property
    def _this_year(self) -> int:
        return today().year

    def _years(self, batch: Batch) -> np.ndarray:
        for name in self._table.present & {"date", "executed_at"}:
            return pc.year(batch[name]).to_numpy()
        return np.full(len(batch), self._this_year)

    def _tell(self) -> None:
        notes, read = self._table.notes, [f"{a} as {b}" for a, b in self._names.items()]
        if self._note in notes:
            notes.remove(self._note)
        more = f" and {len(read) - _CODES_SHOWN:,} more" if len(read) > _CODES_SHOWN else ""
        if shown := ", ".join(read[:_CODES_SHOWN]):
            self._note = f"Month codes were read by their month of delivery: {shown}{more}."
            notes.append(self._note)
