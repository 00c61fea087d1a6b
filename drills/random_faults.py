"""Seeded faults at random moments, on two hosts, over several business days.

The seed fixes each fault, its delay and the orders. What it meets depends on the machine too.
"""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import psycopg
from redis import Redis

from core.locks import Lock
from drills import processes
from drills.checks import PATIENCE_SECONDS, confirm_same, confirm_soon, heading, wait_for
from drills.services import Service, kept_running
from drills.site import COMMANDS, LEADERS, Host, Site
from drills.traffic import Outage, Traffic

FEWEST_DAYS, FAULTS_A_DAY = 3, 20
# The longest outlasts an order's deadline, and its sender's patience.
FREEZE_SECONDS = (0.5, 1, 1, 2, 2, 3, 3, 10)
SERVERS = ("postgres", "redis")
_SESSIONS = """
    SELECT pid FROM pg_stat_activity WHERE application_name LIKE 'host%%'
    ORDER BY state = 'idle', random()
"""
_POSTED = """
    SELECT day::text FROM settlement_runevent WHERE step = 'post' AND state = 'done' ORDER BY id
"""


class Fault(NamedTuple):
    name: str
    inflict: Callable[[], object]


class Faults:
    def __init__(
        self, site: Site, servers: dict[str, Service], traffic: Traffic, seed: int
    ) -> None:
        self.dice = random.Random(f"{seed} faults")
        self._site, self._servers = site, servers
        self._redis: Any = Redis.from_url(site.settings["REDIS_URL"])
        self._cuts = [
            Fault("empty Redis", self._redis.flushall),
            Fault("cut every Redis connection", self._cut_redis),
            Fault("cut every database connection", self._cut_sessions),
            Fault("cut two busy database connections", lambda: self._cut_sessions(2)),
            Fault("kill -9 one of PostgreSQL's backends", self._kill_backend),
        ]
        self._line = Fault("cut the FIX line", traffic.fix.drop_line)
        self._deck: list[Fault] = []

    def next_by_day(self) -> Fault:
        """From a shuffled deck, so that every kind comes up before any comes again."""
        if not self._deck:
            self._deck = [*self._of(*COMMANDS, *SERVERS), *self._cuts, self._line, self._host()]
            self.dice.shuffle(self._deck)
        return self._deck.pop()

    def next_by_night(self) -> Fault:
        return self.dice.choice([*self._of("worker", *SERVERS), *self._cuts])

    def _of(self, *targets: str) -> list[Fault]:
        return [fault for target in targets for fault in self._three_of(target)]

    def _three_of(self, target: str) -> list[Fault]:
        host, seconds = self.dice.choice(self._site.hosts), self.dice.choice(FREEZE_SECONDS)

        def freeze() -> None:
            with self._victim(target, host).held() as process, processes.frozen(process):
                time.sleep(seconds)

        return [
            Fault(f"kill -9 {target}", lambda: self._victim(target, host).kill()),
            Fault(f"restart {target}", lambda: self._victim(target, host).restart()),
            Fault(f"freeze {target} for {seconds} s", freeze),
        ]

    def _host(self) -> Fault:
        def kill_all() -> None:
            for service in (self._leader("matcher") or self._site.hosts[0]).services.values():
                service.kill()

        return Fault("kill -9 all on the matcher's host", kill_all)

    def _victim(self, target: str, host: Host) -> Service:
        """Of two, the one that has the lock."""
        return self._servers.get(target) or (self._leader(target) or host).services[target]

    def _leader(self, command: str) -> Host | None:
        with suppress(psycopg.OperationalError):
            return self._site.leader(command) if command in LEADERS else None
        return None

    def _cut_redis(self) -> None:
        self._redis.client_kill_filter(_type="normal", skipme=True)

    def _cut_sessions(self, most: int | None = None) -> None:
        live = self._site.live
        sessions = [pid for (pid,) in live.rows(_SESSIONS)]
        first = list(dict.fromkeys([*live.sessions_at(Lock.RUN), *sessions]))[:most]
        live.rows("SELECT pg_terminate_backend(pid) FROM unnest(%s::int[]) pid", first)

    def _kill_backend(self) -> None:
        """PostgreSQL then ends every other, and recovers."""
        sessions = {pid for (pid,) in self._site.live.rows(_SESSIONS)}
        with self._servers["postgres"].held() as server:
            for backend in server.children():
                with suppress(psutil.NoSuchProcess):
                    if backend.pid in sessions:
                        processes.kill(backend)
                        backend.wait(PATIENCE_SECONDS)  # Until PostgreSQL has noticed.
                        return


def run(folder: Path, seed: int, count: int) -> None:
    heading("Two hosts that each run every process, on one PostgreSQL and one Redis")
    days = min(count, max(FEWEST_DAYS, count // FAULTS_A_DAY))
    site = Site(folder, [Host("host1"), Host("host2")], days=days)
    servers = {
        "postgres": site.postgres(Host("postgres"), site.data),
        "redis": site.redis(Host("redis")),
    }
    with kept_running(list(servers.values())):
        confirm_soon(site.live.is_database_up, "PostgreSQL is up")
        with kept_running(site.services()):
            site.confirm_all_work(site.hosts)
            traffic = Traffic(site, seed)
            drill = Drill(site, traffic, Faults(site, servers, traffic, seed))
            with traffic.flowing():
                settled = drill.play(count, days)
            heading("The reckoning")
            site.confirm_all_work(site.hosts)
            traffic.confirm_nothing_lost_or_doubled()
        posted = [day for (day,) in site.live.rows(_POSTED)]
        confirm_same(settled, posted, f"each of the {days} days was posted, once")
        site.confirm_clean_audit()
        servers["postgres"].stop()
    drill.report()


class Drill:
    def __init__(self, site: Site, traffic: Traffic, faults: Faults) -> None:
        self._site, self._traffic, self._faults = site, traffic, faults
        self._by_day: list[tuple[Outage, str]] = []
        self._by_night: list[tuple[Outage, str]] = []

    def play(self, count: int, days: int) -> list[str]:
        """Each day's last fault lands in its run. Returns the days."""
        settled = []
        for index in range(days):
            heading(f"Day {index + 1} of {days}")
            for _ in range(len(range(index, count, days)) - 1):
                self._in_trading(self._faults.next_by_day())
            settled.append(self._in_the_run(self._faults.next_by_night()))
        return settled

    def _in_trading(self, fault: Fault) -> None:
        self._announce(fault.name)
        time.sleep(self._faults.dice.uniform(0, 0.7))
        with self._traffic.rushing():
            time.sleep(self._faults.dice.uniform(0.1, 0.6))
        start = time.monotonic()
        fault.inflict()
        self._note(self._by_day, fault, start)

    def _in_the_run(self, fault: Fault) -> str:
        self._announce(f"{fault.name}, in the run")
        with self._traffic.settling() as day:
            begun = "SELECT FROM settlement_runevent WHERE day = %s"
            wait_for("the run to begin", lambda: self._site.live.rows(begun, day), every=0.05)
            time.sleep(self._faults.dice.uniform(0, 0.3))
            start = time.monotonic()
            fault.inflict()
        self._note(self._by_night, fault, start)
        return day

    def _announce(self, name: str) -> None:
        number = len(self._by_day) + len(self._by_night) + 1
        print(f"{number:4}  {time.strftime('%H:%M:%S')}  {name:52}", end="", flush=True)

    def _note(self, outages: list[tuple[Outage, str]], fault: Fault, start: float) -> None:
        outages.append((outage := self._traffic.outage_since(start), fault.name))
        print(outage, flush=True)

    def report(self) -> None:
        heading("Errors that the processes logged")
        for text, times in self._site.errors_logged().most_common(15) or [("None.", 0)]:
            print(f"{times or '':4}  {text}")
        heading("The worst time until trading resumed, from the start of the fault")
        for when, outages in (("In trading", self._by_day), ("In a run", self._by_night)):
            if outages:
                outage, name = max(outages, key=lambda each: max(each[0]))
                print(f"  {when}, of {len(outages)} faults: {max(outage):.1f} s ({name})")
