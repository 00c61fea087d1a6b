"""Queries that are asked very often, turned into SQL once. Their rows are read afresh each time.

Django takes several times as long to write a query as PostgreSQL takes to answer a small one.

    @compiled(day=DateField())
    def _haircuts(day: Slot) -> QuerySet:
        return HaircutChange.objects.filter(effective_from__lte=day).values_list("term", "percent")

    dict(_haircuts(day=today))

The function runs once in a process, so all that can change must come through a slot.
"""

from collections.abc import Callable
from copy import copy
from functools import cached_property
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import BooleanField, Expression, F, Field, Func, QuerySet


class Slot(Expression):
    """Stands for a value that each call gives. None matches nothing."""

    def __init__(self, name: str, field: Field) -> None:
        super().__init__(output_field=field)
        self.name = name

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return f"%s::{self.output_field.cast_db_type(connection)}", (self,)

    def get_group_by_cols(self) -> list[Any]:
        return []

    def has(self, column: str) -> Func:
        """In place of `column__in`, for the slot of an `ArrayField`."""
        words = {"template": "%(expressions)s)", "arg_joiner": " = ANY("}
        return Func(F(column), self, output_field=BooleanField(), **words)


class Compiled:
    def __init__(self, build: Callable[..., QuerySet], fields: dict[str, Field]) -> None:
        self.build, self._fields = build, fields

    @cached_property
    def _written(self) -> tuple[QuerySet, Any, str, tuple[Any, ...]]:
        queryset = self.build(**{name: Slot(name, each) for name, each in self._fields.items()})
        compiler = queryset.all().query.get_compiler(DEFAULT_DB_ALIAS)
        sql, params = compiler.as_sql()
        return queryset, compiler, sql, tuple(params)

    def __call__(self, **values: Any) -> list[Any]:
        """The rows, as the queryset would give them."""
        queryset, shared, sql, params = self._written
        connection = connections[DEFAULT_DB_ALIAS]
        given = {
            name: field.get_db_prep_value(values[name], connection)
            for name, field in self._fields.items()
        }
        filled = [given[each.name] if isinstance(each, Slot) else each for each in params]
        compiler = copy(shared)
        compiler.connection = connection  # Each thread has its own.
        compiler.as_sql = lambda: (sql, filled)
        rows: Any = queryset.all()
        rows.query.get_compiler = lambda *_, **__: compiler
        return list(rows)

    def first(self, **values: Any) -> Any:
        return next(iter(self(**values)), None)


def compiled(**fields: Field) -> Callable[[Callable[..., QuerySet]], Compiled]:
    """Each field names a slot, and gives its type."""
    return lambda build: Compiled(build, fields)
