"""The job that audits each posted day, and the alert that staff see."""

from contextlib import closing

import pytest
from django.db import connection
from kombu.exceptions import OperationalError

from approvals.models import Notification
from contracts.days import settled_through
from core import clock
from core.locks import LOCK_SPACE, Lock, holding
from novate.celery import app
from novate.operations.readings import of_the_audit
from settlement import tasks
from settlement.models import Audit
from settlement.tasks import audit_posted_days, settle_day
from tests.clients import Api
from tests.settlement.test_audit import tamper
from tests.settlement.test_seals import execute
from tests.web.book import DAY, FIRST_DAY, GOLD
from tests.web.reading import find, text

ALERT = "//*[@id='audit-alert']"


def gauges():
    return [reading.value for reading in of_the_audit(clock.now())]


def told(user):
    return list(Notification.objects.filter(user=user).order_by("id").values_list("text", "path"))


@pytest.fixture
def auditor(book, client):
    client.force_login(user := book.user("AUDITOR"))
    return user


def test_the_run_sends_the_job_and_posts_even_if_it_cannot(house, monkeypatch):
    def unreachable():
        sent.append(settled_through())
        raise OperationalError

    sent = []
    monkeypatch.setattr(tasks.audit_posted_days, "delay", unreachable)
    house.trade(f"{FIRST_DAY} 10:00", GOLD, 2, 1300)
    for _ in range(2):
        settle_day(FIRST_DAY, "test")
    assert list(map(str, sent)) == [FIRST_DAY]
    assert audit_posted_days.name in [each["task"] for each in app.conf.beat_schedule.values()]


def test_it_audits_once_and_gives_way_to_a_run_and_to_another_audit(auditor, client):
    with holding(Lock.RUN):
        audit_posted_days()
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", [LOCK_SPACE, Lock.AUDIT.value])
        audit_posted_days()
        cursor.execute("SELECT pg_advisory_unlock_all()")
    assert gauges() == [0, 2]
    assert "It is not audited yet" in text(client.get("/run/"))

    audit_posted_days()
    audit_posted_days()
    audit = Audit.objects.get()
    assert (audit.is_clean, str(audit.through), gauges(), told(auditor)) == (True, DAY, [0, 0], [])
    for page in ("/run/", f"/runs/{FIRST_DAY}/"):
        assert "It was audited clean at" in text(client.get(page))


def test_a_difference_alerts_staff_until_an_audit_is_clean(book, auditor, client):
    member, api = book.user("SA", "3001"), Api(auditor)
    change = f"sca_fee_cents = sca_fee_cents {{}} 1 WHERE day = '{DAY}' AND variation_ticks = 260"
    tamper("clearing_position", change.format("+"))
    audit_posted_days()
    audit_posted_days()
    failed = Audit.objects.get()
    book.failure("audit")  # The same again, which tells nobody twice.
    count, path = failed.difference_count, f"/audits/{failed.pk}/"
    assert told(auditor) == [(f"The audit of the whole book found {count} difference(s).", path)]
    assert (told(member), gauges()) == ([], [count, 2])
    assert all(find(client.get(page), ALERT) for page in ("/", "/run/", "/audits/"))
    difference = f"{DAY}: 1001/H1 {GOLD}: sca fee is 13 cents, but 4 lots at 0.03 are due"
    assert difference in text(client.get(path))
    standing = api.get("run/").json()["failed_audit"]
    assert difference in api.get(f"audits/{standing}/").json()["differences"]

    tamper("clearing_position", change.format("-"))
    book.command("audit", "--since-last")
    assert told(auditor)[1][0] == "The audit of the whole book is clean, which ends its alert."
    assert (gauges(), find(client.get("/"), ALERT)) == ([0, 0], [])
    listed = api.get("audits/").json()["results"]
    assert [each["is_clean"] for each in listed] == [True, False, False]


def test_an_audit_that_breaks_is_an_alert_too(auditor):
    execute("SET CONSTRAINTS ALL IMMEDIATE")
    execute("ALTER TABLE settlement_openinterest RENAME TO gone")
    audit_posted_days()
    assert Audit.objects.get().differences[0].startswith("the audit could not finish: Programming")
    assert len(told(auditor)) == 1
