"""The deployment guide on one machine: two hosts' units, on one external PostgreSQL and Redis."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import psycopg
from prometheus_client.parser import text_string_to_metric_families

from core.locks import Lock
from drills import external, units
from drills.checks import confirm, confirm_soon, heading, wait_for
from drills.home import DrillHome
from drills.installation import Installation, ask
from drills.load import Load
from drills.market import Market, open_market
from drills.processes import free_port, kill, running
from drills.run_faults import mid_run

_SHARED_METRICS = ("novate_ready", "novate_processes", "novate_run_duration_seconds")


@dataclass
class Host:
    """It shares no file with the other, only the two servers and the settings."""

    folder: Path
    unit_folder: Path
    installation: Installation
    port: int = field(default_factory=free_port)
    services: dict[str, psutil.Popen] = field(default_factory=dict)

    @contextmanager
    def unit(self, name: str) -> Iterator[psutil.Popen]:
        self.folder.mkdir(exist_ok=True)
        environment = self.installation.environment | {"NOVATE_HOME": str(self.folder)}
        command = units.command_of(self.unit_folder, f"novate-{name}", environment)
        log = self.folder / f"{name}.log"
        with running(command, log, env=environment, cwd=self.folder) as process:
            self.services[name.partition("@")[0]] = process
            yield process

    @contextmanager
    def running(self) -> Iterator[None]:
        with ExitStack() as stack:
            for name in (f"web@{self.port}", "worker", "beat", "matcher", "risk"):
                stack.enter_context(self.unit(name))
            confirm_soon(self.is_healthy, f"{self.folder.name} answers /healthz with 200")
            yield

    def is_healthy(self) -> bool:
        return ask(self.port, "/healthz").status == 200

    def metrics(self) -> dict[tuple[str, ...], float]:
        token = self.installation.settings["NOVATE_METRICS_TOKEN"]
        text = ask(self.port, "/metrics", authorization=f"Bearer {token}").text
        return {
            (sample.name, *sample.labels.values()): sample.value
            for family in text_string_to_metric_families(text)
            for sample in family.samples
            if sample.name in _SHARED_METRICS
        }

    def sees(self, component: str, *, working: int, standby: int = 0) -> bool:
        metrics = self.metrics()
        counts = [metrics[("novate_processes", component, r)] for r in ("working", "standby")]
        return counts == [working, standby]


def run(folder: Path, seed: int) -> None:
    heading("The units, PostgreSQL and Redis")
    unit_folder = units.install(folder / "units")
    units.confirm_sound(unit_folder)
    with external.postgres(folder / "postgres") as database_url, external.redis(folder) as redis:
        settings = units.example_settings() | {
            "DATABASE_URL": database_url,
            "REDIS_URL": redis,
            "SECRET_KEY": secrets.token_urlsafe(50),
            "NOVATE_METRICS_TOKEN": secrets.token_urlsafe(50),
            "NOVATE_HOME": str(folder / "operator"),
            "WEB_ADDRESS": "127.0.0.1",
        }
        # The drill itself locks tables and looks at sessions, which the units' role may not.
        live = Installation(external.as_admin(folder / "postgres", database_url), settings)
        checked = live.novate("check", "--deploy", "--fail-level=WARNING")
        confirm("no issues" in checked, "`check --deploy` finds nothing")
        live.novate("audit")  # Sets the database up with one role, as an older deployment has.
        _owner_of(live, folder / "postgres").novate("migrate")
        market = open_market(live)
        confirm(True, f"a market is open on PostgreSQL {live.value('SHOW server_version')}")
        first, second = (Host(folder / name, unit_folder, live) for name in ("host1", "host2"))
        heading("Two hosts, each with a web server, a Celery worker, beat, a matcher and risk")
        with first.running(), second.running():
            _fail_over(first, second, market, seed)
            with second.unit("backup") as backup:
                confirm(backup.wait() == 0, "the backup unit succeeds while the system runs")
        _confirm_logs(first, second)
        _confirm_owns_nothing(live, market)
        (file,) = second.folder.glob("*.novate")
        _restore(file, live, market, folder)


def _owner_of(installation: Installation, folder: Path) -> Installation:
    url = external.split_roles(folder, installation.settings["DATABASE_URL"])
    return Installation(url, installation.settings | {"DATABASE_URL": url})


def _confirm_owns_nothing(installation: Installation, market: Market) -> None:
    def is_refused(statement: str) -> bool:
        try:
            Installation(installation.settings["DATABASE_URL"], {}).rows(statement)
        except psycopg.Error as error:
            return isinstance(error, psycopg.errors.InsufficientPrivilege)
        return False

    tables = ("core_auditentry", "accounts_posting", f"clearing_position_{market.day:%Y%m%d}")
    for verb in ("ALTER TABLE {} DISABLE TRIGGER USER", "TRUNCATE {}", "DELETE FROM {}"):
        refused = all(is_refused(verb.format(table)) for table in tables)
        confirm(refused, f"the units' role may not {verb.format('the log, ledger or positions')}")


def _fail_over(first: Host, second: Host, market: Market, seed: int) -> None:
    live = first.installation
    confirm_soon(lambda: first.sees("worker", working=2), "two Celery workers are seen")
    for component in ("matcher", "risk"):
        confirm_soon(
            partial(second.sees, component, working=1, standby=1),
            f"one {component} process works, and one stands by",
        )
    confirm(ask(first.port, "/metrics").status == 401, "the metrics need their token")

    load = Load(market, [first.port, second.port], seed)
    with load.flowing():
        heading("kill -9 host1's matcher in mid-batch, and its risk worker")
        with live.stalling("clearing_movement", Lock.MATCHER, fresh_seconds=0.3) as stall:
            batch = stall.catch()
            kill(first.services["matcher"])
        kill(first.services["risk"])
        confirm_soon(lambda: live.outcome_of(batch) == "aborted", "its batch is rolled back")
        load.confirm_flow()
        for component in ("matcher", "risk"):
            confirm_soon(
                partial(second.sees, component, working=1),
                f"host2's {component} process has taken over, and is the only one",
            )
    load.confirm_stored_once(live)

    heading("kill -9 the Celery worker that has the run")
    market.close(first.port)
    with mid_run(live) as stall:
        market.start_run(second.port)
        posting = stall.catch()
        kill(_worker_with_the_run(first, second))
        confirm_soon(lambda: live.outcome_of(posting) == "aborted", "its posting is rolled back")
    confirm_soon(lambda: market.is_settled(first.port), "the other worker settles the day")
    confirm(market.run_log(first.port).count(("post", "done")) == 1, "it was posted once")
    confirm_soon(
        lambda: first.metrics() == second.metrics() and first.sees("worker", working=1),
        "both web servers give the same metrics",
    )


def _worker_with_the_run(*hosts: Host) -> psutil.Process:
    live = hosts[0].installation
    (session,) = live.sessions_at(Lock.RUN)
    port = live.value("SELECT client_port FROM pg_stat_activity WHERE pid = %s", session)

    def find() -> psutil.Process | None:
        for worker in (host.services["worker"] for host in hosts):
            for child in worker.children():
                if any(each.laddr.port == port for each in child.net_connections("tcp")):
                    return worker
        return None

    return wait_for("the worker that has the run", find)


def _confirm_logs(*hosts: Host) -> None:
    settings = hosts[0].installation.settings
    logs = [log for host in hosts for log in host.folder.glob("*.log") if log.stem != "backup"]
    text = "".join(log.read_text() for log in logs)
    lines = text.splitlines()
    confirm(all(line.startswith("{") for line in lines), f"all {len(lines):,} log lines are JSON")
    hidden = [str(urlsplit(settings[name]).password) for name in ("DATABASE_URL", "REDIS_URL")]
    hidden += [settings["SECRET_KEY"], settings["NOVATE_METRICS_TOKEN"]]
    confirm(not any(secret in text for secret in hidden), "no password, key or token is in them")


def _restore(file: Path, live: Installation, market: Market, folder: Path) -> None:
    heading("Restore the backup into a second PostgreSQL")
    with external.postgres(folder / "spare") as database_url:
        moved = {"DATABASE_URL": database_url, "NOVATE_REDIS_PREFIX": "spare:"}
        spare = Installation(database_url, live.settings | moved)
        _owner_of(spare, folder / "spare").novate("restore", file)
        _confirm_owns_nothing(spare, market)
        market.confirm_same_reports(spare, live)
    heading("And into a home with embedded servers")
    with closing(DrillHome(folder / "embedded")) as home:
        home.novate("restore", file)
        confirm(home.novate("audit").startswith("Audit clean: 1 "), "the audit is clean")
