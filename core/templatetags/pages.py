"""Filters that every template has."""

from typing import Any

from django import template

from core.money import trimmed
from core.permissions import Permission
from core.web.figures import figure, moment

register = template.Library()
register.filter(figure)
register.filter(moment)
register.filter(trimmed)


@register.filter
def can(user: Any, permission: str) -> bool:
    return user.can(Permission[permission])
