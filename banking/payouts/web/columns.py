"""Columns that the tables of payments share."""

from typing import Any

from django.utils.html import format_html

from accounts.models import Category
from core.web.tables import Text

_TONES = {"ready": "good", "held": "warning", "released": "busy", "paid": "good", "waiting": "busy"}


class Status(Text):
    def shown(self, cell: Any) -> str:
        label = cell.replace("_", " ").capitalize()
        return format_html('<span class="badge {}">{}</span>', _TONES.get(cell, "quiet"), label)


class Action(Text):
    """A link, which an export leaves out. It reads a label and an address, or nothing."""

    is_exported = False

    def shown(self, cell: Any) -> str:
        return format_html('<a href="{1}">{0}</a>', *cell) if cell else ""


def category_label(category: str) -> str:
    return Category(category).label if category else ""
