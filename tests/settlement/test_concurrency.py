"""Real processes against one database. A lock on a table stops one at a chosen point."""

from contextlib import closing, contextmanager
from datetime import date, datetime

import pytest
from django.db import connection, connections

from accounts.models import Posting
from clearing.models import Position, Trade
from contracts.days import settled_through
from contracts.models import SettlementPrice
from core.clock import DUBAI
from core.locks import Lock, is_held
from core.models import AuditEntry
from novate.celery import app
from novate.embedded.redis import Redis
from novate.home import Home
from novate.servers import broker_url
from settlement.models import Obligation, RunEvent
from settlement.schedule import Status, due_through, run_status
from settlement.tasks import settle_day
from tests.processes import PATIENCE_SECONDS, wait_until

DAY, GOLD = "2016-07-11", "DG-20160727"


@pytest.fixture
def book(live_house):
    trade = live_house.trade_row(f"{DAY} 10:00", GOLD, 1, 1300)
    live_house.load("trades", trade, now=datetime(2016, 7, 11, 10, tzinfo=DUBAI))
    live_house.price(DAY, GOLD, 1301)
    return live_house


@contextmanager
def stopping_writes_to(model):
    with closing(connections.create_connection("default")) as other, other.cursor() as cursor:
        cursor.execute(f"BEGIN; LOCK TABLE {model._meta.db_table} IN SHARE MODE")
        yield


def wait_until_blocked(processes):
    def blocked():
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT count(*) FROM pg_stat_activity "
                "WHERE datname = current_database() AND wait_event_type = 'Lock'"
            )
            return cursor.fetchone()[0]

    wait_until(lambda: blocked() == processes)


def cut_off_the_blocked():
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
            "WHERE datname = current_database() AND wait_event_type = 'Lock'"
        )
        return cursor.fetchall()


def finished(process):
    output, errors = process.communicate(timeout=PATIENCE_SECONDS)
    return process.returncode, output, errors


def assert_posted_once(book, net=("31.48", "-32.52")):
    assert tuple(book.report("obligations", DAY, "net_usd")) == net
    assert RunEvent.objects.filter(day=DAY, step="post", state="done").count() == 1
    assert not RunEvent.objects.filter(state="failed").exists()
    assert book.command("audit").startswith("Audit clean")


def test_two_commands_at_once_post_the_day_once(book, attached):
    with stopping_writes_to(Obligation):
        commands = [attached.popen("settle", DAY) for _ in range(2)]
        wait_until_blocked(2)
        assert run_status() is Status.RUNNING
    results = sorted(finished(command)[:2] for command in commands)
    assert results == [(0, ""), (0, f"{DAY} settled\n")]
    assert_posted_once(book)


def test_a_job_delivered_to_two_workers_posts_the_day_once(book, attached):
    workers = [attached.worker(env={"NOVATE_LOG_LEVEL": "info"}) for _ in range(2)]
    with stopping_writes_to(Obligation):
        for _ in workers:
            settle_day.apply_async((DAY, "test"), task_id="one job")
        wait_until_blocked(2)
    wait_until(lambda: all("succeeded" in worker.output for worker in workers))
    assert_posted_once(book)


def test_a_worker_that_loses_redis_in_mid_run_settles_and_takes_the_next_job(book, attached):
    (server := Redis(Home(attached.path))).start()
    settings = {"REDIS_URL": server.url, "NOVATE_LOG_LEVEL": "info"}
    worker = attached.background("worker", "--processes=1", env=settings)

    def send():
        with app.connection_for_write(broker_url(server.url)) as broker:
            settle_day.apply_async((DAY, "test"), connection=broker)

    with stopping_writes_to(Obligation):
        send()
        wait_until_blocked(1)
        server.stop()
        worker.wait_until(lambda: "Cannot connect" in worker.output or "critical" in worker.output)
        server.start()
    send()
    worker.wait_until(lambda: worker.output.count("succeeded") == 2)
    assert_posted_once(book)


@pytest.mark.parametrize("is_killed", [True, False], ids=["killed", "cut off"])
def test_a_run_ended_while_posting_leaves_nothing_and_is_taken_up_again(book, attached, is_killed):
    with stopping_writes_to(Posting):
        run = attached.popen("settle", DAY)
        wait_until_blocked(1)
        run.kill() if is_killed else cut_off_the_blocked()
        run.wait()
    wait_until(lambda: not is_held(Lock.RUN))
    assert not any(m.objects.exists() for m in (Position, SettlementPrice, Obligation, Posting))
    assert run_status() is Status.INTERRUPTED
    assert due_through(datetime(2016, 7, 12, tzinfo=DUBAI)) == date(2016, 7, 11)
    book.settle(DAY)
    assert_posted_once(book)


def test_a_trade_that_arrives_once_the_run_has_begun_is_refused(book, attached):
    late = book.file("trades", book.trade_row(f"{DAY} 11:00", GOLD, 1, 1300))
    with stopping_writes_to(Obligation):
        run = attached.popen("settle", DAY)
        wait_until_blocked(1)
        load = attached.popen("load", "trades", late)
        wait_until_blocked(2)
    assert finished(run)[0] == 0
    status, _, errors = finished(load)
    assert (status, Trade.objects.count()) == (1, 1)
    assert f"line 2, column executed_at: {DAY} is a settled day" in errors
    assert_posted_once(book)


def test_a_trade_that_is_being_stored_as_the_run_begins_is_in_it(book, attached):
    late = book.file("trades", book.trade_row(f"{DAY} 11:00", GOLD, 1, 1300))
    with stopping_writes_to(AuditEntry):
        load = attached.popen("load", "trades", late)
        wait_until_blocked(1)
        run = attached.popen("settle", DAY)
        wait_until_blocked(2)
    assert (finished(load)[0], finished(run)[0]) == (0, 0)
    assert_posted_once(book, net=("62.96", "-65.04"))


def test_beat_starts_the_run_and_it_goes_on_until_a_price_is_missing(book, attached):
    book.price("2016-07-12", GOLD, 1302)
    attached.beat()
    attached.worker().wait_until(RunEvent.objects.filter(state="waiting").exists)
    assert settled_through() == date(2016, 7, 12)
    assert set(RunEvent.objects.values_list("actor", flat=True)) == {"scheduler"}
    assert_posted_once(book)
