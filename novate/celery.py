"""The Celery app. Importing this module is what lets a process send tasks."""

import logging
import os
import socket
import sys
import time
import warnings
from typing import Any

from celery import Celery, bootsteps, current_task, signals
from celery.exceptions import SecurityWarning
from django.conf import settings

from novate.celery_heartbeats import WorkerHeartbeat
from novate.operations.logs import current_request_id
from novate.servers import broker_url

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "novate.settings")
# Running as root is supported, and messages are JSON, never pickle.
warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)
# A run should carry on while Redis restarts; Celery warns of that choice each time.
warnings.filterwarnings("ignore", r"\s*In Celery 5.1 we introduced an optional breaking change")

RUN_CHECK_SECONDS = 15
EMAIL_SECONDS = 10
FUND_CHECK_SECONDS = 3600
CHAIN_SECONDS = 60
AUDIT_CHECK_SECONDS = 60
# Headers of a job.
SENT_AT, REQUEST_ID = "sent_at", "request_id"
_KEEPALIVE = {
    getattr(socket, name): value
    for name, value in {"TCP_KEEPIDLE": 4, "TCP_KEEPINTVL": 1, "TCP_KEEPCNT": 4}.items()
    if hasattr(socket, name)
}


class App(Celery):
    def send_task(self, *args: Any, **options: Any) -> Any:
        """A job says when it was sent, for the queue's lag, and which request caused it."""
        inherited = current_task.request.get(REQUEST_ID) if current_task else None
        ours = {SENT_AT: time.time(), REQUEST_ID: current_request_id() or inherited}
        options["headers"] = ours | (options.get("headers") or {})
        return super().send_task(*args, **options)


class DropJobsInHand(bootsteps.StartStopStep):
    """A worker that loses Redis cannot put its jobs back. Beat sends again whatever is due."""

    requires = ["celery.worker.consumer.tasks:Tasks"]

    def start(self, consumer: Any) -> None:
        consumer.task_consumer.channel.do_restore = False


app = App("novate")
app.set_default()  # Otherwise each of the web server's threads would get an app with no broker.
app.conf.update(
    broker_url=broker_url(settings.REDIS_URL),
    broker_transport_options={
        "global_keyprefix": settings.NOVATE_REDIS_PREFIX,
        "socket_connect_timeout": 2,
        "socket_timeout": 5,
        # A worker that waits for a job sends nothing, and would never miss a vanished host.
        "socket_keepalive": True,
        "socket_keepalive_options": _KEEPALIVE,
        # Celery crashes if it loses Redis while it holds a job that it must acknowledge there.
        "ack_emulation": False,
        # A page that sends a task fails at once when Redis is down.
        "max_retries": 0,
    },
    task_publish_retry_policy={"max_retries": 1, "interval_start": 0},
    # A worker waits for Redis however long it takes.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    # A job can be delivered or sent again, so every task must be safe to repeat.
    task_acks_late=True,
    task_reject_on_worker_lost=True,
    worker_prefetch_multiplier=1,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    task_ignore_result=True,
    worker_enable_remote_control=False,
    beat_scheduler="novate.celery_heartbeats:BeatScheduler",
    beat_schedule={
        "start the nightly run when it is due": {
            "task": "settlement.tasks.start_due_run",
            "schedule": RUN_CHECK_SECONDS,
            # Checks do not pile up while no worker is free.
            "options": {"expires": RUN_CHECK_SECONDS},
        },
        "audit the days that were posted": {
            "task": "settlement.tasks.audit_posted_days",
            "schedule": AUDIT_CHECK_SECONDS,
            "options": {"expires": AUDIT_CHECK_SECONDS},
        },
        "review a day that has closed": {
            "task": "settlement.tasks.review_closed_day",
            "schedule": RUN_CHECK_SECONDS,
            "options": {"expires": RUN_CHECK_SECONDS},
        },
        "end waits for consent, and carry out the busts that are due": {
            "task": "settlement.busts.tasks.move_busts_on",
            "schedule": RUN_CHECK_SECONDS,
            "options": {"expires": RUN_CHECK_SECONDS},
        },
        "remind the holders of options that expire today": {
            "task": "settlement.exercise.tasks.remind_holders",
            "schedule": RUN_CHECK_SECONDS,
            "options": {"expires": RUN_CHECK_SECONDS},
        },
        "add what was written lately to the chain": {
            "task": "settlement.chain.tasks.extend_chain",
            "schedule": CHAIN_SECONDS,
            "options": {"expires": CHAIN_SECONDS},
        },
        "size the default fund once a month": {
            "task": "defaults.fund.tasks.size_fund_monthly",
            "schedule": FUND_CHECK_SECONDS,
            "options": {"expires": FUND_CHECK_SECONDS},
        },
        "forget old idempotency keys": {"task": "core.tasks.forget_old_attempts", "schedule": 3600},
    },
)
app.steps["consumer"].update([WorkerHeartbeat, DropJobsInHand])
app.autodiscover_tasks()


def run_celery(*arguments: str) -> None:
    # The worker writes straight to standard output as it stops, in words that are not JSON.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    level = settings.NOVATE_LOG_LEVEL
    app.start(["--quiet", "--skip-checks", *arguments, f"--loglevel={level}"])


@signals.setup_logging.connect
def _keep_our_logging(loglevel: int, **_: Any) -> None:
    """Celery leaves the handlers alone only if this has a receiver."""
    logging.getLogger("celery").setLevel(loglevel)
    for handler in logging.getLogger().handlers:
        handler.addFilter(_name_the_job)


def _name_the_job(record: logging.LogRecord) -> bool:
    if current_task:
        job = current_task.request
        facts = {"job": current_task.name, "job_id": job.id, REQUEST_ID: job.get(REQUEST_ID)}
        record.facts = {name: value for name, value in facts.items() if value}
    return True
