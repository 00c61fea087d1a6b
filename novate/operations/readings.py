"""What is measured. All of it is read from PostgreSQL and Redis, so every web server agrees."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any

from django.db import connection
from django.db.models import Max

from contracts.days import current_day, settled_through
from contracts.models import BusinessDay, RbiRate
from core.clock import dubai_moment
from core.redis import redis_client, redis_key
from margin.live.figures import published
from margin.parameters import latest_spots
from matching import wire
from novate.celery import SENT_AT, app
from settlement.audit.reading import last_clean, standing_failure
from settlement.models import RunEvent
from settlement.schedule import Status, run_status


@dataclass(frozen=True)
class Gauge:
    """The end of its name is its unit. With a `label` it has a reading for each subject."""

    name: str
    title: str
    label: str = ""


@dataclass(frozen=True)
class Reading:
    gauge: Gauge
    value: float
    subject: str = ""


Readings = Iterator[Reading]

QUEUED_JOBS = Gauge("novate_queued_jobs", "Jobs waiting for a worker")
JOB_LAG = Gauge("novate_job_lag_seconds", "Wait of the oldest job")
QUEUED_ORDERS = Gauge("novate_queued_orders", "Order requests not yet answered")
ORDER_LAG = Gauge("novate_order_lag_seconds", "Wait of the oldest order request")
RUN_STATUS = Gauge("novate_run_status", "The open day's run", "status")
RUN_DURATION = Gauge("novate_run_duration_seconds", "Duration of the last run that settled a day")
RUN_ELAPSED = Gauge("novate_run_elapsed_seconds", "Time so far of the run in progress")
RUN_AGE = Gauge("novate_run_age_seconds", "Time since a run last settled a day")
AUDIT_DIFFERENCES = Gauge("novate_audit_differences", "Differences that the audit has found")
UNAUDITED_DAYS = Gauge("novate_unaudited_days", "Settled days that no clean audit has seen")
SPOT_AGE = Gauge("novate_spot_rate_age_seconds", "Age of the latest spot rate", "currency")
RBI_AGE = Gauge("novate_rbi_rate_age_seconds", "Age of the latest RBI rate", "currency")
RISK_AGE = Gauge("novate_risk_figures_age_seconds", "Age of the live risk figures")
DATABASE_SIZE = Gauge("novate_database_bytes", "Size of the database")
CONNECTIONS = Gauge("novate_database_connections", "Connections to the database")
REDIS_MEMORY = Gauge("novate_redis_memory_bytes", "Memory that Redis uses")

_GOING_ON = (RunEvent.State.STARTED, RunEvent.State.DONE)


def of_jobs(now: datetime) -> Readings:
    queue = redis_key(app.conf.task_default_queue)
    pipeline: Any = redis_client().pipeline()
    count, oldest = pipeline.llen(queue).lindex(queue, -1).execute()
    sent_at = json.loads(oldest)["headers"].get(SENT_AT) if oldest else None
    yield Reading(QUEUED_JOBS, count)
    yield Reading(JOB_LAG, max(now.timestamp() - sent_at, 0) if sent_at else 0)


def of_orders(now: datetime) -> Readings:
    """An entry stays until it is answered, and its id starts with Redis's time of its arrival."""
    pipeline: Any = redis_client().pipeline()
    pipeline.time().xlen(wire.stream()).xrange(wire.stream(), count=1)
    (seconds, microseconds), count, oldest = pipeline.execute()
    redis_now = seconds + microseconds / 10**6
    arrived = int(oldest[0][0].partition(b"-")[0]) / 1000 if oldest else redis_now
    yield Reading(QUEUED_ORDERS, count)
    yield Reading(ORDER_LAG, max(redis_now - arrived, 0))


def of_the_run(now: datetime) -> Readings:
    status = run_status()
    yield from (Reading(RUN_STATUS, int(each is status), each.value) for each in Status)
    closes = RunEvent.objects.filter(step=RunEvent.Step.CLOSE)
    if status is Status.RUNNING:
        last = RunEvent.objects.last()
        # A run's first line is its close, so until then the last line is an earlier run's.
        is_of_this_run = last and last.day == current_day() and last.state in _GOING_ON
        started = closes.last() if is_of_this_run else None
        yield Reading(RUN_ELAPSED, _since(started.at, now) if started else 0)
    day = settled_through()
    # A day whose positions came from a file had no run.
    if day and (started := closes.filter(day=day).last()):
        ended = RunEvent.objects.filter(day=day).latest("id")
        yield Reading(RUN_DURATION, _since(started.at, ended.at))
        yield Reading(RUN_AGE, _since(ended.at, now))


def of_the_audit(now: datetime) -> Readings:
    failure, clean = standing_failure(), last_clean()
    yield Reading(AUDIT_DIFFERENCES, failure.difference_count if failure else 0)
    later = BusinessDay.objects.filter(date__gt=clean.through if clean else date.min)
    yield Reading(UNAUDITED_DAYS, later.exclude(settled_at=None).count())


def of_risk_figures(now: datetime) -> Readings:
    figures = published()
    yield Reading(RISK_AGE, _since(figures.as_of, now) if figures else math.inf)


def of_rates(now: datetime) -> Readings:
    for currency, spot in latest_spots(now).items():
        yield Reading(SPOT_AGE, _since(spot.as_of, now), currency)
    for currency, day in sorted(
        RbiRate.objects.in_force().values_list("currency").annotate(Max("day"))
    ):
        yield Reading(RBI_AGE, _since(dubai_moment(day, time.min), now), currency)


def of_the_database(now: datetime) -> Readings:
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT pg_database_size(datid), numbackends
               FROM pg_stat_database WHERE datname = current_database()"""
        )
        size, connections = cursor.fetchone()
    yield Reading(DATABASE_SIZE, size)
    yield Reading(CONNECTIONS, connections)


def of_redis(now: datetime) -> Readings:
    memory: Any = redis_client().info("memory")
    yield Reading(REDIS_MEMORY, memory["used_memory"])


def _since(moment: datetime, now: datetime) -> float:
    return max((now - moment).total_seconds(), 0)
