"""Django's `migrate`, made quick on an empty database, and followed by the grants.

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

from novate import database
from novate.backups.unfinished import take_out_unfinished_restore
from novate.roles import check_may_create_tables, grant_what_services_need

_ADDITIONS = (
    migrations.CreateModel,
    migrations.AddField,
    migrations.AddConstraint,
    migrations.AddIndex,
    AddTrigger,
)


class Command(migrate.Command):
    def handle(self, *args: Any, **options: Any) -> None:
        only_looks = options["plan"] or options["check_unapplied"]
        if not only_looks:
            check_may_create_tables()
            take_out_unfinished_restore()
        is_empty = not connections[options["database"]].introspection.table_names()
        before = set() if is_empty else database.applied_migrations()
        with _building_less() if is_empty else nullcontext():
            super().handle(*args, **options)
        if not only_looks:
            grant_what_services_need()
            if before and before < database.applied_migrations() == database.shipped_migrations():
                database.follow_calendars()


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
