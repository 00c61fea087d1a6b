import io
import json
import logging

import pytest
from django.test import Client

from novate.operations.logs import JsonFormatter
from settlement.web.run import PastRunPage


@pytest.fixture
def lines(caplog):
    caplog.set_level(logging.INFO, "novate.requests")
    handler = logging.StreamHandler(stream := io.StringIO())
    handler.setFormatter(JsonFormatter())
    logging.root.addHandler(handler)
    yield lambda: [json.loads(line) for line in stream.getvalue().splitlines()]
    logging.root.removeHandler(handler)


def test_a_failure_is_logged_under_the_id_that_the_user_sees(ops, lines, monkeypatch):
    # In pieces, as a traceback quotes this source.
    secrets = {"link": "2016-07-" + "19", "database": "hunter" + "22", "token": "nvt_" + "abcdef"}

    def fail(*args, **kwargs):
        url = f"postgresql://novate:{secrets['database']}@db/novate"
        raise RuntimeError(f"{url} with Token {secrets['token']}")

    monkeypatch.setattr(PastRunPage, "get", fail)
    ops.raise_request_exception = False
    response = ops.get(f"/runs/{secrets['link']}/?q={secrets['token']}")
    failure, request = lines()
    assert failure["request_id"] == request["request_id"] == response["X-Request-ID"]
    assert "postgresql://novate:***@db/novate with Token ***" in failure["exception"]
    assert (request["message"], request["status"]) == ("GET /runs/<day:day>/", 500)
    assert request["user"] == ops.user.code
    assert [name for name, secret in secrets.items() if secret in json.dumps(lines())] == []


def test_a_proxys_id_is_kept_only_if_it_is_plain(db):
    def answer_to(given):
        return Client().get("/login/", headers={"X-Request-ID": given})["X-Request-ID"]

    assert answer_to("edge-7.42") == "edge-7.42"
    assert len(answer_to('two "words"')) == 32


def test_a_bare_token_and_a_row_that_postgresql_quotes_are_hidden(lines):
    logging.getLogger("any").error("nv_%s\nDETAIL: Failing row contains (1, key).", "a" * 48)
    assert lines()[0]["message"] == "***\nDETAIL: Failing row contains ***"


def test_a_jobs_lines_name_it_and_the_request_that_sent_it(live_house, attached, client):
    live_house.trade("2016-07-11 10:00", "DG-20160727", 1, 1300, kind="block")
    client.force_login(live_house.user("CLEARING"))
    client.post("/run/start/", {"day": "2016-07-11"}, headers={"X-Request-ID": "edge-1"})
    worker = attached.worker(env={"NOVATE_LOG_LEVEL": "info"})
    worker.wait_until(lambda: "succeeded" in worker.output)
    worker.process.terminate()
    assert worker.process.wait() == 0
    logged = [json.loads(line) for line in worker.output.splitlines()]
    (line,) = [line for line in logged if "is waiting for" in line["message"]]
    assert (line["service"], line["request_id"]) == ("worker", "edge-1")
    assert line["job"] == "settlement.tasks.settle_day"
