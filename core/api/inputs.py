"""A look at what a request holds, before it is validated: long lists, and names that are unknown.

An unknown name is refused where passing over it could widen the action. Elsewhere it gets a
warning, so that a program which sends more than it needs goes on working.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from django.http import QueryDict
from rest_framework import exceptions, serializers

# For a list that states no `max_length` of its own.
MOST_ITEMS = 10_000
MOST_NAMED = 20
# The `narrowed_by` of a route that acts on all of something, and has no field to make it less.
NO_FIELD = ("",)
# Whoever sends one of these means nothing to be done.
_TRIALS = ("dry_run", "preview", "validate_only", "check_only")
# These only explain an action, so it does no more without them.
_REMARKS = ("reason", "comment", "note")
_MOST_NAME_CHARACTERS = 60
_LIKENESS = 0.8


@dataclass
class Survey:
    """Each name is a path. Those that are `left_out` have no numbers, as in `lines.quantity`."""

    unknown: list[str] = field(default_factory=list)
    left_out: set[str] = field(default_factory=set)

    def look_at(self, shape: Any, data: Any, path: str = "") -> None:
        """Refuses a list that is too long, without reading its items."""
        if isinstance(shape, serializers.Serializer):
            if isinstance(data, Mapping):
                self._look_at_record(shape, data, path)
        elif hasattr(shape, "child") and isinstance(data, list | dict):
            most = getattr(shape, "max_length", None) or MOST_ITEMS
            if len(data) > most:
                message = f"Give at most {most:,}, not {len(data):,}."
                raise exceptions.ValidationError({path.rstrip("."): [message]}, "max_length")
            for key, item in enumerate(data) if isinstance(data, list) else data.items():
                self.look_at(shape.child, item, f"{path}{key}.")

    def _look_at_record(self, shape: Any, data: Mapping[str, Any], path: str) -> None:
        self.unknown += [path + name for name in data if name not in shape.fields]
        for name, inner in shape.fields.items():
            if data.get(name) is None:
                self.left_out.add(re.sub(r"\.[0-9]+\.", ".", path) + name)
            elif not isinstance(data, QueryDict):
                self.look_at(inner, data[name], f"{path}{name}.")
            elif hasattr(inner, "child"):
                self.look_at(inner, data.getlist(name), f"{path}{name}.")

    def refuse_widening(
        self, narrowed_by: Collection[str], limited_by: Mapping[str, Collection[str]]
    ) -> None:
        is_wide = any(not name or name in self.left_out for name in narrowed_by)
        meant = [*_TRIALS]
        for name in self.left_out & set(limited_by):
            meant += [name.rpartition(".")[2], *limited_by[name]]
        # The names repeat from line to line, and comparing them is slow.
        names = list(dict.fromkeys(map(_last_word, self.unknown)))
        if len(names) > MOST_ITEMS // 10:
            is_wide = True
        widening = {name for name in names if is_wide or _is_like(name, meant)}
        widening.difference_update(_REMARKS)
        if refused := [path for path in self.unknown if _last_word(path) in widening]:
            message = "This route has no such field, and without it would do more than you asked."
            causes = {_shown(path): [message] for path in refused[:MOST_NAMED]}
            raise exceptions.ValidationError(causes, "unknown_field")


class WatchedQuery(QueryDict):
    """Remembers which of its parameters anybody asked for."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.asked: set[str] = set()
        super().__init__(*args, **kwargs)

    def __getitem__(self, key: str) -> Any:
        self.asked.add(key)
        return super().__getitem__(key)

    def getlist(self, key: str, default: Any = None) -> Any:
        self.asked.add(key)
        return super().getlist(key, default)

    def unread(self) -> Iterator[str]:
        return (f"?{name}" for name in self if name not in self.asked)


def warning_of(unknown: list[str]) -> str:
    """The value of a `Warning` header."""
    names = ", ".join(map(_shown, unknown[:MOST_NAMED]))
    more = f" and {len(unknown) - MOST_NAMED:,} more" if len(unknown) > MOST_NAMED else ""
    return f'299 - "Unknown, and so ignored: {names}{more}"'


def _shown(path: str) -> str:
    return re.sub(r"[^\w.?\[\]-]", "_", path[:_MOST_NAME_CHARACTERS], flags=re.ASCII)


def _last_word(path: str) -> str:
    return path.rpartition(".")[2].removeprefix("?")[:_MOST_NAME_CHARACTERS].lower()


def _is_like(name: str, meant: list[str]) -> bool:
    return bool(get_close_matches(name, meant, 1, _LIKENESS))
