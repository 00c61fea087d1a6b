"""Finding entries in the audit log. Each filter has an index that serves the list's order."""

from functools import reduce
from operator import and_
from typing import Any

from django.contrib.postgres.search import SearchQuery
from django.db import connection
from django.db.models import QuerySet, Value
from django.forms import SearchInput
from django_filters import CharFilter, ChoiceFilter, FilterSet

from contracts.catalogue import CATALOGUE
from core.audit_log import COMMAND_LINE, SCHEDULER
from core.day_filters import Since, Until
from core.words import EntryWords, WithoutPunctuation

NEWEST_FIRST = ("-at", "-id")


def _actions() -> list[tuple[str, str]]:
    # Steps from each action to the next in the index. DISTINCT would read the whole log.
    with connection.cursor() as cursor:
        cursor.execute(
            """WITH RECURSIVE found AS (
                SELECT min(action) AS action FROM core_auditentry
                UNION ALL
                SELECT (SELECT min(action) FROM core_auditentry WHERE action > found.action)
                FROM found WHERE action IS NOT NULL)
            SELECT action FROM found WHERE action IS NOT NULL"""
        )
        return [(action, action[:1].upper() + action[1:]) for (action,) in cursor.fetchall()]


class AuditFilters(FilterSet):
    search = CharFilter(
        label="Words",
        method="_with_words",
        widget=SearchInput,
        max_length=200,
        help_text="Whole words, in any case, of the subject or of what changed.",
    )
    actor = CharFilter(label="Who", method="_by", max_length=60)
    action = CharFilter("action", label="What", max_length=60)
    since = Since("at")
    until = Until("at")
    subject_key = CharFilter("subject_key", label="Record", max_length=80)

    def _with_words(self, entries: QuerySet, name: str, text: str) -> QuerySet:
        # As phrases, so that 1001/H1 does not find 1001/H2 beside 5001/H1.
        phrases = (
            SearchQuery(WithoutPunctuation(Value(term)), config="simple", search_type="phrase")
            for term in text.split()
        )
        return entries.alias(words=EntryWords()).filter(words=reduce(and_, phrases))

    def _by(self, entries: QuerySet, name: str, actor: str) -> QuerySet:
        is_system = actor.lower() in (COMMAND_LINE, SCHEDULER, CATALOGUE)
        return entries.filter(actor=actor.lower() if is_system else actor.upper())


class AuditPageFilters(AuditFilters):
    action = ChoiceFilter("action", label="What", choices=_actions, empty_label="All")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Nobody types a record's key: an entry's page links to it.
        if not self.data.get("subject_key"):
            del self.filters["subject_key"]
