"""One stored price, quote or rate, with all that has been said of it."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Q

from contracts import reference
from contracts.days import settled_through
from contracts.models import Confirmation, FigureKind, Withdrawal
from contracts.withdrawals import described
from contracts.witnesses.judgement import Finding
from contracts.witnesses.rows import check_rows


@dataclass(frozen=True)
class StoredFigure:
    """`row` came from `reference.figures`. One that no longer stands has no finding."""

    row: Any
    finding: Finding | None
    withdrawal: Withdrawal | None
    confirmation: Confirmation | None

    @property
    def name(self) -> str:
        return described(self.row)

    @property
    def status(self) -> str:
        return status_of(self.row, self.finding)

    @property
    def can_be_confirmed(self) -> bool:
        return self.status in ("impossible", "unusual")


def stored_figure(kind: str, row_id: int) -> StoredFigure | None:
    if kind not in reference.FIGURE_LISTS:
        return None
    if (row := reference.figures(kind).filter(pk=row_id).first()) is None:
        return None
    same = Q(figure_id=row_id)
    if kind == FigureKind.PRICE:
        same |= Q(day=row.day, instrument=row.instrument, price_ticks=row.price_ticks)
    confirmation = Confirmation.objects.filter(same, kind=kind).first()
    withdrawal = Withdrawal.objects.filter(kind=kind, figure_id=row_id).first()
    finding = None if row.is_withdrawn or row.is_replaced else check_rows([row]).get(row_id)
    return StoredFigure(row, finding, withdrawal, confirmation)


def status_of(row: Any, finding: Finding | None = None) -> str:
    if row.is_withdrawn or row.is_replaced:
        return "withdrawn" if row.is_withdrawn else "replaced"
    if row.is_set_aside:
        return "impossible"
    if finding and finding.is_confirmed:
        return "confirmed"
    return str(finding.verdict) if finding and finding.is_doubted else "stands"


def with_status(rows: list[Any]) -> list[Any]:
    """Prices and quotes are judged only when read, which is done for days that are not settled."""
    last_settled = settled_through() or date.min
    judged_now = [row for row in rows if row.IS_JUDGED_WHEN_READ and row.day > last_settled]
    findings = check_rows(judged_now)
    for row in rows:
        row.finding = findings.get(row.pk)
    return rows
