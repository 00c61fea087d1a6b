"""The filters of each list, for its page and for the API."""

from typing import Any

from django import forms
from django_filters import FilterSet, NumberFilter

from core.day_filters import Since, Until
from core.web.filters import Choice, Search

_STATES = [("waiting", "In suspense"), ("matched", "Matched in full"), ("unloaded", "Unloaded")]


class _Id(NumberFilter):
    field_class = forms.IntegerField

    def get_max_validator(self) -> None:
        return None


class SuspenseFilters(FilterSet):
    search = Search("Reference, payer or text", "bank_reference", "party", "party_account", "text")
    since = Since("day")
    until = Until("day")


class LineFilters(SuspenseFilters):
    state = Choice("State", "state", _STATES, method="in_state")
    statement = _Id("sightings__statement", label="Statement", min_value=1, max_value=2**31 - 1)

    def in_state(self, lines: Any, name: str, state: str) -> Any:
        if state == "unloaded":
            return lines.filter(is_standing=False)
        standing = lines.filter(is_standing=True)
        return (
            standing.exclude(suspense_usd=0)
            if state == "waiting"
            else standing.filter(suspense_usd=0)
        )


class StatementFilters(FilterSet):
    search = Search("File or name", "file_name", "name")
    since = Since("closing_day")
    until = Until("closing_day")
