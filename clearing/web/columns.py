"""What the tables of trades and positions share."""

from typing import Any

from django.urls import reverse

from accounts.models import Category
from core.web.tables import Number, Text

_CATEGORY_LABELS = dict(Category.choices)


def account_url(row: Any) -> str:
    return reverse("account", args=[row.account_id])


class CategoryColumn(Text):
    def cell(self, row: Any, name: str) -> str:
        return str(_CATEGORY_LABELS[row.category])


class Lots(Number):
    """A dash for none lets the eye find the rows that have any."""

    def shown(self, cell: Any) -> str:
        return super().shown(cell or None)
