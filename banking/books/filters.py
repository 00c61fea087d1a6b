"""The filters of an account's entries, for its page and for the API."""

from django_filters import DateFilter, FilterSet

from accounts.models import JournalEntry
from core.web.filters import Choice, Search
from core.web.forms import DayField


class _Day(DateFilter):
    field_class = DayField


class PostingFilters(FilterSet):
    kind = Choice("Kind", "entry__kind", JournalEntry.Kind.choices)
    cause = Search("Cause", "entry__cause", "entry__earlier__cause")
    since = _Day("book_day", "gte", label="From")
    until = _Day("book_day", "lte", label="To")
