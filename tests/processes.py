"""Fixtures that run Novate as real processes. Whatever they start ends with the test.

`home` is a new NOVATE_HOME with embedded servers of its own, as an operator would have:

    result = home.run("load", "members", path)     # CompletedProcess, with text output
    process = home.popen("settle", "2016-07-19")   # Popen, with text pipes
    with home.up("--demo") as server:              # ready on entry, Ctrl-C on exit
        server.url, server.output, server.process, server.health()

`migrated_home` is one whose database has its tables already, which saves ten seconds.

`attached` has the same methods, but its processes use the test database and Redis, so they see
what the test has saved through the ORM, and take the tasks that it sends:

    worker = attached.worker()                     # returns once it takes jobs
    attached.beat()
    attached.matcher()
    some_task.delay()
    wait_until(lambda: Run.objects.exists())
    worker.kill(); worker.output                   # kill -9, with its pool

Each takes `env={...}` for one process; `home.env` holds the variables for all of them.

`page` is a Playwright page in Chromium, for use with `live_server` or `home.up()`.
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import quote, urlencode

import pytest
from django.conf import settings
from django.db import connection, connections

from core import heartbeats
from novate.home import Home
from novate.servers import stop_servers

CHECKOUT = Path(__file__).resolve().parent.parent
MANAGE = [sys.executable, CHECKOUT / "manage.py"]
# Only a guard against hanging: no test depends on how long something takes.
PATIENCE_SECONDS = 180
OUR_VARIABLES = ("NOVATE_", "DATABASE_URL", "REDIS_URL", "SECRET_KEY", "DJANGO_")


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "Gave up waiting."
        time.sleep(0.05)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Background:
    """A process whose stdout and stderr collect in `output`."""

    def __init__(self, process, log):
        self.process = process
        self.log = log

    @property
    def output(self):
        return self.log.read_text()

    def wait_until(self, condition):
        """Fails with the output if the process ends first."""
        wait_until(lambda: self.process.poll() is not None or condition())
        assert self.process.poll() is None, self.output

    def kill(self):
        _kill_group(self.process)


class Up(Background):
    def __init__(self, process, log, port):
        super().__init__(process, log)
        self.port = port
        self.url = f"http://127.0.0.1:{port}"

    def health(self):
        """The status and body of /healthz, or (None, None) if nothing answers."""
        try:
            with closing(HTTPConnection("127.0.0.1", self.port, timeout=30)) as client:
                client.request("GET", "/healthz")
                response = client.getresponse()
                return response.status, json.load(response)
        except OSError:
            return None, None


class Installation:
    def __init__(self, path, **env):
        self.path = path
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(OUR_VARIABLES)} | env
        self._processes = []
        self._logs = tempfile.TemporaryDirectory()

    def run(self, *args, **options):
        process = self.popen(*args, **options)
        stdout, stderr = process.communicate(timeout=PATIENCE_SECONDS)
        return subprocess.CompletedProcess(args, process.returncode, stdout, stderr)

    def popen(self, *args, **options):
        return self._spawn([*MANAGE, *args], **options)

    def background(self, *args, env=None):
        return Background(*self._logged([*MANAGE, *args], env))

    @contextmanager
    def up(self, *args, port=None, env=None):
        port = port or free_port()
        server = Up(*self._logged([*MANAGE, "up", "--port", port, *args], env), port)
        try:
            server.wait_until(lambda: "Ctrl-C" in server.output)
            yield server
        finally:
            server.process.send_signal(signal.SIGINT)
            server.process.wait(PATIENCE_SECONDS)

    def close(self):
        for process in self._processes:
            with process:
                if process.poll() is None:
                    _kill_group(process)
        stop_servers(Home(self.path))
        self._logs.cleanup()

    def _spawn(self, command, env=None, **options):
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        process = subprocess.Popen(
            [str(word) for word in command],
            env={**self.env, "NOVATE_HOME": str(self.path), "NOVATE_FIX_PORT": "0", **(env or {})},
            start_new_session=True,
            **{"text": True, **pipes, **options},
        )
        self._processes.append(process)
        return process

    def _logged(self, command, env):
        log = Path(self._logs.name, str(len(self._processes)))
        with log.open("w") as file:
            return self._spawn(command, env, stdout=file, stderr=file, cwd=CHECKOUT), log


class AttachedInstallation(Installation):
    def worker(self, env=None):
        return self._celery("worker", "--processes=1", env=env)

    def beat(self, env=None):
        return self._celery("beat", env=env)

    def matcher(self):
        """Returns once some worker is matching, so a second one may still be starting."""
        started = Background(*self._logged([*MANAGE, "matcher"], None))
        started.wait_until(lambda: heartbeats.is_alive("matcher"))
        return started

    def fix_gateway(self):
        """Returns at once. Its output says which port it listens on, when it does."""
        return Background(*self._logged([*MANAGE, "fix"], None))

    def _celery(self, component, *args, env):
        heartbeats.forget(component)
        started = Background(*self._logged([*MANAGE, component, *args], env))
        started.wait_until(lambda: heartbeats.is_alive(component))
        return started


def _kill_group(process):
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _test_database_url():
    database = connection.settings_dict
    parts = {name.lower(): database[name] for name in ("USER", "PASSWORD", "HOST", "PORT")}
    given = {name: value for name, value in (parts | database["OPTIONS"]).items() if value}
    return f"postgresql:///{database['NAME']}?{urlencode(given, quote_via=quote)}"


@pytest.fixture
def home():
    # Not under tmp_path, whose long name would push the sockets out of every home.
    with (
        tempfile.TemporaryDirectory(prefix="novate ") as folder,
        closing(Installation(Path(folder).resolve() / "home")) as installation,
    ):
        yield installation


@pytest.fixture
def migrated_home(home):
    from tests import migrated  # It imports this module.

    migrated.copy_into(Home(home.path))
    return home


@pytest.fixture
def attached(transactional_db, redis, tmp_path):
    installation = AttachedInstallation(
        tmp_path / "home",
        DATABASE_URL=_test_database_url(),
        REDIS_URL=settings.REDIS_URL,
        NOVATE_REDIS_PREFIX=settings.NOVATE_REDIS_PREFIX,
    )
    with closing(installation):
        yield installation


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("Browser tests need chromium on PATH.")
    from playwright.sync_api import sync_playwright

    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django takes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
        with closing(playwright.chromium.launch(executable_path=chromium, args=flags)) as launched:
            yield launched
        connections.close_all()  # Those opened beside that loop are out of reach once it ends.


@pytest.fixture
def page(browser):
    with closing(browser.new_context()) as context:
        yield context.new_page()
