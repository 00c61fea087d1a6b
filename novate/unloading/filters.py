"""The filters that the page and the API share."""

from django.db.models import QuerySet
from django_filters import FilterSet

from core.models import Load
from core.web.filters import Choice, Search
from novate.unloading.kinds import UNDOABLE

_STATUSES = [("loaded", "Loaded"), ("undone", "Undone")]


class LoadFilters(FilterSet):
    name = Search("File", "name")
    kind = Choice("Kind", "kind", [(kind, kind) for kind in UNDOABLE])
    status = Choice("Status", "unload", _STATUSES, method="of_status")

    def of_status(self, loads: QuerySet[Load], name: str, status: str) -> QuerySet[Load]:
        return loads.filter(unload__isnull=status == "loaded")
