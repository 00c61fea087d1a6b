"""Whether an account is flat, which it has to be to close."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter

from django.db.models import Sum

from accounts.models import Account
from clearing.models import Movement, Position
from contracts.days import settled_through
from contracts.models import BusinessDay


def lots_still_held(account: Account) -> Iterator[str]:
    """Names the first unsettled day that would end with a position in the account.

    It gives no lots or instruments, since a member admin may not see positions.
    """
    unsettled = BusinessDay.objects.filter(settled_at=None).values_list("date", flat=True)
    days = list(unsettled)
    carried = Position.objects.filter(day=settled_through() or date.min, account=account)
    lots = Counter(dict(carried.values_list("instrument", "lots")))
    movements = Movement.objects.filter(day__in=days, account=account)
    sums = movements.values_list("day", "instrument").annotate(Sum("lots")).order_by("day")
    moved = {day: dict(row[1:] for row in rows) for day, rows in groupby(sums, itemgetter(0))}
    for day in days:
        lots.update(moved.get(day, {}))
        if held := sum(map(bool, lots.values())):
            instruments = "1 instrument" if held == 1 else f"{held:,} instruments"
            yield f"It is not flat: on {day} it holds a position in {instruments}."
            return
