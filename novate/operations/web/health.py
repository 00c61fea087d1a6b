import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from core import clock
from core.permissions import Permission
from core.web.pages import Page
from novate.operations.components import Health, Survey
from novate.operations.readings import RUN_STATUS, Reading

_SECONDS_IN = {"days": 86400, "h": 3600, "min": 60}


class HealthPage(Page):
    permission = Permission.VIEW_HOUSE
    title = "Health"
    lead = "Each part of the system, as this web server finds it. The page keeps itself current."
    template_name = "operations/health.html"
    is_polled = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(healths=Survey(clock.now()).all())


class ComponentPage(Page):
    permission = Permission.VIEW_HOUSE
    template_name = "operations/component.html"
    is_polled = True

    @cached_property
    def health(self) -> Health:
        return Survey(clock.now()).one_or_404(self.kwargs["name"])

    def get_title(self) -> str:
        return self.health.component.title

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(health=self.health, facts=list(self._facts()))

    def _facts(self) -> Iterator[tuple[str, str]]:
        for reading in self.health.readings:
            title, subject = reading.gauge.title, reading.subject
            if reading.gauge is not RUN_STATUS:
                yield f"{title}, {subject}" if subject else title, _in_words(reading)
            elif reading.value:
                yield title, subject.capitalize()


def _in_words(reading: Reading) -> str:
    value, name = reading.value, reading.gauge.name
    if math.isinf(value):
        return "There are none"
    if name.endswith("_bytes"):
        return f"{value / 2**20:,.1f} MiB"
    if not name.endswith("_seconds"):
        return f"{value:,}"
    for unit, seconds in _SECONDS_IN.items():
        if value >= 2 * seconds:
            return f"{value // seconds:,.0f} {unit}"
    return f"{value:.1f} s"
