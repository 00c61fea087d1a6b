"""Faults while orders flow. Most land while the matching worker is half way through a batch."""

import time
from contextlib import AbstractContextManager

from core.locks import Lock
from drills.checks import confirm, confirm_soon, heading
from drills.home import PREFIX, DrillHome
from drills.installation import Stall, ask
from drills.load import Load
from drills.processes import kill, paused


def inflict(home: DrillHome, load: Load) -> None:
    for fault in (_kill_matcher, _kill_risk_worker, _kill_web, _kill_redis, _empty, _kill_postgres):
        fault(home, load)
        load.confirm_flow()


def _mid_batch(home: DrillHome) -> AbstractContextManager[Stall]:
    # The worker gives up on a lock after a second, so only a wait that has just begun will do.
    return home.stalling("clearing_movement", Lock.MATCHER, fresh_seconds=0.3)


def _kill_matcher(home: DrillHome, load: Load) -> None:
    heading("kill -9 the matching worker, with a trade not yet committed")
    victim = home.child("matcher")
    with _mid_batch(home) as stall:
        batch = stall.catch()
        kill(victim)
    confirm_soon(lambda: home.outcome_of(batch) == "aborted", "its batch is rolled back")
    home.confirm_replaced(victim, "matcher")


def _kill_risk_worker(home: DrillHome, load: Load) -> None:
    heading("kill -9 the risk worker")
    victim = home.child("risk_worker")
    confirm(home.sessions_at(Lock.RISK), "it is watching the book")
    with paused(home.up):
        kill(victim)
        confirm_soon(lambda: _are_risk_figures_gone(home), "the metrics show no risk figures")
        load.confirm_flow()
    home.confirm_replaced(victim, "risk_worker")
    confirm_soon(lambda: not _are_risk_figures_gone(home), "they show new ones")


def _are_risk_figures_gone(home: DrillHome) -> bool:
    metrics = ask(home.port, "/metrics", authorization=f"Bearer {home.metrics_token}")
    return "novate_risk_figures_age_seconds +Inf" in metrics.text


def _kill_web(home: DrillHome, load: Load) -> None:
    heading("kill -9 the web server, so that a trade commits and its sender never hears")
    victim, repeats = home.child("web"), load.repeats
    with _mid_batch(home) as stall:
        stall.catch()
        kill(victim)
    home.confirm_replaced(victim, "web")
    confirm_soon(lambda: load.repeats > repeats, "a request sent again gets its first answer")


def _kill_redis(home: DrillHome, load: Load) -> None:
    heading("kill -9 Redis, so that a trade commits and its answer is lost")
    victim, repeats = home.server_process(home.redis), load.repeats
    with paused(home.up):
        with _mid_batch(home) as stall:
            batch = stall.catch()
            kill(victim)
        confirm_soon(lambda: home.outcome_of(batch) == "committed", "the batch commits")
        time.sleep(1)  # For the worker to try to answer.
        confirm(ask(home.port, "/healthz/redis").status == 503, "/healthz/redis answers 503")
    home.confirm_replaced(victim, home.redis)
    confirm_soon(lambda: load.repeats > repeats, "a request sent again gets its first answer")


def _empty(home: DrillHome, load: Load) -> None:
    heading("Empty Redis, with requests in the stream")
    with _mid_batch(home) as stall:
        stall.catch()
        pipeline = home.redis_client.pipeline().xlen(f"{PREFIX}market:commands")
        waiting, _, keys_left = pipeline.flushall().dbsize().execute()
    confirm(waiting and not keys_left, f"{waiting} unanswered request(s) went with every key")
    confirm_soon(home.is_healthy, "/healthz answers 200 again")


def _kill_postgres(home: DrillHome, load: Load) -> None:
    heading("kill -9 PostgreSQL, with a trade not yet committed")
    victim = home.server_process(home.postgres)
    with paused(home.up):
        with _mid_batch(home) as stall:
            stall.catch()
            kill(victim)
        told = ask(home.port, "/api/v1/me/", authorization="Token any")
        confirm(told.status == 503 and "database_down" in told.text, "the API says so, with 503")
        confirm(ask(home.port, "/healthz/database").status == 503, "/healthz/database answers 503")
    home.confirm_replaced(victim, home.postgres)
    confirm("automatic recovery" in home.postgres.log.read_text(), "it recovered from a crash")
