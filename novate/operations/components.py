"""The parts of a running system, and how each is checked. It holds up with either server down."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django import db
from django.http import Http404
from redis import RedisError

from core import heartbeats
from core.redis import redis_client
from matching import fix
from novate.operations import readings
from novate.operations.readings import Reading, Readings

DATABASE, REDIS = "database", "redis"
Source = Callable[[datetime], Readings]


@dataclass(frozen=True)
class Component:
    name: str
    title: str
    job: str
    when_down: str
    # The servers that it cannot work without.
    needs: tuple[str, ...] = (DATABASE, REDIS)
    has_heartbeat: bool = True
    from_database: tuple[Source, ...] = ()
    from_redis: tuple[Source, ...] = ()
    # Only one that some machines lack has this. The system is ready without it.
    is_installed: Callable[[], bool] | None = None


COMPONENTS = (
    Component(
        "web",
        "Web server",
        "Serves the pages and the API. Each web server answers for itself.",
        "It cannot reach PostgreSQL, so it can serve no page.",
        needs=(DATABASE,),
        has_heartbeat=False,
    ),
    Component(
        DATABASE,
        "PostgreSQL",
        "Holds everything that matters.",
        "Nothing can be read or saved. Every process connects again by itself.",
        needs=(DATABASE,),
        has_heartbeat=False,
        from_database=(readings.of_the_database,),
    ),
    Component(
        REDIS,
        "Redis",
        "Carries jobs, order requests, market data, risk figures and heartbeats.",
        "Orders are refused and no job starts. Nothing that was acknowledged is lost.",
        needs=(REDIS,),
        has_heartbeat=False,
        from_redis=(readings.of_redis,),
    ),
    Component(
        "worker",
        "Celery worker",
        "Carries out the nightly run and other timed jobs.",
        "Jobs wait in the queue. The settle command works without a worker.",
        from_database=(readings.of_the_run, readings.of_the_audit),
        from_redis=(readings.of_jobs,),
    ),
    Component(
        "beat",
        "Celery beat",
        "Starts the nightly run when it is due, and again if it was cut short. Sends email.",
        "The run starts only when staff start it, and email waits.",
        needs=(REDIS,),
    ),
    Component(
        "matcher",
        "Matching worker",
        "Matches orders and books their trades. One works, and any others stand by.",
        "Orders, amendments and cancels are refused. Working orders are kept.",
        from_redis=(readings.of_orders,),
    ),
    Component(
        "risk",
        "Risk worker",
        "Works out live margin and raises alerts. One works, and any others stand by.",
        "No member's usage is watched, so no alert or block is raised or lifted.",
        from_database=(readings.of_rates,),
        from_redis=(readings.of_risk_figures,),
    ),
    Component(
        fix.COMPONENT,
        "FIX gateway",
        "Takes orders and sends drop copies by FIX. One works, and any others stand by.",
        "No member can connect by FIX, and all else works. Its log says if its port is taken.",
        is_installed=fix.is_installed,
    ),
)


class Survey:
    """One look at the system, which asks each server only once whether it is there."""

    def __init__(self, now: datetime) -> None:
        self.now = now
        self._answering: dict[str, bool] = {}

    def all(self) -> list["Health"]:
        healths = (Health(component, self) for component in COMPONENTS)
        return [health for health in healths if health.is_in_use]

    def essential(self) -> list["Health"]:
        return [Health(each, self) for each in COMPONENTS if each.is_installed is None]

    def one_or_404(self, name: str) -> "Health":
        for component in COMPONENTS:
            if component.name == name:
                return Health(component, self)
        raise Http404

    def answers(self, server: str) -> bool:
        if server not in self._answering:
            self._answering[server] = _answers(server)
        return self._answering[server]


@dataclass
class Health:
    component: Component
    survey: Survey

    @cached_property
    def cause(self) -> str:
        """Why it is not ready, or nothing."""
        for server in COMPONENTS:
            if server.name in self.component.needs and not self.survey.answers(server.name):
                return f"{server.title} does not answer."
        if self.component.has_heartbeat and not self.working:
            return f"No heartbeat in the last {heartbeats.LIFETIME_SECONDS} seconds."
        return self._reported(heartbeats.FAULT)

    @cached_property
    def warning(self) -> str:
        """What staff must see to, though it is ready. Starting it again would not help."""
        return self._reported(heartbeats.WARNING)

    def _reported(self, kind: str) -> str:
        return heartbeats.reported(self.component.name, kind) if self.working else ""

    @property
    def is_in_use(self) -> bool:
        """One that this host lacks may run on another."""
        is_installed = self.component.is_installed
        return is_installed is None or is_installed() or bool(self.processes)

    @property
    def is_ready(self) -> bool:
        return not self.cause

    @cached_property
    def processes(self) -> list[heartbeats.Process]:
        can_tell = self.component.has_heartbeat and self.survey.answers(REDIS)
        return heartbeats.processes(self.component.name) if can_tell else []

    @property
    def standing_by(self) -> int:
        return sum(process.is_standby for process in self.processes)

    @property
    def working(self) -> int:
        return len(self.processes) - self.standing_by

    @cached_property
    def readings(self) -> list[Reading]:
        """Without those that cannot be had now."""
        found: list[Reading] = []
        sources = {REDIS: self.component.from_redis, DATABASE: self.component.from_database}
        for server, its_sources in sources.items():
            for source in its_sources:
                if self.survey.answers(server):
                    with suppress(db.OperationalError, RedisError):
                        found += source(self.survey.now)
        return found


def _answers(server: str) -> bool:
    try:
        if server == REDIS:
            return bool(redis_client().ping())
        with db.connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except (db.Error, RedisError):
        return False
    return True
