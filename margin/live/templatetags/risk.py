from datetime import timedelta

from django import template

from margin.live import alerts
from margin.live.models import FULL, LEVELS, Alert
from margin.live.usage import Usage
from margin.parts import ProductParts
from members.models import User

register = template.Library()


@register.filter
def tone(level: int | None) -> str:
    """Of an alert's level. One about a rate has none."""
    return "good" if level == 0 else "bad" if level in LEVELS[-2:] else "warning"


@register.filter
def bar_width(usage: Usage) -> int:
    return FULL if usage.reaches(FULL) else min(int(usage.percent or 0), FULL)


@register.filter
def has_options(products: list[ProductParts]) -> bool:
    return any(each.options for each in products)


@register.filter
def age(span: timedelta) -> str:
    minutes, seconds = divmod(int(span.total_seconds()), 60)
    hours, minutes = divmod(minutes, 60)
    if hours >= 48:
        return f"{hours // 24:,} days"
    return f"{hours} h {minutes} min" if hours else f"{minutes} min" if minutes else f"{seconds} s"


@register.filter
def may_acknowledge(user: User, alert: Alert) -> bool:
    return alerts.may_acknowledge(user, alert)
