"""What still awaits a second person, as a day's run sees it."""

from datetime import date

from django.db.models import QuerySet

from approvals.kinds import all_kinds
from approvals.models import PENDING, Request


def holding_run(day: date) -> QuerySet[Request]:
    """Prices, rates and the like, which the run of that day must not overtake."""
    holding = [kind.code for kind in all_kinds().values() if kind.holds_run]
    return _bearing_on(day).filter(kind__in=holding)


def lapsing_with_run(day: date) -> QuerySet[Request]:
    """The others of every kind, members' transfers among them, that the run will end."""
    return _bearing_on(day).exclude(pk__in=holding_run(day))


def _bearing_on(day: date) -> QuerySet[Request]:
    return Request.objects.filter(status__in=PENDING, day__lte=day).order_by("id")
