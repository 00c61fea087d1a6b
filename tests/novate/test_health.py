from core import heartbeats
from tests.processes import wait_until


def test_names_what_is_not_ready_without_a_login(client, db, redis):
    heartbeats.send("beat")
    response = client.get("/healthz")
    assert response.status_code == 503
    assert response.json() == {"ready": False, "not_ready": ["worker", "matcher", "risk"]}


def test_ready_once_every_heartbeat_is_there(client, db, redis):
    heartbeats.send("beat")
    heartbeats.send("worker")
    heartbeats.send("matcher")
    heartbeats.send("risk")
    assert client.get("/healthz").status_code == 200


def test_real_workers_and_beat_make_it_ready_in_a_browser(attached, live_server, page):
    assert page.goto(f"{live_server.url}/healthz").status == 503
    attached.worker()
    attached.beat()
    attached.matcher()
    attached.popen("risk_worker")
    wait_until(lambda: heartbeats.is_alive("risk"))
    assert page.goto(f"{live_server.url}/healthz").status == 200
