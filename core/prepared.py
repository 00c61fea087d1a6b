"""For the few queries that every order or poll makes, where planning costs more than running."""

import re
import time
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4
from weakref import WeakKeyDictionary

from django.db import connection
from django.db.models import Model

Row = TypeVar("Row", bound=Model)

# A plan that was made for an empty table must not outlive its filling.
PLAN_SECONDS = 5
_PARAMETER = re.compile(r"%\((\w+)\)s")


class _Statement(NamedTuple):
    name: str
    parameters: list[str]
    made_at: float


_by_session: WeakKeyDictionary[Any, dict[str, _Statement]] = WeakKeyDictionary()


def rows(query: str, parameters: Mapping[str, Any] | None = None) -> list[Any]:
    """The query must be a constant, with parameters like `%(name)s` and no other percent sign."""
    with connection.cursor() as cursor:
        statement = _prepared(query)
        values = [(parameters or {})[name] for name in statement.parameters]
        places = f"({', '.join(['%s'] * len(values))})" if values else ""
        cursor.execute(f"EXECUTE {statement.name}{places}", values)
        return cursor.fetchall()


def columns_of(model: type[Model], alias: str) -> str:
    """To select, for `instance_of`. The model must have no field that converts what it reads."""
    return ", ".join(f'{alias}."{field.column}"' for field in model._meta.concrete_fields)


def instance_of(model: type[Row], values: Sequence[Any]) -> Row:
    """From the first of the values."""
    names = _attributes(model)
    return model.from_db(connection.alias, names, values[: len(names)])


@cache
def _attributes(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def _prepared(query: str) -> _Statement:
    session = connection.connection
    statements = _by_session.setdefault(session, {})
    old = statements.get(query)
    if old and time.monotonic() - old.made_at < PLAN_SECONDS:
        return old
    names = list(dict.fromkeys(_PARAMETER.findall(query)))
    numbered = _PARAMETER.sub(lambda found: f"${names.index(found[1]) + 1}", query)
    new = _Statement(f"novate_{uuid4().hex}", names, time.monotonic())
    # No rollback undoes either of these.
    with connection.wrap_database_errors:
        session.execute(f"PREPARE {new.name} AS {numbered}")
        statements[query] = new
        if old:
            session.execute(f"DEALLOCATE {old.name}")
    return new
