"""Puts what the engine shows of its books into Redis, for `matching.market_data` to read."""

import json
from collections.abc import Iterable
from dataclasses import fields as fields_of

from redis.client import Pipeline

from matching import headroom
from matching.engine import Summary
from matching.market_data import DEPTH_LEVELS, STATUS_FIELD, BookView, changes_key, published_key
from matching.worker.journal import Journal

_FIGURES = [field.name for field in fields_of(BookView) if field.name in Summary._fields]


class Publisher:
    def __init__(self) -> None:
        self.needs_everything = True
        self._touched: set[str] = set()
        self._headroom: dict[str, int | str] = {}
        self._headroom_id = 0  # The last command that it takes in.

    def note(self, instruments: Iterable[str]) -> None:
        self._touched.update(instruments)

    def publish(self, pipeline: Pipeline, journal: Journal, spreads: Iterable[set[str]]) -> None:
        """A spread and its legs imply prices in each other, so they are published together."""
        if self.needs_everything or journal.last_id != self._headroom_id:
            self._publish_headroom(pipeline, journal)
        if not self._touched and not self.needs_everything:
            return
        engine, names = journal.engine, journal.engine.instruments()
        if self.needs_everything:
            pipeline.delete(published_key())
        else:
            changed = self._touched.union(*(each for each in spreads if each & self._touched))
            names = [name for name in names if name in changed]
        fields = {STATUS_FIELD: json.dumps([engine.day, engine.state, journal.last_id])}
        for name in names:
            figures = engine.summary(name)._asdict()
            shown = {figure: figures[figure] for figure in _FIGURES}
            fields[name] = json.dumps([shown, *engine.depth(name, DEPTH_LEVELS)])
        pipeline.hset(published_key(), mapping=fields)  # type: ignore[arg-type]
        pipeline.xadd(changes_key(), {"version": journal.last_id}, maxlen=1, approximate=False)
        self.needs_everything = False
        self._touched.clear()

    def _publish_headroom(self, pipeline: Pipeline, journal: Journal) -> None:
        key, fields = headroom.published_key(), headroom.to_publish(journal.engine)
        if self.needs_everything or self._headroom.keys() - fields.keys():
            pipeline.delete(key)
            self._headroom = {}
        if changed := dict(fields.items() - self._headroom.items()):
            pipeline.hset(key, mapping=changed)  # type: ignore[arg-type]
        self._headroom, self._headroom_id = fields, journal.last_id
