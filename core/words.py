"""The words of an audit entry, as PostgreSQL's text search indexes them.

An index is built on these expressions, so a change to one needs a migration that builds it again.
"""

from django.contrib.postgres.search import SearchVectorField
from django.db.models import Func, TextField

# PostgreSQL refuses a vector of a megabyte, and that must never stop a write.
SEARCHED_CHARACTERS = 20_000


class WithoutPunctuation(Func):
    """Otherwise 1001/H1 is taken for one word, a path, and DG-20160727 has a negative number."""

    template = "regexp_replace(%(expressions)s, '[[:punct:]]', ' ', 'g')"
    output_field = TextField()


class _Text(Func):
    template = "coalesce(%(expressions)s::text, '')"
    output_field = TextField()


class _Start(Func):
    template = f"left(%(expressions)s, {SEARCHED_CHARACTERS})"
    arg_joiner = " || ' ' || "
    output_field = TextField()


class EntryWords(Func):
    template = "to_tsvector('simple', %(expressions)s)"
    output_field = SearchVectorField()

    def __init__(self) -> None:
        super().__init__(WithoutPunctuation(_Start("subject", _Text("before"), _Text("after"))))
