"""Counts locks and CPU time with ten years of settled days behind the demo, beside one year."""

import argparse
import io
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from statistics import median

import psycopg
from django.core.management import call_command
from django.db import connection, transaction

from benchmarks.harness import Database, say, scratch_home
from benchmarks.pages import USERS, Site, Timing
from benchmarks.walking import pages_offered

DAYS_A_YEAR = 252
READERS = 60
_LOCKS = "SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid()"
_OPEN_POSITIONS = "SELECT count(*), sum(abs(net)) FROM clearing_openposition"
# Nothing is held overnight, and the two entries cancel, so that the audit stays clean.
_A_DAY = """
    INSERT INTO contracts_businessday
        (date, opened_at, has_movements, closed_at, settled_at, value_date, is_opening)
    VALUES (%(day)s, %(day)s, false, %(day)s, %(day)s, %(day)s::date + 1, false);
    SELECT novate_start_positions(%(day)s);
    SELECT novate_attach_positions(%(day)s);
    INSERT INTO core_auditentry (at, actor, action, subject, subject_key)
    SELECT %(day)s, 'benchmark', 'history made', n, '' FROM generate_series(1, 20) n;
    WITH entry AS (
        INSERT INTO accounts_journalentry (key, kind, day, value_date, booked_on, cause, link)
        SELECT concat(%(day)s, ' ', n), 'variation', %(day)s, %(day)s, %(day)s, '', ''
        FROM generate_series(1, 2) n RETURNING id)
    INSERT INTO accounts_posting (entry_id, account_id, amount_usd)
    SELECT entry.id, account.id, (entry.id %% 2 * 2 - 1) * (account.place %% 2 * 2 - 1)
    FROM entry, (SELECT id, row_number() OVER (ORDER BY id) AS place FROM accounts_ledgeraccount
                 WHERE clearing_member_id IS NOT NULL AND purpose = '' ORDER BY id LIMIT 6) account
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10)
    parser.add_argument("--runs", type=int, default=5, help="the fastest is reported")
    parser.add_argument("--audit", action="store_true", help="time that too, which is slow")
    parser.add_argument(
        "--external", action="store_true", help="also restore into the system's PostgreSQL"
    )
    options = parser.parse_args()
    with scratch_home() as (folder, long):
        short = _build(long, options.years)
        sites = Site(short), Site(long)
        extra_locks = _compare(sites, options.runs)
        if options.external:
            _restore_elsewhere(folder, long)
        if options.audit:
            for site, name in zip(sites, ("1 year", f"{options.years} years"), strict=True):
                site.use()
                _audit(name)
    if extra_locks:
        sys.exit(f"{extra_locks} reader(s) take more locks with the longer history.")


def _build(database: Database, years: int) -> Database:
    """Returns a copy that has only one year."""
    from core import clock
    from novate.demo import prepare_demo

    say("Making the demo, and the years before it")
    prepare_demo(now=clock.now())
    _reach_back(database, DAYS_A_YEAR)
    short = database.copy_as("one_year")
    _reach_back(database, DAYS_A_YEAR * years)
    return short


def _reach_back(database: Database, days: int) -> None:
    from core import clock
    from settlement.chain.services import link_the_waiting

    with database.connect() as session:
        session.execute("SET synchronous_commit = off")
        ((day, settled),) = session.execute(
            "SELECT min(date), count(settled_at) FROM contracts_businessday"
        )
        for _ in range(days - settled):
            day -= timedelta(days=3 if day.weekday() == 0 else 1)
            session.execute(_A_DAY, {"day": day})
    link_the_waiting(now=clock.now())
    database.vacuum()


def _compare(sites: tuple[Site, Site], runs: int) -> int:
    """Prints a line for each reader, and returns how many take more locks."""
    for site in sites:
        site.log_in("staff", *USERS["staff"][:2])
    print(f"{'':44}{'ms':>9}{'ms':>9}{'ratio':>8}{'locks':>12}")
    ratios, extra_locks = [], 0
    for name, read in _readers(sites[1]).items():
        tries = [[_measure(site, read) for site in sites] for _ in range(runs + 1)]
        (short, few), (long, many) = (min(each) for each in zip(*tries[1:], strict=True))
        ratios.append(long / short)
        # The planner may choose other indexes, but a partition is one of thousands.
        extra_locks += many > few + 20
        print(f"{name:44}{short:9.1f}{long:9.1f}{long / short:7.2f}x{few:6}{many:6}", flush=True)
    print(f"{len(ratios)} readers: median {median(ratios):.2f}x, worst {max(ratios):.2f}x")
    return extra_locks


def _readers(site: Site) -> dict[str, Callable[[Site], object]]:
    from contracts.days import current_day, settled_through
    from core import clock
    from margin.live.follower import Follower
    from settlement.reports import REPORTS

    def follow(_: Site) -> None:
        Follower(now=clock.now()).catch_up(clock.now())

    def settle(_: Site) -> None:
        quiet = io.StringIO()
        reasons = ("--close-early=A benchmark", "--confirm=A benchmark")
        call_command("settle", str(current_day()), *reasons, stdout=quiet, stderr=quiet)

    def report(name: str, day: date, _: Site) -> None:
        list(REPORTS[name](day).rows)

    def fetch(path: str, site: Site) -> None:
        site.fetch(path, Timing())

    site.use()
    day = settled_through() or date.min
    paths = [*pages_offered(site.client), f"/statements/3001/{day}/"]
    return {
        "open positions": lambda _: _value(_OPEN_POSITIONS),
        "the risk worker's first look": follow,
        "the nightly run": settle,
        **{f"report {name}": partial(report, name, day) for name in REPORTS},
        **{path: partial(fetch, path) for path in paths},
    }


def _measure(site: Site, read: Callable[[Site], object]) -> tuple[float, int]:
    """In a transaction, which keeps the locks for counting, and is then rolled back."""
    site.use()
    with transaction.atomic():
        started = _cpu_seconds()
        read(site)
        milliseconds = (_cpu_seconds() - started) * 1000
        locks = _value(_LOCKS)
        transaction.set_rollback(True)
    return milliseconds, locks


def _audit(name: str) -> None:
    from settlement.audit import find_differences
    from settlement.chain.checking import find_breaks

    locks: list[int] = []
    started = _cpu_seconds()
    found = find_differences(lambda *_: locks.append(_value(_LOCKS))) + find_breaks()
    seconds = _cpu_seconds() - started
    each = f"{seconds / len(locks) * 1000:.0f} ms a day"
    print(f"audit of {name}: {seconds:.0f} s, {each}, {max(locks)} locks, {found or 'clean'}")


def _restore_elsewhere(folder: Path, database: Database) -> None:
    from drills import external
    from drills.installation import Installation

    file = folder / "backup"
    print(f"backup: {database.novate('backup', file).seconds:.0f} s", flush=True)
    with external.postgres(folder / "external") as url:
        owner_url = external.split_roles(folder / "external", url)
        home = {"NOVATE_HOME": str(folder / "home"), "NOVATE_REDIS_PREFIX": "external:"}
        owner, service = (Installation(u, home | {"DATABASE_URL": u}) for u in (owner_url, url))
        limit = service.value("SHOW max_locks_per_transaction")
        print(f"PostgreSQL {service.value('SHOW server_version')}, with {limit} locks a session")
        for who, *command in ((owner, "restore", file), (service, "backup", folder / "again")):
            started = time.perf_counter()
            who.novate(*command)
            print(f"  {command[0]}: {time.perf_counter() - started:.0f} s", flush=True)
        everybody = threading.Barrier(READERS, timeout=300)

        def read(_: int) -> object:
            with psycopg.connect(url) as session:
                answer = session.execute(_OPEN_POSITIONS).fetchone()
                everybody.wait()
                return answer

        with ThreadPoolExecutor(READERS) as pool:
            answers = set(pool.map(read, range(READERS)))
        print(f"  {READERS} readers of open positions at once: {answers}", flush=True)


def _cpu_seconds() -> float:
    """Of this process and its PostgreSQL session, so that a busy machine gives the same ratio."""
    session = Path(f"/proc/{_value('SELECT pg_backend_pid()')}/schedstat")
    return time.process_time() + int(session.read_text().split()[0]) / 1e9


def _value(query: str) -> int:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0]


if __name__ == "__main__":
    main()
