"""What only the real web server shows."""

import json
import os
import signal
import socket
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection, HTTPResponse

from django.contrib.auth.hashers import PBKDF2PasswordHasher
from django.test import Client

from approvals.notifications import notify
from core import clock
from novate.gateway import THREADS
from novate.operations.logs import ID_HEADER
from tests.clients import Api
from tests.fixtures import PASSWORD
from tests.processes import free_port, wait_until

SECURE = {"X-Forwarded-Proto": "https"}
READ = "/api/v1/notifications/read/"


def test_bodies_and_headers_arrive_as_they_were_sent(live_house, attached):
    user, port = live_house.user("RISK"), free_port()
    user.password = PBKDF2PasswordHasher().encode(PASSWORD, "salt", iterations=1)
    user.save()
    for number in range(3):
        notify([user], f"Number {number}", path="/", now=clock.now())
    first = user.notifications.earliest("id").pk
    token = SECURE | {"Authorization": f"Token {Api(user).secret}"}
    as_json = token | {"Content-Type": "application/json"}
    attached.popen("web", f"--port={port}", env={"NOVATE_BEHIND_TLS": "yes"})

    def send(path, body=None, headers=SECURE):
        with closing(HTTPConnection("127.0.0.1", port, timeout=25)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            answer = connection.getresponse()
            return answer.status, answer.read()

    def start(path, headers, rest):
        peer = socket.create_connection(("127.0.0.1", port))
        lines = [f"POST {path} HTTP/1.1", "Host: 127.0.0.1", *map(": ".join, headers.items())]
        peer.sendall("\r\n".join([*lines, "", rest]).encode())
        return peer

    def is_up():
        with suppress(OSError):
            return send("/healthz/web")[0] == 200

    wait_until(is_up)

    # A body in chunks is read, and one that breaks off is not taken for an empty one.
    broken = start(READ, as_json | {"Transfer-Encoding": "chunked"}, "zz\r\n")
    with broken, closing(HTTPResponse(broken)) as answer:
        answer.begin()
        assert answer.status == 400
    assert send(READ, b"{}", as_json | {"Idempotency-Key": "é"})[0] == 400
    chunks = iter([b'{"ids": ', b"[%d]}" % first])
    assert json.loads(send(READ, chunks, as_json)[1]) == {"marked": 1}
    assert json.loads(send(READ, iter([]), as_json)[1]) == {"marked": 2}

    # The client is heard out, so that it sees the answer.
    for path, headers in (("/login/", SECURE), (READ, as_json)):
        assert send(path, b" " * 2**25, headers)[0] == 413
        assert send(path, iter([b" " * 2**20] * 32), headers)[0] == 413

    with ExitStack() as stalled:
        for _ in range(THREADS + 1):
            stalled.enter_context(start("/login/", SECURE | {"Content-Length": "9"}, "a"))
        assert is_up()

    assert send("/login/", headers={"X_Forwarded_Proto": "https"})[0] == 301
    secret = "a" * 32
    form = f"username={user.code}&password={PASSWORD}&csrfmiddlewaretoken={secret}"
    browser = SECURE | {
        "Content-Type": "application/x-www-form-urlencoded",
        "Cookie": f"csrftoken={secret}",
        "Origin": f"https://127.0.0.1:{port}",
    }
    true, false = {"X-Forwarded-For": "192.0.2.1"}, {"X_Forwarded_For": "198.51.100.9"}
    for headers in (true | false, false | true, false):
        assert send("/login/", iter([form.encode()]), browser | headers)[0] == 302
    addresses = [login.address for login in user.logins.order_by("id")]
    assert addresses == ["192.0.2.1", "192.0.2.1", "127.0.0.1"]


def test_polls_go_to_a_process_of_their_own_and_outlast_it(live_house, attached, settings):
    browser, port = Client(), free_port()
    browser.force_login(live_house.user("TU", "1001"))
    headers = {"X-Background": "1", "Cookie": f"sessionid={browser.session.session_key}"}
    env = {"NOVATE_LOG_REQUESTS": "yes", "SECRET_KEY": settings.SECRET_KEY}
    web = attached.background("web", f"--port={port}", env=env)

    def server_of(path):
        """The id of the process that answered."""
        with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
            connection.request("GET", path, headers=headers)
            answer = connection.getresponse()
            assert (answer.status, b"</" in answer.read()) == (200, True)
        (line,) = (each for each in web.output.splitlines() if answer.headers[ID_HEADER] in each)
        return json.loads(line)["process"]

    def is_up():
        with suppress(ConnectionRefusedError):
            return server_of("/trading/")

    own = wait_until(is_up)
    wait_until(lambda: server_of("/trading/live/") != own)
    other = server_of("/trading/live/")
    assert server_of("/trading/") == own
    assert os.getpriority(os.PRIO_PROCESS, other) > os.getpriority(os.PRIO_PROCESS, own)

    os.kill(other, signal.SIGKILL)
    assert server_of("/trading/live/") == own
