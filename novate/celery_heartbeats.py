"""The heartbeats of Celery's worker and of beat."""

from typing import Any

from celery import beat, bootsteps

from core.heartbeats import INTERVAL_SECONDS, send


class WorkerHeartbeat(bootsteps.StartStopStep):
    """Beats from the worker's own loop, so only while it is connected and taking jobs."""

    requires = ["celery.worker.consumer.tasks:Tasks"]
    timer: Any = None

    def start(self, consumer: Any) -> None:
        send("worker")
        self.timer = consumer.timer.call_repeatedly(INTERVAL_SECONDS, send, ["worker"])

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()


class BeatScheduler(beat.Scheduler):
    """Keeps no schedule file: what is due is decided from the database."""

    def tick(self, *args: Any, **kwargs: Any) -> float:
        send("beat")
        return min(super().tick(*args, **kwargs), INTERVAL_SECONDS)
