"""Orders through the API. Each instrument has one sender, which repeats a request until it has a
definite answer. So the same seed and count give the same book, whatever fails on the way.
"""

import random
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import cycle
from threading import Event
from typing import Any, NamedTuple

from drills.checks import PATIENCE_SECONDS, Failed, confirm, confirm_same, wait_for
from drills.installation import Installation, Port, ask
from drills.market import ACCOUNTS, CLEARER_OF, LOADED, Listed, Market

RETRY_SECONDS = 0.1
# How many more answers every sender needs, to show that the market works.
ANSWERS_OF_PROOF = 40
_ORDERS = "SELECT id, client_order_id FROM matching_order WHERE entered_by ~ '_TSU$' ORDER BY id"
_MATCHED_LOTS = "SELECT sum(lots) FROM clearing_trade WHERE NOT starts_with(reference, %s)"
# A key holds for one day. A refusal that its sender never heard can be decided anew on the next.
_LOGGED = """
    SELECT key FROM (
        SELECT key, answer, day < max(day) OVER (PARTITION BY key) AS is_asked_later
        FROM matching_loggedcommand WHERE position('_TSU ' IN key) > 0) each
    WHERE NOT (is_asked_later AND split_part(answer, ' ', 4) <> '')
"""


class Outcome(NamedTuple):
    client_order_id: str
    action: str
    member: str
    refusal: str
    order_id: int | None
    filled: int


class Acceptance(NamedTuple):
    """Of a new order, on the monotonic clock."""

    sent: float
    answered: float


@dataclass
class Sender:
    market: Market
    instrument: Listed
    ports: Iterator[Port]
    dice: random.Random
    outcomes: list[Outcome] = field(default_factory=list)
    accepted: list[Acceptance] = field(default_factory=list)
    repeats: int = 0  # Answers from the command log, to a request that had been carried out.

    def send_next(self, abandoned: Event) -> None:
        action, member, path, body = self._next_request()
        name = body["client_order_id"] = f"{self.instrument.name}.{len(self.outcomes)}"
        token = f"Token {self.market.tokens[member]}"
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            sent = time.monotonic()
            answer = ask(next(self.ports), f"/api/v1/orders/{path}", authorization=token, body=body)
            if answer.status in (200, 201, 422):
                break
            is_passing = answer.status == 0 or answer.status >= 500
            if not is_passing or time.monotonic() > deadline or abandoned.wait(RETRY_SECONDS):
                raise Failed(f"Request {name} got {answer.status}: {answer.text[:300]}")
        told, order = answer.json, answer.json.get("order", {})
        self.repeats += told.get("is_repeat", False)
        if answer.status == 201 and not told["is_repeat"]:
            self.accepted.append(Acceptance(sent, time.monotonic()))
        filled = order.get("filled_quantity", 0)
        self.outcomes.append(
            Outcome(name, action, member, told.get("code", ""), order.get("id"), filled)
        )

    def _next_request(self) -> tuple[str, str, str, dict[str, Any]]:
        dice, listed = self.dice, self.instrument
        price = str(listed.price + dice.randint(-4, 4) * listed.tick)
        recent = [each for each in self.outcomes[-8:] if each.action == "new" and each.order_id]
        if recent and dice.random() < 0.2:
            target, action = dice.choice(recent), dice.choice(["amend", "cancel"])
            terms = {"price": price} if action == "amend" else {}
            return action, target.member, f"{target.order_id}/{action}/", terms
        order = {
            "account": dice.choice(list(ACCOUNTS)),
            "instrument": listed.name,
            "side": dice.choice(["buy", "sell"]),
            "quantity": dice.randint(1, 9),
            "price": price,
            "validity": dice.choice(["day", "day", "day", "gtc", "fak"]),
        }
        return "new", dice.choice(list(CLEARER_OF)), "", order


class Load:
    def __init__(self, market: Market, ports: Sequence[Port], seed: int) -> None:
        self.senders = [
            Sender(market, each, cycle(ports), random.Random(f"{seed} {each.name}"))
            for each in market.instruments
        ]
        self._threads: list[Future[None]] = []

    @property
    def counts(self) -> list[int]:
        return [len(sender.outcomes) for sender in self.senders]

    @property
    def outcomes(self) -> list[Outcome]:
        return [outcome for sender in self.senders for outcome in sender.outcomes]

    @property
    def repeats(self) -> int:
        return sum(sender.repeats for sender in self.senders)

    @contextmanager
    def flowing(self) -> Iterator[None]:
        enough, abandoned = Event(), Event()

        def flow(sender: Sender) -> None:
            while not enough.is_set():
                sender.send_next(abandoned)

        with ThreadPoolExecutor(len(self.senders)) as pool:
            self._threads = [pool.submit(flow, sender) for sender in self.senders]
            try:
                self.confirm_flow()
                yield
            except BaseException:
                abandoned.set()
                raise
            finally:
                enough.set()
        for thread in self._threads:
            thread.result()

    def confirm_flow(self) -> None:
        before = self.counts

        def has_moved_on() -> bool:
            for thread in self._threads:
                if thread.done():
                    thread.result()
            return all(n >= b + ANSWERS_OF_PROOF for n, b in zip(self.counts, before, strict=True))

        wait_for("orders to be answered", has_moved_on)
        confirm(True, f"orders flow: {sum(self.counts):,} requests answered so far")

    def send(self, counts: Sequence[int]) -> None:
        def flow(sender: Sender, count: int) -> None:
            for _ in range(count):
                sender.send_next(Event())

        with ThreadPoolExecutor(len(self.senders)) as pool:
            list(pool.map(flow, self.senders, counts))

    def confirm_stored_once(self, installation: Installation) -> None:
        placed = [each for each in self.outcomes if each.action == "new" and each.order_id]
        told = sorted((each.order_id, each.client_order_id) for each in placed)
        stored = installation.rows(_ORDERS)
        claim = f"the {len(told):,} acknowledged orders are stored, once each, and no others"
        confirm_same(told, stored, claim)
        logged = installation.rows(_LOGGED)
        keys = sorted((f"{each.member}_TSU {each.client_order_id}",) for each in self.outcomes)
        claim = f"each of the {len(keys):,} requests was carried out once"
        confirm_same(keys, sorted(logged), claim)
        filled = dict(installation.rows("SELECT id, filled_lots FROM matching_order"))
        traded = installation.value(_MATCHED_LOTS, LOADED)
        confirm(
            all(filled[each.order_id] >= each.filled for each in self.outcomes if each.order_id)
            and sum(filled.values()) == 2 * traded,
            f"every acknowledged fill stands, and clearing has the same {traded:,} lots",
        )
