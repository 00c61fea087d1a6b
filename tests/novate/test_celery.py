import subprocess
import sys

from novate.celery import app
from tests.processes import CHECKOUT, free_port, wait_until

SEND_FROM_A_WEB_THREAD = """
import novate.wsgi
from concurrent.futures import ThreadPoolExecutor
from celery import current_app
ThreadPoolExecutor().submit(lambda: current_app.send_task("celery.accumulate")).result()
"""


def test_a_worker_takes_a_job_sent_by_the_tests(attached):
    app.send_task("celery.accumulate", [1, 2])
    worker = attached.worker(env={"NOVATE_LOG_LEVEL": "info"})
    assert wait_until(lambda: "succeeded" in worker.output)


def test_beat_schedules_only_tasks_that_exist():
    app.loader.import_default_modules()
    assert {entry["task"] for entry in app.conf.beat_schedule.values()} <= set(app.tasks)


def test_the_web_process_gives_up_on_a_job_when_redis_is_down(home):
    port = free_port()
    result = subprocess.run(
        [sys.executable, "-c", SEND_FROM_A_WEB_THREAD],
        cwd=CHECKOUT,
        env=home.env | {"REDIS_URL": f"redis://127.0.0.1:{port}/0"},
        capture_output=True,
        text=True,
    )
    assert "OperationalError" in result.stderr
    assert f"127.0.0.1:{port}" in result.stderr
