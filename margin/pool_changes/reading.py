"""The changes that a user may see, on the pages and in the API."""

from datetime import date

from django.db.models import Case, Q, QuerySet, Value, When
from django_filters import FilterSet

from accounts.models import CategoryChange
from accounts.sight import AccountSight
from contracts.days import current_day
from core.permissions import Permission
from core.web.filters import Choice, Search
from members.models import ClearerChange, User

SCHEDULED, IN_EFFECT, CALLED_OFF = "scheduled", "in_effect", "called_off"
STATUSES = {SCHEDULED: "Scheduled", IN_EFFECT: "Took effect", CALLED_OFF: "Called off"}
LATEST_FIRST = ("-effective_from", "-id")


def clearer_changes_for(user: User) -> QuerySet[ClearerChange]:
    changes = ClearerChange.objects.select_related("member", "old", "new")
    if own := user.member_id:
        changes = changes.filter(Q(member=own) | Q(old=own) | Q(new=own))
    return _with_status(changes)


def category_changes_for(user: User) -> QuerySet[CategoryChange]:
    seen = AccountSight(user, Permission.VIEW_BOOK).of_days(day="effective_from")
    return _with_status(CategoryChange.objects.filter(seen).select_related("account__member"))


def _with_status(changes: QuerySet) -> QuerySet:
    status = Case(
        When(called_off__isnull=False, then=Value(CALLED_OFF)),
        When(effective_from__gt=current_day() or date.min, then=Value(SCHEDULED)),
        default=Value(IN_EFFECT),
    )
    return changes.select_related("called_off").annotate(status=status)


class ClearerChangeFilters(FilterSet):
    member = Search("CM or TM", "member__code", "old__code", "new__code", lookup="exact")
    status = Choice("Status", "status", list(STATUSES.items()))


class CategoryChangeFilters(FilterSet):
    member = Search("TM", "account__member__code", lookup="exact")
    account = Search("Account", "account__code", lookup="iexact")
    status = Choice("Status", "status", list(STATUSES.items()))
