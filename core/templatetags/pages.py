"""Filters that every template has."""

from typing import Any
from uuid import uuid4

from django import template
from django.utils.html import format_html

from core.money import trimmed
from core.permissions import Permission
from core.web.figures import figure, moment
from core.web.forms import ATTEMPT_FIELD

register = template.Library()
register.filter(figure)
register.filter(moment)
register.filter(trimmed)


@register.simple_tag
def attempt() -> str:
    """Marks one showing of a form, so that `FormPage` can tell a repeat from a new request."""
    return format_html('<input type="hidden" name="{}" value="{}">', ATTEMPT_FIELD, uuid4())


@register.filter
def can(user: Any, permission: str) -> bool:
    return user.can(Permission[permission])
