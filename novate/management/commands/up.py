import signal
import time
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from os import getpid
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.db import connection
from redis import RedisError

from core import clock
from core.commands import NovateCommand
from core.redis import redis_client
from core.refusals import Refusal
from matching import fix
from novate import database
from novate.address import Address, add_address_options
from novate.children import children
from novate.embedded.server import Server
from novate.home import Home
from novate.servers import embedded_servers
from novate.supervisor import Supervisor

if TYPE_CHECKING:
    from novate.demo import Login

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
TICK_SECONDS = 0.2
# A child that fails this often before the first success is not going to start.
MOST_FAILED_STARTS = 3


class Command(NovateCommand):
    help = "Run the web server and every worker in the foreground, until Ctrl-C."
    # It starts the servers itself, once it knows that it can run.
    needs_database = False
    is_service = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="fill an empty home with a demo")
        add_address_options(parser)

    def handle(self, *, demo: bool, host: str, port: int, **options: Any) -> None:
        home = settings.NOVATE_HOME
        address = Address.resolve(host, port)
        home.check_is_ours()
        if home.up_lock.is_held():
            raise _already_up(home)
        address.check_free()
        _interrupt_on_stop_signals()
        with suppress(KeyboardInterrupt), _only_up(home), _running(embedded_servers(home)) as ours:
            logins = self.prepare(demo=demo)
            address.check_free()  # Preparing can take a while.
            self.serve(Supervisor(children(address), ours), address, logins)
        self.say("Stopped.")

    def prepare(self, *, demo: bool) -> Sequence["Login"]:
        from contracts.days import open_today

        _check_redis()
        database.connect()
        database.bring_up_to_date()
        logins: Sequence[Login] = []
        if demo:
            from novate.demo import prepare_demo

            with self.progress() as progress:
                logins = prepare_demo(now=clock.now(), progress=progress)
        open_today(now=clock.now())
        connection.close()
        return logins

    def serve(self, supervisor: Supervisor, address: Address, logins: Sequence["Login"]) -> None:
        try:
            supervisor.tend()
            while not address.is_healthy():
                for child in supervisor.children:
                    if child.failures >= MOST_FAILED_STARTS and not child.is_optional:
                        raise Refusal("start_failed", f"The {child.name} process does not start.")
                time.sleep(TICK_SECONDS)
                supervisor.tend()
            self.announce(address, logins)
            while True:
                time.sleep(TICK_SECONDS)
                supervisor.tend()
        finally:
            _ignore_stop_signals()
            supervisor.stop()

    def announce(self, address: Address, logins: Sequence["Login"]) -> None:
        lines = [f"Novate is running at {address.url}"]
        if logins:
            rows = [("User", "Password", "Who")]
            rows += [(login.code, login.password, login.description) for login in logins]
            code_width, password_width = (max(len(row[i]) for row in rows) for i in (0, 1))
            table = [f"  {c:{code_width}}  {p:{password_width}}  {who}" for c, p, who in rows]
            lines += ["", *table, ""]
        self.stdout.write("\n".join(lines) + "\n")
        self.stdout.flush()
        if not fix.is_installed():
            self.say(fix.NOT_INSTALLED)
        self.say("Press Ctrl-C to stop.")


@contextmanager
def _only_up(home: Home) -> Iterator[None]:
    home.make()
    with ExitStack() as stack:
        try:
            stack.enter_context(home.up_lock.hold(wait=False))
        except BlockingIOError:
            raise _already_up(home) from None
        home.up_lock.record(getpid())
        yield


def _already_up(home: Home) -> Refusal:
    return Refusal(
        "already_up", f"Novate is already running on {home.path}. Stop it with Ctrl-C or `down`."
    )


@contextmanager
def _running(servers: Sequence[Server]) -> Iterator[Sequence[Server]]:
    """Being told to stop stops them all. A refusal leaves alone those that were running."""
    to_stop: Sequence[Server] = [server for server in servers if not server.lock.is_held()]
    try:
        for server in servers:
            server.start()
        yield servers
    except KeyboardInterrupt:
        to_stop = servers
        raise
    finally:
        _ignore_stop_signals()
        for server in reversed(to_stop):
            server.stop()


def _check_redis() -> None:
    try:
        redis_client().ping()
    except (RedisError, TypeError, ValueError) as error:  # The last two: bad options in the URL.
        raise Refusal(
            "redis_unreachable",
            "Cannot connect to Redis. Check REDIS_URL and the server.",
            [str(error)],
        ) from error


def _interrupt_on_stop_signals() -> None:
    for number in STOP_SIGNALS:
        # A shell ignores SIGINT for any background job, but nohup means it.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.default_int_handler)


def _ignore_stop_signals() -> None:
    """A second Ctrl-C must not leave things half stopped."""
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
