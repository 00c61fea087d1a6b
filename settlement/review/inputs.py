"""One value that changes whenever anything that the run reads does."""

import hashlib
from datetime import datetime

from django.apps import apps
from django.db import connection
from django.db.models import Model

from approvals.models import ControlChange, Step
from clearing.models import Trade, UnloadedTrades
from contracts.days import close_of
from contracts.models import BusinessDay, Holiday, Instrument
from contracts.models.revision import Revision
from margin.live.versions import read_version
from matching.closing import orders_on_close
from settlement.busts.models import Step as BustStep
from settlement.exercise.models import Decline

# Beside every table of revisions, such as prices, rates and terms. Rows are only added to these.
_GROWING: list[type[Model]] = [Trade, UnloadedTrades, Step, BustStep, ControlChange, Decline]
# These are small, and their rows can change.
_CHANGING = {
    BusinessDay: "date, settled_at",
    Holiday: "calendar, date",
    Instrument: "id, last_trading_day",
}


def fingerprint(now: datetime) -> str:
    revised: list[type[Model]] = [
        model for model in apps.get_models() if issubclass(model, Revision)
    ]
    parts = [f"(SELECT max(id) FROM {model._meta.db_table})" for model in _GROWING + revised]
    parts += [
        f"(SELECT sum(hash_record(({columns}))) FROM {model._meta.db_table})"
        for model, columns in _CHANGING.items()
    ]
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(parts)}")
        stored = cursor.fetchone()
    crossing = list(orders_on_close().order_by("pk").values_list("pk", "open_lots"))
    version = read_version(now)
    state = (stored, crossing, version, close_of(version.day).timestamp())
    return hashlib.sha256(repr(state).encode()).hexdigest()[:16]
