"""How long an order over REST takes with 100 live pages open, beside how long with none.

    python -m benchmarks.live_pages [--rounds 3] [--seconds 12]

This process sends the orders, and another holds the pages. Rounds with and without take turns.
"""

import argparse
import json
import random
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median, quantiles
from typing import Any

from benchmarks.processors import measuring
from benchmarks.released import CHECKOUT, alone
from benchmarks.rest_client import Trader, running

ORDERS_A_SECOND, OPENING_SECONDS = 40, 4
MOST_RATIO = 2
# Starving the pages is no way to meet the target. A risk page says "Not live" after three seconds.
SLOWEST_POLL_SECONDS = 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seconds", type=int, default=12, help="of each half of a round")
    parser.add_argument("--every", type=int, default=1, help="open only one page in so many")
    options = parser.parse_args()
    waits: dict[bool, list[float]] = {False: [], True: []}
    processor = {False: Counter[str](), True: Counter[str]()}
    polls: list[Any] = []
    with alone() as product:
        facts = product.open_market()
        said = product.shell("from benchmarks.full_room import main; main()")
        room = json.loads(said.splitlines()[-1])
        room["pages"] = room["pages"][:: options.every]
        trader = Trader(product, facts, room["senders"])
        with running(product) as port:
            trader.connect(port)
            # The first poll starts the process that serves them.
            with _pages_open(port, room["pages"][:1], []):
                _send_for(trader, OPENING_SECONDS)
            for are_open in (False, True) * options.rounds:
                pages = room["pages"] if are_open else []
                with _pages_open(port, pages, polls), measuring(product.home) as used:
                    waits[are_open] += _send_for(trader, options.seconds)
                processor[are_open] += used
    for are_open, title in ((False, "No page open"), (True, f"{len(room['pages'])} pages open")):
        wall = processor[are_open].pop("wall")
        print(f"{title}: {len(waits[are_open]):,} orders, {_spread(waits[are_open])}")
        shares = (f"{who} {its / wall:.0%}" for who, its in processor[are_open].most_common())
        print(f"  of one processor: {', '.join(shares)}")
    times, with_news = [took for _, took, _ in polls], sum(is_new for _, _, is_new in polls)
    added = (processor[True] - processor[False]).total()
    print(f"Polls: {len(polls) / wall:.0f} a second, {with_news / len(polls):.0%} with news")
    print(f"  {_spread(times)}, {added / len(polls) * 1000:.1f} ms of a processor each")
    ratio = _tail(waits[True]) / _tail(waits[False])
    print(f"An order's 99th percentile is {ratio:.2f}x that with none, target {MOST_RATIO}x")
    if ratio > MOST_RATIO or _tail(times) > SLOWEST_POLL_SECONDS or not trader.traded:
        sys.exit("Missed.")


def _send_for(trader: Trader, seconds: int) -> list[float]:
    """At random moments, so as not to fall into step with anything."""
    trader.reconnect()
    waits, due = [], time.monotonic()
    end = due + seconds
    while time.monotonic() < end:
        waits.append(trader.send_one())
        due += random.expovariate(ORDERS_A_SECOND)
        time.sleep(max(due - time.monotonic(), 0))
    return waits


@contextmanager
def _pages_open(port: int, pages: list[Any], polls: list[Any]) -> Iterator[None]:
    """Adds to `polls` those that were made inside the block."""
    if not pages:
        yield
        return
    command = [sys.executable, "-m", "benchmarks.viewers"]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=CHECKOUT, text=True, **pipes) as viewers:
        print(json.dumps([port, pages]), file=viewers.stdin, flush=True)
        time.sleep(OPENING_SECONDS)
        started = time.time()
        yield
        ended, (said, _) = time.time(), viewers.communicate()
    if viewers.returncode:
        sys.exit("A page failed.")
    polls += [poll for poll in json.loads(said) if started <= poll[0] < ended]


def _tail(seconds: list[float]) -> float:
    return quantiles(seconds, n=100, method="inclusive")[-1]


def _spread(seconds: list[float]) -> str:
    return f"median {median(seconds) * 1000:.1f} ms, 99th percentile {_tail(seconds) * 1000:.1f} ms"


if __name__ == "__main__":
    main()
