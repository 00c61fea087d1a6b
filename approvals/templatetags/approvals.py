from typing import Any

from django import template

from approvals.models import Status
from approvals.reading import Grid
from core.web.forms import sentence
from members.models import User

MOST_ROWS_SHOWN = 500
_TONES: dict[str, str] = {
    Status.AWAITING_ACCEPTANCE: "warning",
    Status.AWAITING_APPROVAL: "busy",
    Status.APPROVED: "good",
    Status.REJECTED: "bad",
    Status.DECLINED: "bad",
}

register = template.Library()
register.filter(sentence)


@register.filter
def unread(user: User) -> int:
    return user.notifications.filter(read_at=None).count()


@register.filter
def tone(status: str) -> str:
    return _TONES.get(status, "quiet")


@register.inclusion_tag("approvals/_grid.html")
def grid(table: Grid) -> dict[str, Any]:
    rows, figures = table.rows[:MOST_ROWS_SHOWN], table.figures
    return {
        "titles": zip(table.titles, figures, strict=True),
        "rows": [zip(row, figures, strict=True) for row in rows],
        "left_out": len(table.rows) - len(rows),
    }
