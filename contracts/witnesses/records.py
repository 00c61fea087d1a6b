"""What the checks read and write besides the figures themselves."""

from collections.abc import Collection, Iterable
from datetime import date, datetime

from django.db import connection

from contracts.models import BusinessDay, Confirmation, FigureKind, SetAside
from core.clock import dubai_date


class OpenedDays:
    """Which days had opened at a moment: by the calendar, or as the day before was settled."""

    def __init__(self) -> None:
        self._through: dict[datetime, date] = {}

    def through(self, at: datetime, *, asked: date) -> date:
        """The last such day. It makes no query unless `asked` lies ahead."""
        today = dubai_date(at)
        if asked <= today:
            return today
        if at not in self._through:
            last = BusinessDay.objects.filter(settled_at__lte=at).last()
            self._through[at] = max(today, (last and last.value_date) or today)
        return self._through[at]


def confirmed_rows(kind: FigureKind) -> set[int]:
    confirmed = Confirmation.objects.filter(kind=kind, figure_id__isnull=False)
    return set(confirmed.values_list("figure_id", flat=True))  # type: ignore[arg-type]


def rows_set_aside(kind: FigureKind) -> set[int]:
    return set(SetAside.objects.filter(kind=kind).values_list("figure_id", flat=True))


def set_aside(kind: FigureKind, *, impossible: Collection[int], cleared: Iterable[int]) -> None:
    with connection.cursor() as cursor:
        if cleared := list(cleared):
            cursor.execute(
                """DELETE FROM contracts_setaside
                WHERE kind = %s AND figure_id IN (SELECT unnest(%s::bigint[]))""",
                [kind.value, _array(cleared)],
            )
        if len(impossible):
            cursor.execute(
                """INSERT INTO contracts_setaside (kind, figure_id)
                SELECT %s, unnest(%s::bigint[]) ON CONFLICT DO NOTHING""",
                [kind.value, _array(impossible)],
            )


def _array(ids: Iterable[int]) -> str:
    """As text, which is far quicker to send than a list when a whole file is wrong."""
    return f"{{{','.join(map(str, ids))}}}"
