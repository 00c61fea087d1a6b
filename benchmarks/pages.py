"""Times each list and home page on a million-trade book, beside the same page on the demo."""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from django.conf import settings
from django.db import connection, connections, transaction
from django.test import Client

from benchmarks import large_book
from benchmarks.book import Size
from benchmarks.harness import MANAGE, Database, say, scratch_home
from benchmarks.walking import pages_offered

TARGET = 3.0
GRANTED_ACCOUNTS = 3
# The roles of each user, and its member in the demo and in the large book. Those are the last
# members, which a page that read from the top would reach last.
USERS = {
    "staff": ("CLEARING MARKET RISK AUDITOR", None, None),
    "CM": ("SA", "3001", "3019"),
    "TM": ("SA", "1001", "1199"),
    "trader": ("TU", "1001", "1199"),
}


@dataclass
class Timing:
    seconds: list[float] = field(default_factory=list)
    queries: int = 0

    @property
    def milliseconds(self) -> float:
        return median(self.seconds) * 1000


class Site:
    """One book, served in this process through all the middleware."""

    def __init__(self, database: Database) -> None:
        self._database, self._redis_prefix = database, f"{database.name}:"
        self._connection = connection.copy()
        self._connection.settings_dict["NAME"] = database.name
        self.client = Client(headers={"Host": "localhost"})

    def use(self) -> None:
        connections["default"] = self._connection
        settings.NOVATE_REDIS_PREFIX = self._redis_prefix

    @contextmanager
    def risk_worker(self) -> Iterator[None]:
        """As under `up`. Without one, each page that shows live risk reads every position."""
        from margin.live.figures import published

        own = {"DATABASE_URL": self._database.url, "NOVATE_REDIS_PREFIX": self._redis_prefix}
        with subprocess.Popen(
            [sys.executable, MANAGE, "risk_worker"], env=os.environ | own
        ) as worker:
            try:
                self.use()
                while not published():
                    if worker.poll() is not None:
                        sys.exit("The risk worker did not start.")
                    time.sleep(0.2)
                yield
            finally:
                worker.terminate()

    def log_in(self, who: str, roles: str, member: str | None) -> None:
        from django.contrib.contenttypes.models import ContentType

        from accounts.models import USE_ACCOUNT, Account, Grant
        from core import clock
        from core.audit_log import Stamp
        from members.models import User
        from members.services import define_user

        self.use()
        ContentType.objects.clear_cache()  # The two books can number theirs differently.
        code, stamp = f"TIMED_{who.upper()}", Stamp("benchmark", clock.now())
        with transaction.atomic():
            define_user(code=code, name=who, member_code=member, roles=roles.split(), stamp=stamp)
        user = User.objects.get(code=code)
        if roles == "TU":
            for account in Account.objects.filter(member=user.member_id).order_by("pk")[
                :GRANTED_ACCOUNTS
            ]:
                Grant.objects.assign_perm(USE_ACCOUNT, user, account)
        self.client.force_login(user)

    def fetch(self, path: str, timing: Timing) -> None:
        def count(execute, *query):  # type: ignore[no-untyped-def]
            timing.queries += 1
            return execute(*query)

        self.use()
        timing.queries = 0
        with connection.execute_wrapper(count):
            started = time.perf_counter()
            response = self.client.get(path)
            timing.seconds.append(time.perf_counter() - started)
        if response.status_code != 200:
            sys.exit(f"{path} answered {response.status_code}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    Size.add_options(parser)
    parser.add_argument("--runs", type=int, default=9, help="the median is reported")
    parser.add_argument("--home", type=Path, help="keep the large book here, or use the one there")
    parser.add_argument("--user", choices=USERS, action="append", help="by default, each")
    parser.add_argument("paths", nargs="*", help="by default, all that each user's menu offers")
    options = parser.parse_args()
    with scratch_home(options.home) as (folder, large):
        if not large_book.is_built():
            large_book.build(folder, large, Size.chosen(options))
        print(large_book.describe())
        sites = _demo_site(large), Site(large)
        with sites[0].risk_worker(), sites[1].risk_worker():
            misses = sum(
                _compare(who, sites, options.paths, options.runs) for who in options.user or USERS
            )
    if misses:
        sys.exit(f"{misses} page(s) missed the target.")
    print(f"Every page is within {TARGET}x, and makes no more queries on the large book.")


def _demo_site(large: Database) -> Site:
    from core import clock
    from novate import database
    from novate.demo import prepare_demo

    say("Making the demo")
    with large.connect() as admin:
        admin.execute("DROP DATABASE IF EXISTS demo (FORCE)")
        admin.execute("CREATE DATABASE demo")
    demo = Database("demo")
    site = Site(demo)
    site.use()
    database.bring_up_to_date()
    prepare_demo(now=clock.now())
    demo.vacuum()
    large.vacuum()
    return site


def _compare(who: str, sites: tuple[Site, Site], paths: list[str], runs: int) -> int:
    """Prints a line for each page, and returns how many miss the target."""
    roles, *members = USERS[who]
    for site, member in zip(sites, members, strict=True):
        site.log_in(who, roles, member)
    sites[0].use()
    print(f"\n{who:34}{'demo, ms':>10}{'large, ms':>11}{'ratio':>8}{'queries':>10}")
    misses = 0
    for path in paths or pages_offered(sites[0].client):
        demo, large = Timing(), Timing()
        for site in sites:
            site.fetch(path, Timing())  # Warms the caches.
        # In turn, so that whatever else the machine does falls on both.
        for _ in range(runs):
            sites[0].fetch(path, demo)
            sites[1].fetch(path, large)
        ratio = large.milliseconds / demo.milliseconds
        is_missed = ratio > TARGET or large.queries > demo.queries
        misses += is_missed
        print(
            f"{path:34}{demo.milliseconds:10.1f}{large.milliseconds:11.1f}{ratio:7.2f}x"
            f"{demo.queries:6}{large.queries:4}{'  OVER' if is_missed else ''}",
            flush=True,
        )
    return misses


if __name__ == "__main__":
    main()
