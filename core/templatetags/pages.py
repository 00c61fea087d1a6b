"""Tags and filters that every template has."""

from typing import Any
from uuid import uuid4

from django import template
from django.db.models import Model, QuerySet
from django.utils.html import format_html

from core.audit_log import changes_in, history_of
from core.money import trimmed
from core.permissions import Permission
from core.web.figures import figure, moment
from core.web.forms import ATTEMPT_FIELD

HISTORY_ENTRIES_SHOWN = 50

register = template.Library()
register.filter(figure)
register.filter(moment)
register.filter(trimmed)


@register.simple_tag
def attempt() -> str:
    """Marks one showing of a form, so that `FormPage` can tell a repeat from a new request."""
    return format_html('<input type="hidden" name="{}" value="{}">', ATTEMPT_FIELD, uuid4())


@register.inclusion_tag("core/_history.html")
def history(subject: Model | QuerySet) -> dict[str, Any]:
    """The audit log of one object for its page, or those of its entries that the reader may see."""
    logged = history_of(subject) if isinstance(subject, Model) else subject
    entries = list(logged[: HISTORY_ENTRIES_SHOWN + 1])
    shown = [(entry, changes_in(entry)) for entry in entries[:HISTORY_ENTRIES_SHOWN]]
    return {"entries": shown, "has_more": len(entries) > HISTORY_ENTRIES_SHOWN}


@register.filter
def can(user: Any, permission: str) -> bool:
    return user.can(Permission[permission])
