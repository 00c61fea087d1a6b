"""Which loads a file stands for. Its name counts for nothing."""

from pathlib import Path

import numpy as np
from django.db import transaction

from core.files.problems import BadRows, Problems
from core.files.reader import Table
from core.files.source import open_source
from core.files.spec import LAYOUT_OPTIONS, ReadOptions
from core.loading import Matches
from core.models import Load
from core.refusals import Refusal
from core.runs import are_among, count_in, joined
from novate.unloading.comparing import matches_of
from novate.unloading.record import options_given
from novate.unloading.unrecorded import record_earlier_load


def as_it_was_mapped(kind: str, path: Path, options: ReadOptions) -> ReadOptions:
    """The very file that was loaded with a mapping needs it no second time."""
    loads = Load.objects.filter(kind=kind)
    mapped = loads.filter(options__has_any_keys=LAYOUT_OPTIONS)
    if options.layout_in_words() or not (mapped.exists() and path.is_file()):
        return options
    with open_source(path) as source:
        same = loads.filter(digest=source.digest()).order_by("id")
    chosen = same.filter(unload=None) or same.reverse()[:1]
    ways = list(dict.fromkeys(ReadOptions(**load.options) for load in chosen))
    if len(ways) > 1 and all(way.layout_in_words() for way in ways):
        message = f"{path.name} was loaded with several mappings. Give the one to undo."
        raise Refusal("several_mappings", message, [way.layout_in_words() for way in ways])
    return ways[0] if len(ways) == 1 and ways[0].layout_in_words() else options


def loads_of(kind: str, table: Table, options: ReadOptions) -> list[Load]:
    """Those of the same bytes or the same rows, oldest first, undone or not.

    It is empty for a file that found all its rows there already, and so loaded nothing.
    """
    loads = Load.objects.filter(kind=kind).select_related("unload").order_by("id")
    same = list(loads.filter(digest=table.digest(), options=options_given(options)))
    standing = [load for load in same if not hasattr(load, "unload")]
    if standing and not any(load.found for load in standing):
        return same
    try:
        matches = _matches(kind, table)
    except BadRows as bad:
        if not same:
            message = f"{table.name} was never loaded as {kind}: it has bad rows."
            raise Refusal("never_loaded", message, bad.details) from None
        table.problems = Problems(table.name)  # It was good once: a day may be a holiday by now.
        return same
    if not matches.unmatched:
        record_earlier_load(kind, matches)
    found = [load for load in loads if load in same or _gave_the_same(load, matches)]
    if not found and matches.unmatched:
        message = (
            f"{table.name} was never loaded as {kind}: {matches.unmatched:,} of its "
            f"{matches.rows:,} row(s) match nothing that is stored."
        )
        hint = "If it was edited after its load, undo that load on the page Uploads, Loads."
        raise Refusal("never_loaded", message, [hint] if len(matches.ids) else [])
    return found


def _matches(kind: str, table: Table) -> Matches:
    with transaction.atomic():
        matches = matches_of(kind, table)
        table.problems.raise_if_any()
        transaction.set_rollback(True)
    return matches


def _gave_the_same(load: Load, matches: Matches) -> bool:
    given = joined(load.written, load.found)
    is_given = are_among(matches.ids, given)
    if matches.unmatched or len(np.unique(matches.ids[is_given])) != count_in(given):
        return False
    return bool(np.isin(matches.row_of, matches.row_of[is_given]).all())
