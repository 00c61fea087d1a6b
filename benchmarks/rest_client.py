"""A member's program, and the servers that it talks to. It imports nothing of Novate's."""

import json
import socket
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from decimal import Decimal
from http.client import HTTPConnection
from itertools import count
from typing import Any

from benchmarks.released import PATIENCE_SECONDS, Product

_TOKENS = """
import json
from core import clock
from core.audit_log import Stamp
from members.models import User
from members.tokens import issue_token
stamp = Stamp("demo", clock.now())
users = [User.objects.get(code=code) for code in {codes!r}]
print(json.dumps([issue_token(user=u, name="b", days=1, stamp=stamp)[1] for u in users]))
"""
# Requests are still counted.
_RATE_LIMIT = {"NOVATE_API_REQUESTS_A_MINUTE": "1000000"}


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def running(product: Product) -> Iterator[int]:
    """The matching worker, the risk worker and one web process. Yields its port."""
    port = free_port()
    with ExitStack() as services:
        services.enter_context(product.serving("matcher"))
        services.enter_context(product.serving("risk_worker"))
        web = services.enter_context(product.serving("web", f"--port={port}", **_RATE_LIMIT))
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not _are_workers_alive(port):
            if time.monotonic() > deadline:
                sys.exit(f"{product.name} did not start:\n{web.log.read_text()}")
            time.sleep(0.2)
        yield port


def _are_workers_alive(port: int) -> bool:
    with suppress(OSError), closing(HTTPConnection("127.0.0.1", port)) as connection:
        connection.request("GET", "/healthz")
        return not {"matcher", "risk"} & set(json.load(connection.getresponse())["not_ready"])
    return False


class Trader:
    """Its users take turns to buy and to sell. Each sale trades with the purchase before it."""

    def __init__(self, product: Product, facts: dict[str, Any], users: Sequence[str]) -> None:
        self._tokens = json.loads(product.shell(_TOKENS.format(codes=list(users))).splitlines()[-1])
        self._facts, self._numbers, self._turns = facts, count(), count()
        self.traded = 0

    def connect(self, port: int) -> None:
        self._connection = HTTPConnection("127.0.0.1", port)

    def reconnect(self) -> None:
        """Before each round, as a server hangs up on a connection that has been idle."""
        self._connection.close()
        self._connection.connect()

    def send_one(self) -> float:
        """Returns the seconds that it took."""
        turn = next(self._turns)
        answer, seconds = self._post("orders/", self._order(turn), turn)
        self._note(answer)
        return seconds

    def send_batch(self, size: int) -> float:
        turn = next(self._turns)
        body = {"orders": [self._order(turn) for _ in range(size)]}
        answers, seconds = self._post("orders/batch/", body, turn)
        for answer in answers["orders"]:
            self._note(answer)
        return seconds

    def _order(self, turn: int) -> dict[str, Any]:
        facts = self._facts
        price = Decimal(facts["price"]) + Decimal(facts["tick"]) * (turn // 2 % 5)
        return {
            "client_order_id": f"B{next(self._numbers)}",
            "account": facts["account"],
            "instrument": facts["instrument"],
            "side": "sell" if turn % 2 else "buy",
            "quantity": 1,
            "price": f"{price:.2f}",
        }

    def _post(self, route: str, body: dict[str, Any], turn: int) -> tuple[Any, float]:
        token = self._tokens[turn % len(self._tokens)]
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        started = time.perf_counter()
        self._connection.request("POST", f"/api/v1/{route}", json.dumps(body).encode(), headers)
        response = self._connection.getresponse()
        content = response.read()
        if response.status >= 300:
            sys.exit(f"{route} answered {response.status}: {content.decode()}")
        return json.loads(content), time.perf_counter() - started

    def _note(self, answer: dict[str, Any]) -> None:
        if not answer["order"] or answer["is_repeat"]:
            sys.exit(f"An order was not taken: {answer}")
        self.traded += answer["order"]["status"] == "filled"
