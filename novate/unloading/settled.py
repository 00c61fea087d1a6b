"""Posting what a late or an unloaded file changes on days that have settled."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from clearing.models import Trade
from contracts.days import settled_through
from contracts.listings import Listings
from contracts.models import BasePrice, RbiRate, SpotRate, Volatility
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.models import Unload
from novate.unloading.kinds import first_few
from settlement.corrections.repairs import restate


def post_late_file(
    kind: str, table: Table, written: QuerySet[Any], reason: str, stamp: Stamp
) -> list[str]:
    facts: dict[str, Any]
    if kind == "trades":
        facts = {"late_trades": Trade.objects.late() & written}
    elif kind == "prices":
        facts = {"stated": _stated(table.rows_read or [])}
    else:
        facts = keys_of(list(written))
    return _post(f"Loaded {table.name}", reason, stamp, facts)


def post_unloaded(unload: Unload, **facts: Any) -> list[str]:
    stamp = Stamp(unload.actor, unload.at)
    return _post(f"Unloaded {unload.load.name}", unload.reason, stamp, facts)


def keys_of(figures: Sequence[Any]) -> dict[str, Any]:
    """What these rows, all of one table, give a value for, as `restate` takes it."""
    if not figures or isinstance(figures[0], BasePrice):
        return {}
    if name := {SpotRate: "spots", RbiRate: "rbi"}.get(type(figures[0])):
        return {name: sorted({(each.day, each.currency) for each in figures})}
    name = "volatilities" if isinstance(figures[0], Volatility) else "prices"
    return {name: sorted({(each.day, each.instrument_id) for each in figures})}


def _stated(rows: list[Row]) -> dict[tuple[date, int], int]:
    """Unchanged rows too: a price may have been corrected another way since it was entered."""
    listings, last_settled = Listings(), settled_through() or date.min
    settled = (row for row in rows if row["date"] <= last_settled)
    priced = ((row, listings.to_be_priced(row["instrument"], row["date"])) for row in settled)
    return {
        (row["date"], each.pk): each.product.ticks(row["price"], is_final=True)
        for row, each in priced
    }


def _post(what: str, reason: str, stamp: Stamp, facts: dict[str, Any]) -> list[str]:
    done = restate(what=what, reason=reason, stamp=stamp, **facts)
    pools = [
        f"The next run posts to {member} {category}: {net:+,} USD."
        + (f" {positions:,} of its positions change now." if positions else "")
        for member, category, positions, *_, net in done.effect.rows
    ]
    return [*done.notes, *first_few(pools)]
