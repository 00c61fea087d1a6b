"""What live risk tells the matching worker."""

from collections.abc import Iterator

from django.db.models import QuerySet, Value

from core.compiled import compiled
from margin.live.in_force import reducing_members, stopped_members
from matching.restrictions import Restriction
from members.models import Member


def restricted_members() -> Iterator[tuple[str, Restriction]]:
    return ((code, Restriction(kind)) for code, kind in _restricted())


@compiled()
def _restricted() -> QuerySet:
    blocked, reduce_only = (
        members.filter(type=Member.Type.TRADING).order_by().values_list("code", Value(kind.value))
        for members, kind in (
            (stopped_members(), Restriction.BLOCKED),
            (reducing_members(), Restriction.REDUCE_ONLY),
        )
    )
    return blocked.union(reduce_only)
