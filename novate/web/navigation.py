"""The menu. An entry shows to those whom its page admits."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.urls import URLResolver, get_resolver, reverse

from core.web.menu import Place, Section
from core.web.pages import Page
from members.models import User


@dataclass(frozen=True)
class Entry:
    label: str
    url: str
    is_current: bool


def menu_for(user: User, path: str) -> dict[str, list[Entry]]:
    offered = [(place, page, url) for place, page, url in _placed() if page.is_open_to(user)]
    starts = {
        start: url for place, _, url in offered for start in (place.family or url, *place.also)
    }
    above = [
        start for start in starts if path == start or (start != "/" and path.startswith(start))
    ]
    current = starts[max(above, key=len)] if above else None
    menu: dict[str, list[Entry]] = {}
    for place, page, url in offered:
        entry = Entry(place.label or page.title, url, url == current)
        menu.setdefault(place.section.value, []).append(entry)
    return menu


@cache
def _placed() -> list[tuple[Place, type[Page], str]]:
    sections = list(Section)
    found = _pages_with_a_place(get_resolver().url_patterns)
    return sorted(found, key=lambda each: (sections.index(each[0].section), each[0].rank))


def _pages_with_a_place(patterns: list[Any]) -> Iterator[tuple[Place, type[Page], str]]:
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from _pages_with_a_place(pattern.url_patterns)
        elif place := getattr(pattern.callback, "view_initkwargs", {}).get("menu"):
            yield place, pattern.callback.view_class, reverse(pattern.name)
