"""Hosts vanish under load: the primary database's, the matcher's, and Redis's."""

import shutil
import time
from contextlib import ExitStack
from pathlib import Path

from core.locks import Lock
from drills.checks import confirm, confirm_soon, heading, wait_for
from drills.network import SUBNET, Network, private_network
from drills.services import Service, kept_running
from drills.site import Host, Site
from drills.traffic import Traffic
from novate.embedded import unprivileged

# How soon trading must resume.
TARGET_SECONDS = 20
NUMBERS = {"host1": 2, "host2": 3, "primary": 4, "standby": 5, "redis": 6}


def run(folder: Path, seed: int) -> None:
    heading("Two hosts, a primary with a synchronous standby, and Redis, each in a namespace")
    with private_network() as network:
        hosts = {name: network.add_host(name, number) for name, number in NUMBERS.items()}
        Drill(folder, network, hosts, seed).run()


class Drill:
    def __init__(self, folder: Path, network: Network, hosts: dict[str, Host], seed: int) -> None:
        self._network, self._hosts = network, hosts
        self._site = site = Site(folder, [hosts["host1"], hosts["host2"]], days=1)
        self._traffic, self._alive = Traffic(site, seed), list(site.hosts)
        self._copy = _copy_for_standby(site.data, standby=hosts["standby"])
        primary, standby = hosts["primary"], hosts["standby"]
        source = f"primary_conninfo=host={primary.ip} port={site.database_port} user=admin"
        self._primary = site.postgres(primary, site.data, "-c", "synchronous_standby_names=*")
        self._standby = site.postgres(standby, self._copy, "-c", source)
        self._redis = site.redis(hosts["redis"])
        site.settings["DATABASE_URL"] = site.database_url(primary.ip, standby.ip)
        site.settings["REDIS_URL"] = site.redis_url(hosts["redis"].ip)
        self._times: dict[str, tuple[float, float]] = {}

    def run(self) -> None:
        site, traffic = self._site, self._traffic
        with kept_running([self._primary, self._standby, self._redis]), ExitStack() as spare:
            confirm_soon(self._is_in_step, "the primary commits only with the standby")
            with kept_running(site.services()):
                site.confirm_all_work(self._alive)
                with traffic.flowing():
                    self._lose_primary()
                    self._lose_matcher()
                    spare.enter_context(kept_running([self._lose_redis()]))
                    self._confirm_resumed("Redis's replacement", time.monotonic())
                    self._settle()
                heading("The reckoning")
                traffic.confirm_nothing_lost_or_doubled()
            site.confirm_clean_audit()
            site.live.novate("backup", backup := site.folder / "after.novate")
            confirm(backup.exists(), "a backup finds the new primary")
            self._standby.stop()
        heading("The time until trading resumed")
        for event, (api, fix) in self._times.items():
            print(f"  {api:4.1f} s by API and {fix:4.1f} s by FIX, after {event}")
        worst = max(map(max, self._times.values()))
        confirm(worst <= TARGET_SECONDS, f"each is within {TARGET_SECONDS} s")

    def _is_in_step(self) -> bool:
        live, query = self._site.live, "SELECT sync_state FROM pg_stat_replication"
        return live.is_database_up() and live.rows(query) == [("sync",)]

    def _lose_primary(self) -> None:
        heading("The primary's host vanishes, and the standby is promoted at once")
        with self._traffic.rushing():
            time.sleep(3)
            self._network.unplug(self._hosts["primary"])
        self._primary.end()
        self._site.watch(self._copy)
        confirm(self._site.live.value("SELECT pg_promote()"), "the standby is the primary")
        self._confirm_resumed("the standby's promotion", time.monotonic())

    def _lose_matcher(self) -> None:
        heading("The matcher's host vanishes, with its locks held and a trade not yet committed")
        live = self._site.live
        host = wait_for("a matcher", lambda: self._site.leader("matcher"))
        with (
            self._traffic.rushing(),
            live.stalling("clearing_movement", Lock.MATCHER, fresh_seconds=0.3) as stall,
        ):
            batch = stall.catch()
            self._network.unplug(host)
        start = time.monotonic()
        for service in host.services.values():
            service.end()
        self._alive.remove(host)
        self._confirm_resumed("the loss of the matcher's host", start)
        confirm(live.outcome_of(batch) == "aborted", "its batch was rolled back")

    def _lose_redis(self) -> Service:
        heading("Redis's host vanishes, and an empty one takes its address")
        with self._traffic.rushing():
            time.sleep(1)
            self._network.unplug(self._hosts["redis"])
        self._redis.end()
        time.sleep(5)
        return self._site.redis(self._network.add_host("spare", NUMBERS["redis"]))

    def _confirm_resumed(self, event: str, start: float) -> None:
        api, fix = (moment - start for moment in self._traffic.resumed_at())
        self._times[event] = api, fix
        confirm(True, f"orders are accepted again: after {api:.1f} s by API, {fix:.1f} s by FIX")
        self._site.confirm_all_work(self._alive)

    def _settle(self) -> None:
        heading("The Celery worker that has been through it all settles the day")
        with self._traffic.settling() as day:
            confirm(True, "staff have started the run")
        self._traffic.resumed_at()
        confirm(True, f"{day} is settled, and the next day trades")


def _copy_for_standby(data: Path, *, standby: Host) -> Path:
    """Of a server that is stopped."""
    with (data / "pg_hba.conf").open("a") as rules:
        rules.write(f"host replication admin {standby.ip}/32 trust\n")
        rules.write(f"host novate all {SUBNET}.0/24 scram-sha-256\n")
    shutil.copytree(data, copy := data.with_name("standby"))
    (copy / "standby.signal").touch()
    unprivileged.hand_over(copy)
    return copy
