"""Times orders on one FIX connection, beside the first release, the worker and a bare acceptor.

This process is only the client. One order in four trades, and the rest join the book.
"""

import argparse
import json
import socket
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from itertools import count
from statistics import median, quantiles
from threading import Thread
from typing import Any

import psutil
from redis import Redis

from benchmarks.harness import say
from benchmarks.released import CHECKOUT, PATIENCE_SECONDS, RELEASE, Product, Service, side_by_side
from matching import wire
from matching.engine import commands
from matching.fix.messages import COMP_ID, Message, sending_time

BURST_TARGET, LATENCY_TARGET = 30, 3
TRADING_ONE_IN, TIMED_IN_TURN = 4, 50
STANDING_ORDERS, STANDING_LOTS = 30, 200
IDLE_SECONDS = 5
_INSIDE = """
import json
from django.conf import settings
from accounts.models import Account
from contracts.models import Instrument
from matching import wire
from members.models import User
user = User.objects.get(code="{api_users[0]}")
account = Account.objects.get(member=user.member, code="{account}")
owner = [user.member.code, account.pk, user.pk, Instrument.objects.get(name="{instrument}").pk]
print(json.dumps([settings.REDIS_URL, wire.stream(), [str(each) for each in owner]]))
"""
_MARGIN_CHECKED = """
from matching.models import LoggedCommand
assert LoggedCommand.objects.filter(body__startswith='["TrackAccounts').exists(), "no margin check"
"""

Facts = dict[str, Any]


def flow() -> Iterator[tuple[int, int]]:
    """Side, and ticks from the middle. Another member bids and offers one tick from it."""
    for number in count():
        side = 1 if number % 8 < 4 else -1
        yield side, side if number % TRADING_ONE_IN == 0 else -side * (2 + number % 20)


class Client:
    """It counts what it is sent and parses none of it, so as to take little of the machine."""

    def __init__(self, port: int, user: str, facts: Facts, *, is_filled: bool = True) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), PATIENCE_SECONDS)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self._user, self._facts, self._is_filled = user, facts, is_filled
        self._numbers, self._flow = count(1), flow()
        self._socket.sendall(self._encoded("A", {98: 0, 108: 300, 554: facts["password"]}))
        self._read_until(b"\x0135=A\x01")

    def close(self) -> None:
        self._socket.close()

    def stand_in_the_book(self) -> None:
        sides = [1, -1] * STANDING_ORDERS
        self._exchange([self._order(side, -side, STANDING_LOTS) for side in sides], fills=0)

    def burst(self, orders: int) -> float:
        """Orders a second, from the first byte out to the last report in."""
        terms = [next(self._flow) for _ in range(orders)]
        fills = sum(side == ticks for side, ticks in terms) * self._is_filled
        return orders / self._exchange([self._order(*each) for each in terms], fills)

    def one_order(self) -> float:
        """Seconds until its acknowledgement or, if it trades, its fill."""
        side, ticks = next(self._flow)
        order, trades = self._order(side, ticks), side == ticks and self._is_filled
        started = time.perf_counter()
        self._socket.sendall(order)
        self._read_until(b"\x01150=F\x01" if trades else b"\x01150=0\x01")
        return time.perf_counter() - started

    def _exchange(self, orders: list[bytes], fills: int) -> float:
        """The answer to a TestRequest comes after every report."""
        stream = b"".join(orders) + self._encoded("1", {112: "end"})
        started = time.perf_counter()
        (sending := Thread(target=self._socket.sendall, args=[stream])).start()
        heard = self._read_until(b"\x01112=end\x01")
        seconds = time.perf_counter() - started
        sending.join()
        found = heard.count(b"\x01150=0\x01"), heard.count(b"\x01150=F\x01")
        if found != (len(orders), fills):
            sys.exit(f"Acknowledgements and fills were {found}, and not {len(orders), fills}.")
        return seconds

    def _read_until(self, sign: bytes) -> bytearray:
        heard = bytearray()
        while True:
            start = max(len(heard) - len(sign), 0)
            heard += (data := self._socket.recv(2**20))
            if not data or heard.find(b"\x01150=8\x01", start) >= 0:
                sys.exit(f"The gateway refused or hung up: {bytes(heard[-400:])!r}")
            if heard.find(sign, start) >= 0:
                return heard

    def _order(self, side: int, ticks: int, lots: int = 1) -> bytes:
        facts = self._facts
        price = Decimal(facts["price"]) + ticks * Decimal(facts["tick"]).normalize()
        where = {1: facts["account"], 55: facts["instrument"], 60: sending_time()[1]}
        return self._encoded("D", {**where, 54: 1 if side > 0 else 2, 38: lots, 40: 2, 44: price})

    def _encoded(self, kind: str, body: dict[int, Any]) -> bytes:
        number = next(self._numbers)
        header = {49: self._user, 56: COMP_ID, 34: number, 52: sending_time()[1]}
        fields = header | ({11: f"C{number}"} if kind == "D" else {}) | body
        return Message(kind, tuple((tag, str(value)) for tag, value in fields.items())).encode()


class WorkersOwn:
    """The same orders, put straight into Redis with no check, and answered after their commit."""

    def __init__(self, product: Product, facts: Facts) -> None:
        url, self._stream, self._owner = json.loads(product.shell(_INSIDE.format(**facts)))
        self._redis: Any = Redis.from_url(url)
        self._middle = int(Decimal(facts["price"]) / Decimal(facts["tick"]))
        self._user, self._numbers, self._flow = facts["api_users"][0], count(), flow()

    def one_order(self) -> float:
        side, ticks = next(self._flow)
        order = commands.NewOrder(0, "", *self._owner, side, 1, self._middle + ticks)  # type: ignore[call-arg]
        name, body = f"W{next(self._numbers)}", wire.body_of(order)
        entry = {wire.FIELD: str(wire.Request("benchmark", 2**62, self._user, name, "", body))}
        started = time.perf_counter()
        self._redis.xadd(self._stream, entry)
        _, reply = self._redis.blpop(["benchmark"], 4)
        seconds = time.perf_counter() - started
        if wire.Answer.parse(reply.decode().split("\t")[2]).refusal:
            sys.exit(f"The worker refused an order: {reply}")
        return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--burst", type=int, default=5_000)
    parser.add_argument("--released-burst", type=int, default=200, help="it takes them singly")
    parser.add_argument("--timed-singly", type=int, default=300, help="in each run")
    parser.add_argument("--runs", type=int, default=3, help="the median is reported")
    options = parser.parse_args()
    rates: dict[str, list[float]] = defaultdict(list)
    waits: dict[str, list[float]] = defaultdict(list)
    with side_by_side() as (released, today), ExitStack() as stack:
        say("Opening two markets")
        with ThreadPoolExecutor() as pool:
            old_facts, facts = pool.map(Product.open_market, (released, today))
        worker = WorkersOwn(today, facts)
        old, _ = stack.enter_context(_connected(released, old_facts))
        new, gateway = stack.enter_context(_connected(today, facts))
        bare = stack.enter_context(_connected_to_bare(facts))
        bursts = {"old": (old, options.released_burst), "new": (new, options.burst)}
        singly: dict[str, Client | WorkersOwn] = {"new": new, "worker": worker, "bare": bare}
        for run in range(options.runs):
            say(f"Run {run + 1} of {options.runs}")
            for _ in range(0, options.timed_singly, TIMED_IN_TURN):
                for name, sender in singly.items():
                    waits[name] += [sender.one_order() for _ in range(TIMED_IN_TURN)]
            waits["old"] += [old.one_order() for _ in range(TIMED_IN_TURN)]
            for name, (client, orders) in (bursts | {"bare": (bare, options.burst)}).items():
                rates[name].append(client.burst(orders))
        idle = _share_of_a_core(gateway)
        today.shell(_MARGIN_CHECKED)
    _report(rates, waits)
    print(f"idle, with a session logged on: {idle:.1%} of a core")


@contextmanager
def _connected(product: Product, facts: Facts) -> Iterator[tuple[Client, Service]]:
    with (
        product.serving("matcher"),
        product.serving("fix", NOVATE_FIX_HOST="127.0.0.1", NOVATE_FIX_PORT="0") as gateway,
    ):
        port = int(gateway.wait_for(r"listening on 127.0.0.1, port (\d+)")[1])
        product.shell(
            "import time\nfrom matching.market_data import market_status\n"
            f"for _ in range({PATIENCE_SECONDS * 10}):\n"
            "    if market_status().state == 'open': break\n"
            "    time.sleep(0.1)"
        )
        taker, maker = (Client(port, user, facts) for user in facts["fix_users"])
        maker.stand_in_the_book()
        maker.close()
        yield taker, gateway
        taker.close()


@contextmanager
def _connected_to_bare(facts: Facts) -> Iterator[Client]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port, user = free.getsockname()[1], facts["fix_users"][0]
    command = [sys.executable, "-m", "benchmarks.bare_acceptor", user, str(port)]
    with subprocess.Popen(command, cwd=CHECKOUT, stdout=subprocess.PIPE) as process:
        try:
            if not (process.stdout and process.stdout.readline()):
                sys.exit("The bare acceptor did not start.")
            yield Client(port, user, facts, is_filled=False)
        finally:
            process.terminate()


def _share_of_a_core(service: Service) -> float:
    process = psutil.Process(service.process.pid)
    return float(process.cpu_percent(IDLE_SECONDS)) / 100


def _report(rates: dict[str, list[float]], waits: dict[str, list[float]]) -> None:
    names = {"new": "gateway", "old": RELEASE, "worker": "worker alone", "bare": "bare QuickFIX"}
    for key, name in names.items():
        if its := rates.get(key):
            print(f"burst, {name}: {median(its):,.0f}/s ({min(its):,.0f} to {max(its):,.0f})")
    for key, name in names.items():
        middle, slow = median(waits[key]) * 1000, quantiles(waits[key], n=100)[98] * 1000
        print(f"one by one, {name}: median {middle:.2f} ms, 99th percentile {slow:.2f} ms")
    gain, share = (median(rates["new"]) / median(rates[key]) for key in ("old", "bare"))
    verdict = "meets" if gain >= BURST_TARGET else "MISSES"
    print(f"burst: {gain:.0f}x {RELEASE}, {verdict} {BURST_TARGET}x; {share:.2f}x bare QuickFIX")
    cost = median(waits["new"]) / median(waits["worker"])
    verdict = "meets" if cost <= LATENCY_TARGET else "MISSES"
    print(f"one by one: {cost:.2f}x the worker alone, {verdict} {LATENCY_TARGET}x")


if __name__ == "__main__":
    main()
