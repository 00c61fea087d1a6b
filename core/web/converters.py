"""`<day:...>`, `<instrument:...>` and `<reference:...>` in a route. Importing registers them."""

import re
from datetime import date

from django.urls import register_converter
from django.urls.converters import SlugConverter


class DayConverter:
    regex = "[0-9]{4}-[0-9]{2}-[0-9]{2}"

    def to_python(self, value: str) -> date:
        return date.fromisoformat(value)

    def to_url(self, value: date | str) -> str:
        return str(value)


class InstrumentConverter(SlugConverter):
    """An option's name has its strike, with a point."""

    regex = r"[-a-zA-Z0-9_]+(?:\.[-a-zA-Z0-9_]+)?"


class ReferenceConverter:
    """Any text, slashes included, read in capitals.

    A browser drops `.` and `..` from a path. A small letter, which no reference has, guards them.
    """

    regex = r"[^\x00]+"

    def to_python(self, value: str) -> str:
        return re.sub(r"(?<![^/])(\.\.?)x(?![^/])", r"\1", value).upper()

    def to_url(self, value: str) -> str:
        return re.sub(r"(?<![^/])(\.\.?)(?![^/])", r"\1x", value)


register_converter(DayConverter, "day")
register_converter(InstrumentConverter, "instrument")
register_converter(ReferenceConverter, "reference")
