"""Faults in the nightly run. Staff start it once, and nobody helps it after that."""

import json
from contextlib import AbstractContextManager
from typing import Any
from uuid import uuid4

from core.locks import Lock
from drills.checks import confirm, confirm_soon, heading, wait_for
from drills.home import PREFIX, DrillHome
from drills.installation import Installation, Stall
from drills.market import Market
from drills.processes import kill, paused

QUEUE = f"{PREFIX}celery"
JOB = b"settlement.tasks.settle_day"


def mid_run(installation: Installation) -> AbstractContextManager[Stall]:
    """The run stops here with the day's prices and positions written, and its cash not."""
    return installation.stalling("settlement_obligation", Lock.RUN)


def inflict(home: DrillHome, market: Market) -> None:
    market.close(home.port)
    with mid_run(home) as stall:
        job = _lose_the_job(home, market)
        _kill_celery(home, market, stall)
        heading("kill -9 PostgreSQL in mid-run")
        stall.catch()
        _confirm_posting(home, market, attempt=2)
        # Beat waits, or the third attempt could be over before the table is locked again.
        with paused(home.child("beat")):
            kill(home.server_process(home.postgres))
            confirm_soon(home.is_database_up, "`up` has started PostgreSQL again")
            _confirm_nothing_posted(home, market)
            _deliver_twice(home, market, job)
    confirm_soon(home.is_healthy, "/healthz answers 200")


def _lose_the_job(home: DrillHome, market: Market) -> dict[str, Any]:
    heading("Empty Redis, with the run's job in the queue")
    redis = home.redis_client
    with paused(home.child("worker")), paused(home.child("beat")):
        wait_for(
            "the worker's last read of the queue to end",
            lambda: (
                not [c for c in redis.client_list() if c["cmd"] == "brpop" and "b" in c["flags"]]
            ),
        )
        market.start_run(home.port)
        queued, _ = redis.pipeline().lrange(QUEUE, 0, -1).flushall().execute()
    jobs = [json.loads(job) for job in queued if JOB in job]
    confirm(jobs and not market.run_log(home.port), "the job is gone, and no run had begun")
    confirm_soon(lambda: market.run_log(home.port), "beat starts the run that staff asked for")
    return jobs[0]


def _kill_celery(home: DrillHome, market: Market, stall: Stall) -> None:
    heading("kill -9 the Celery worker in mid-run")
    posting, victim = stall.catch(), home.child("worker")
    _confirm_posting(home, market, attempt=1)
    with paused(home.child("beat")):
        kill(victim)
        confirm_soon(lambda: home.outcome_of(posting) == "aborted", "its posting is rolled back")
        _confirm_nothing_posted(home, market)
    home.confirm_replaced(victim, "worker")


def _deliver_twice(home: DrillHome, market: Market, job: dict[str, Any]) -> None:
    heading("Deliver the run's job twice at once, and again when the day is settled")
    with mid_run(home) as stall:
        _deliver(home, job)
        _deliver(home, job)
        stall.catch()
        _confirm_posting(home, market, attempt=3)
        confirm_soon(
            lambda: home.sessions_at(Lock.RUN, holding=False), "the other copy waits for its lock"
        )
    confirm_soon(lambda: _times_done(home, job) == 2, "both copies end")
    confirm(market.is_settled(home.port), "the day is settled")
    _deliver(home, job)
    confirm_soon(lambda: _times_done(home, job) == 3, "the late copy ends")
    posted = "SELECT count(*) FROM settlement_runevent WHERE step = 'post' AND state = 'done'"
    confirm(home.value(posted) == 1, "one day was posted, once")


def _deliver(home: DrillHome, job: dict[str, Any]) -> None:
    """The same job with the same id. Only the tag of the delivery differs."""
    job["properties"]["delivery_tag"] = str(uuid4())
    home.redis_client.lpush(QUEUE, json.dumps(job))


def _times_done(home: DrillHome, job: dict[str, Any]) -> int:
    return home.log.read_text().count(f"[{job['headers']['id']}] succeeded")


def _confirm_posting(home: DrillHome, market: Market, *, attempt: int) -> None:
    log = market.run_log(home.port)
    confirm(
        log[-1] == ("post", "started") and log.count(log[-1]) == attempt,
        f"attempt {attempt} is half way through posting the day",
    )


def _confirm_nothing_posted(home: DrillHome, market: Market) -> None:
    tables = ("clearing_position", "contracts_settlementprice", "settlement_obligation")
    is_empty = not any(home.rows(f"SELECT FROM {table}") for table in tables)
    confirm(is_empty, "no price, position or obligation is left behind")
    confirm_soon(
        lambda: market.as_staff(home.port, "run/")["status"] == "interrupted",
        "staff see the run as interrupted",
    )
