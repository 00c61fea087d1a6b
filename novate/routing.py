"""Finding an address's view without trying every package's routes in turn."""

from functools import cached_property
from typing import Any

from django.urls import URLPattern, URLResolver, include
from django.urls.resolvers import RoutePattern


class Routes(URLResolver):
    """As `path("", include(module))`, but it passes over an address by its first word."""

    def __init__(self, module: Any) -> None:
        routes, app_name, namespace = include(module)
        super().__init__(RoutePattern(""), routes, app_name=app_name, namespace=namespace)

    def resolve(self, path: Any) -> Any:
        words = self._first_words
        if None in words or str(path).partition("/")[0] in words:
            return super().resolve(path)
        return None

    @cached_property
    def _first_words(self) -> set[str | None]:
        return set(map(_first_word, self.url_patterns))


def _first_word(route: URLPattern | URLResolver) -> str | None:
    """None if it could be any."""
    word, slash, _ = str(route.pattern).partition("/")
    is_whole = slash or isinstance(route, URLPattern)
    is_plain = isinstance(route.pattern, RoutePattern) and "<" not in word
    return word if is_whole and is_plain else None
