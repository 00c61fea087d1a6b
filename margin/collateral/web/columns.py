"""Columns that the collateral tables share."""

from typing import Any

from django.urls import reverse
from django.utils.html import format_html

from core.clock import DUBAI
from core.web.tables import Text
from margin.collateral.models import DueStatus

_TONES: dict[str, str] = {
    DueStatus.OPEN: "busy",
    DueStatus.PART_PAID: "warning",
    DueStatus.MET: "good",
    DueStatus.OVERDUE: "bad",
    DueStatus.CANCELLED: "quiet",
}


def status_badge(status: str) -> str:
    return format_html('<span class="badge {}">{}</span>', _TONES[status], DueStatus(status).label)


class StatusColumn(Text):
    def shown(self, cell: Any) -> str:
        return status_badge(cell)


class Minute(Text):
    def cell(self, row: Any, name: str) -> str:
        moment: Any = super().cell(row, name)
        return f"{moment.astimezone(DUBAI):%Y-%m-%d %H:%M}"


def category_of(row: Any) -> str:
    return row.get_category_display()


def pool_url(row: Any) -> str:
    return reverse("collateral-pool", args=[row.clearing_member.code, row.category])
