import os
import socket
import sys

import pytest
from django.db import connection

from core import heartbeats
from drills.installation import HOST_NAME, ask
from tests.matching.fix.conftest import NO_QUICKFIX
from tests.processes import free_port, wait_until
from tests.web.reading import rows, text

WORKERS = ("worker", "beat", "matcher", "risk")
END_SESSIONS = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = %s"


@pytest.fixture(autouse=True)
def _lasting_heartbeats(monkeypatch):
    """So that none lapses on a slow machine."""
    monkeypatch.setattr(heartbeats, "LIFETIME_SECONDS", 3600)


def test_the_checks_need_no_login_and_name_what_is_not_ready(client, db, redis):
    heartbeats.send("beat")
    heartbeats.send("matcher", is_standby=True)
    response = client.get("/healthz")
    assert response.status_code == 503
    assert response.json() == {"ready": False, "not_ready": ["worker", "matcher", "risk"]}
    expected = {"web": 200, "database": 200, "beat": 200, "matcher": 503, "nothing": 404}
    assert {name: client.get(f"/healthz/{name}").status_code for name in expected} == expected
    for name in WORKERS:
        heartbeats.send(name)
    assert client.get("/healthz").json() == {"ready": True, "not_ready": []}


def test_the_fix_gateway_is_listed_where_it_is_used_and_never_needed(book, ops, redis, monkeypatch):
    pytest.importorskip("quickfix", reason=NO_QUICKFIX)

    def state():
        return {row[0]: row[1] for row in rows(ops.get("/health/"), "components")}.get(
            "FIX gateway"
        )

    for name in WORKERS:
        heartbeats.send(name)
    assert state() == "Not ready"
    assert [ops.get(path).status_code for path in ("/healthz", "/healthz/fix")] == [200, 503]
    monkeypatch.setitem(sys.modules, "quickfix", None)
    assert state() is None
    heartbeats.send("fix")
    assert (state(), ops.get("/healthz/fix").status_code) == ("Ready", 200)


def test_a_process_that_falls_silent_is_dropped_though_another_beats_on(redis, settings):
    long_ago = redis.time()[0] - heartbeats.LIFETIME_SECONDS
    redis.hset(f"{settings.NOVATE_REDIS_PREFIX}heartbeats:matcher", "a:1", f"{long_ago} working")
    heartbeats.send("matcher", is_standby=True)
    assert [process.pid for process in heartbeats.processes("matcher")] == [os.getpid()]
    assert not heartbeats.is_alive("matcher")


def test_staff_see_each_component_and_what_its_absence_means(book, ops, api, redis):
    heartbeats.send("worker")
    listed = {row[0]: row[1:] for row in rows(ops.get("/health/"), "components")}
    assert listed["Celery worker"][:2] == ["Ready", "1 working"]
    assert listed["Matching worker"][0] == "Not ready"
    assert "Orders, amendments and cancels are refused" in text(ops.get("/health/matcher/"))

    worker = ops.get("/health/worker/")
    assert rows(worker, "processes")[0][:3] == [socket.gethostname(), str(os.getpid()), "Working"]
    assert ["The open day's run", "Not started"] in rows(worker, "readings")
    assert ["Age of the live risk figures", "There are none"] in rows(
        ops.get("/health/risk/"), "readings"
    )

    components = api("AUDITOR").get("health/").json()["components"]
    risk = next(each for each in components if each["name"] == "risk")
    assert (risk["is_ready"], risk["readings"][0]["value"]) == (False, None)
    assert {ops.get(f"/health/{each['name']}/").status_code for each in components} == {200}


def test_a_web_server_that_has_lost_its_database_says_so(attached):
    port = free_port()
    env = {"ALLOWED_HOSTS": HOST_NAME, "NOVATE_METRICS_TOKEN": "secret"}
    web = attached.popen("web", "--port", port, env=env)
    wait_until(lambda: web.poll() is not None or ask(port, "/healthz/web").status == 200)
    name = connection.settings_dict["NAME"]
    with connection._nodb_cursor() as admin:
        admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        try:
            connection.close()
            admin.execute(END_SESSIONS, [name])
            assert ask(port, "/healthz/web").json == {"ready": False, "not_ready": ["web"]}
            refused = ask(port, "/api/v1/me/", authorization="Token any")
            assert (refused.status, refused.json["code"]) == (503, "database_down")
            metrics = ask(port, "/metrics", authorization="Bearer secret").text
            assert 'novate_ready{component="database"} 0.0' in metrics
            assert "novate_queued_jobs 0.0" in metrics
        finally:
            admin.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert ask(port, "/healthz/web").status == 200
