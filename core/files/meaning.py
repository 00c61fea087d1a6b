"""Calls out an ignored column that could change what a row means, such as `status`."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.files.currencies import CODES
from core.files.problems import quoted

_LEAVE_OUT = "A row loads whatever it says there. To leave some out, use --skip"
_USE_IT = "If it matters, name it with --map, or leave rows out with --skip"
# Words of a title, and what follows from ignoring its column.
_CONSEQUENCES = {
    r"time ?zone|tz|zone|(utc|gmt) ?offset|offset|utc|gmt": (
        "A time with no offset is read as Dubai's. To use it, give it as timezone with --map"
    ),
    r"\w*status|stat|state|action|(is)?(cancel|bust|void|delet|revers|reject|amend)\w*|cxl"
    r"|corrected|correction|(is)?(in)?(active|valid)|live|test|final|prelim\w*|indicative": (
        _LEAVE_OUT
    ),
    r"\w*type|typ|kind|flags?|cond|condition|block|efp|efs|strike|put|call": _USE_IT,
    r"side|direction|buy ?sell|b s|long ?short|debit|credit|dr ?cr|cr ?dr|d c|sign": (
        "Signs and sides come from the other columns alone"
    ),
    r"currency|ccy|curr?|units?|uom|multiplier|scale|factor|divisor": (
        "Figures are read in Novate's own units and currencies"
    ),
}
_NOT_LIVE = re.compile(
    r"cancel|\bcxl|\bcanc\b|bust|void|delet|revers|reject|withdrawn|annul|replaced|fail|returned",
    re.IGNORECASE,
)
# What Novate's own reports and exports say of a row that counts.
_HARMLESS = {"matched", "unmatched", "Open", "Active", "Stands"}
# Its pages of prices, rates and hours list those that no longer count too.
HISTORY_TITLES = ("status", "entered_by", "entered_at")
PAST_STATUSES = ("Replaced", "Withdrawn")
# Free text, which matters only where it says that a row does not count.
_COMMENT = re.compile(r"(?i)\b(comments?|remarks?|notes?|memo)\b")
_ZONE = re.compile(
    r"(?i)(?<![a-z])(utc|gmt|[ecp][sd]t|ces?t|bst|ist|sgt|hkt|jst|(london|new york|chicago) time)"
    r"(?![a-z]| ?\+0?4)"
)
_SCALE = re.compile(r"(?i)(?<![\d,.])000'?s\b|['(]000\b|\b(thousands|millions|lakhs?|crores?)\b")
_OTHER_CURRENCY = re.compile(rf"[€£¥₹]|\b({'|'.join(each for each in CODES if each != 'USD')})\b")
_VALUES_SHOWN, _VALUES_KEPT = 4, 100


def consequence_of_ignoring(title: str) -> str:
    """Empty for a title that is unlikely to matter."""
    words = " ".join(re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()))
    matching = (then for word, then in _CONSEQUENCES.items() if re.search(rf"\b({word})\b", words))
    return next(matching, "")


def is_comment(title: str) -> bool:
    return bool(_COMMENT.search(title)) and not consequence_of_ignoring(title)


def caution(text: str, *, assumes_dubai: bool, is_title: bool) -> str:
    """What a title, or a line that is not data, says that the reading does not heed."""
    if assumes_dubai and _ZONE.search(text):
        return (
            "A time with no offset is read as Dubai's. For another zone, give timezone with --set"
        )
    if _SCALE.search(text) or (is_title and _OTHER_CURRENCY.search(text)):
        return "Figures are read as they stand, in Novate's own units and currencies"
    if not is_title and _NOT_LIVE.search(text):
        return "Every row loads, whatever is said of it there"
    return ""


class Ignored:
    """What one such column says, over one reading of the file."""

    def __init__(self, title: str, *, is_known: bool, set_to: str | None = None) -> None:
        self._title, self._is_known, self._set_to = title, is_known or is_comment(title), set_to
        self._counts: Counter[str] = Counter()
        self._first_lines: dict[str, int] = {}

    def add(self, lines: np.ndarray, cells: pa.Array) -> None:
        encoded = cells.dictionary_encode()
        _, firsts, counts = np.unique(encoded.indices, return_index=True, return_counts=True)
        is_dead = pc.match_substring_regex(encoded.dictionary, _NOT_LIVE.pattern, ignore_case=True)
        dead = np.flatnonzero(is_dead.to_numpy(zero_copy_only=False))[:_VALUES_KEPT].tolist()
        for index in dict.fromkeys([*range(min(len(counts), _VALUES_KEPT)), *dead]):
            if text := encoded.dictionary[index].as_py():
                self._counts[text] += int(counts[index])
                self._first_lines.setdefault(text, int(lines[firsts[index]]))

    def warning(self, file_name: str) -> str:
        """Whoever has named the column is warned only of rows that do not look live."""
        values = sorted(self._counts, key=lambda text: not _NOT_LIVE.search(text))
        if self._set_to is not None:
            values = [text for text in values if text.casefold() != self._set_to.casefold()]
        if set(values) <= _HARMLESS or (self._is_known and not _NOT_LIVE.search(values[0])):
            return ""
        said = [
            f"{quoted(text)} on line {self._first_lines[text]}"
            + (f" and {more:,} more" if (more := self._counts[text] - 1) else "")
            for text in values[:_VALUES_SHOWN]
        ]
        others = ", and other things" if len(values) > _VALUES_SHOWN else ""
        then = _LEAVE_OUT if _NOT_LIVE.search(values[0]) else consequence_of_ignoring(self._title)
        if self._set_to is not None:
            then = f"Every row is given {quoted(self._set_to)} instead"
        return (
            f"Warning: the column {quoted(self._title)} of {file_name} is ignored, but could "
            f"change what its rows mean. It says {', '.join(said)}{others}. {then}."
        )
