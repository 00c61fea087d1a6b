"""A loaded trade is a fact, so one that names a stopped member is stored, with a warning."""

from collections import Counter

import pandas as pd

from accounts.models import Account
from clearing.moves.gains import stopped_members


class StoppedSides:
    def __init__(self) -> None:
        self._why = stopped_members()
        accounts = Account.objects.filter(member__in=self._why)
        self._member_of = dict(accounts.values_list("pk", "member"))
        self._counts: Counter[int] = Counter()
        self._first_lines: dict[int, int] = {}

    def add(self, trades: pd.DataFrame) -> None:
        """Each row is labelled with its line."""
        if not self._member_of:
            return
        sides = pd.concat([trades["buy_account_id"], trades["sell_account_id"]])
        members = sides[sides.isin(self._member_of)].map(self._member_of)
        for member_id in members.unique().tolist():
            lines = members.index[members == member_id]
            self._counts[member_id] += lines.nunique()
            self._first_lines.setdefault(member_id, lines.min())

    def warnings(self) -> list[str]:
        return [
            f"Warning: {self._why[member_id]} Yet {count:,} trade(s) name it, the first on line "
            f"{self._first_lines[member_id]}. They are booked."
            for member_id, count in self._counts.items()
        ]
