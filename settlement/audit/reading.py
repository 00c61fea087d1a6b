"""The record of audits."""

from datetime import date

from contracts.days import settled_through
from settlement.models import Audit


def last_clean() -> Audit | None:
    """The one that reached furthest, as a slow audit can end after a quicker one of a later day."""
    clean = Audit.objects.filter(difference_count=0).exclude(through=None)
    return clean.order_by("through", "id").last()


def standing_failure() -> Audit | None:
    """The alert. If a whole audit raised it, an audit of only the later days cannot end it."""
    latest = Audit.objects.last()
    if latest and latest.is_clean and not latest.is_whole:
        latest = Audit.objects.filter(since=None).last()
    return latest if latest and not latest.is_clean else None


def audit_of(day: date) -> Audit | None:
    """The latest that checked this settled day."""
    return Audit.objects.filter(through__gte=day).exclude(since__gte=day).last()


def awaits_audit() -> bool:
    """Whether a day has been settled since any audit, clean or not."""
    day = settled_through()
    return day is not None and not Audit.objects.filter(through__gte=day).exists()
