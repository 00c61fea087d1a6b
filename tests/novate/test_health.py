from core import heartbeats


def test_names_what_is_not_ready_without_a_login(client, db, redis):
    heartbeats.send("beat")
    response = client.get("/healthz")
    assert response.status_code == 503
    assert response.json() == {"ready": False, "not_ready": ["worker", "matcher"]}


def test_ready_once_every_heartbeat_is_there(client, db, redis):
    heartbeats.send("beat")
    heartbeats.send("worker")
    heartbeats.send("matcher")
    assert client.get("/healthz").status_code == 200


def test_a_real_worker_beat_and_matcher_make_it_ready_in_a_browser(attached, live_server, page):
    assert page.goto(f"{live_server.url}/healthz").status == 503
    attached.worker()
    attached.beat()
    attached.matcher()
    assert page.goto(f"{live_server.url}/healthz").status == 200
