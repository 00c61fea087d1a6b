"""Django's `migrate`, made quick on an empty database.

After each new table, column or trigger, Django builds every related model again, and here that is
nearly all of them. An addition changes no other table, so building its own model is enough.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.core.management.commands import migrate
from django.db import connections, migrations
from django.db.migrations.state import ProjectState
from pgtrigger.migrations import AddTrigger

_ADDITIONS = (
    migrations.CreateModel,
    migrations.AddField,
    migrations.AddConstraint,
    migrations.AddIndex,
    AddTrigger,
)


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        is_empty = not connections[options["database"]].introspection.table_names()
        with _building_less() if is_empty else nullcontext():
            super().handle(*args, **options)


@contextmanager
def _building_less() -> Iterator[None]:
    usual: dict[Any, Any] = {kind: kind.state_forwards for kind in _ADDITIONS}
    for kind, state_forwards in usual.items():
        kind.state_forwards = _building_its_own_model(state_forwards)
    try:
        yield
    finally:
        for kind, state_forwards in usual.items():
            kind.state_forwards = state_forwards


def _building_its_own_model(state_forwards: Callable[..., None]) -> Callable[..., None]:
    def add(operation: Any, app_label: str, state: ProjectState) -> None:
        # With this mark, Django builds them all afresh before any migration's own code runs.
        state.is_delayed = True
        vars(state)["_find_reload_model"] = lambda app, model, delay=False: {(app, model)}
        try:
            state_forwards(operation, app_label, state)
        finally:
            del vars(state)["_find_reload_model"]

    return add
