"""What live risk tells the matching worker."""

from collections.abc import Iterator

from django.db.models import Value

from margin.live.models import Alert, Stop
from matching.restrictions import Restriction


def restricted_members() -> Iterator[tuple[str, Restriction]]:
    stopped = Stop.objects.current().filter(is_stopped=True)
    blocked = stopped.values_list("member__code", Value(Restriction.BLOCKED.value))
    reducing = Alert.objects.at_limit().values_list(
        "member__code", Value(Restriction.REDUCE_ONLY.value)
    )
    return ((code, Restriction(kind)) for code, kind in blocked.union(reducing))
