"""Times the engine beside three from PyPI, on one seeded flow of limit orders and cancels."""

import argparse
import gc
import random
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib.util import find_spec
from itertools import islice
from statistics import median
from typing import Any, NamedTuple

from benchmarks.other_books import GOLD, LightMatching, Liquibook, PyOrderBook, Step
from matching.engine import Command, Engine, commands, words
from matching.engine.events import Rejected, Trade

SLOWDOWN_TARGET = 0.20
SHALLOW, DEEP = 1_000, 100_000
FAR_GOLD, MIDDLE_TICKS = "DG-20130529", 16_600
SPREAD = "DG-20130326-20130529"
TRADERS = [(f"{1001 + n % 10}", f"A{n}", f"U{n}") for n in range(50)]
AGGRESSIVE_SHARE = 0.15
# The flow cancels its orders at the rate that keeps about this many of them working.
FLOW_ORDERS = 200
# How far from the middle an order trades, and how far from it one rests.
REACH_TICKS, DEPTH_TICKS = 5, 60
# The books take turns this often, so that a busy machine slows them alike.
STEPS_PER_TURN = 5_000


class Novate:
    """Both bands are on, a spread is listed, and all eight limits are set at all four levels."""

    def __init__(self) -> None:
        self.engine = Engine()
        for command in _opening_commands():
            if any(isinstance(event, Rejected) for event in self.engine.apply(command)):
                sys.exit(f"The engine rejected {command}")

    def inputs(self, steps: Iterable[Step]) -> Iterator[Command]:
        new, cancel = commands.NewOrder, commands.Cancel
        for number, name, member, account, user, side, lots, price_ticks in steps:
            if lots:
                yield new(number, name, member, account, user, GOLD, side, lots, price_ticks)
            else:
                yield cancel(0, number)

    def run(self, inputs: Iterable[Command]) -> None:
        apply = self.engine.apply
        for command in inputs:
            apply(command)

    def working(self) -> list[int]:
        return [order.open_lots for order in self.engine.working_orders()]


class NovateWithSpreadOrder(Novate):
    """While a spread order rests, every order has implied ones and spread bands to mind."""

    def __init__(self) -> None:
        super().__init__()
        self.engine.apply(commands.NewOrder(0, "", *TRADERS[0], SPREAD, words.BUY, 1, -100))


class Entrant(NamedTuple):
    make: Callable[[], Any]
    steps: Sequence[Step]
    resting: int  # So many of the first steps only fill the book, and are not timed.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commands", type=int, default=200_000)
    parser.add_argument("--runs", type=int, default=5, help="the median is reported")
    options = parser.parse_args()
    count, runs = options.commands, options.runs
    shallow, deep = make_steps(SHALLOW, count), make_steps(DEEP, count)
    ours = Entrant(Novate, shallow, SHALLOW)
    others: list[Any] = [PyOrderBook, LightMatching]
    if find_spec("liquibook"):
        others.append(Liquibook)
    else:
        print("liquibook has no wheel for this machine, and is left out")
    print(f"{count:,} commands, {_check_agreement(shallow, others):,} trades; process CPU time")

    own, *rates = _race([ours, *(Entrant(each, shallow, SHALLOW) for each in others)], count, runs)
    print(f"engine {own:,.0f}/s")
    for other, rate in zip(others, rates, strict=True):
        print(f"{other.name} {rate:,.0f}/s: the engine is {own / rate:.2f}x")

    rates = _race([Entrant(NovateWithSpreadOrder, shallow, SHALLOW)], count, runs)
    print(f"with a spread order resting: engine {rates[0]:,.0f}/s")

    rates = _race([ours, Entrant(Novate, deep, DEEP)], count, runs)
    verdict = _verdict(1 - rates[1] / rates[0] <= SLOWDOWN_TARGET, f"{SLOWDOWN_TARGET:.0%}")
    print(f"{_slowdown(*rates)}{verdict}")

    churned = [Entrant(Novate, make_steps(n, count, churn=True), n) for n in (SHALLOW, DEEP)]
    print(f"with cancels from anywhere in the book: {_slowdown(*_race(churned, count, runs))}")


def make_steps(resting: int, count: int, *, churn: bool = False) -> list[Step]:
    """Orders that fill the book just beyond the reach of trades, then the flow to be timed.

    The flow rests orders at the same prices. It is the same flow whatever the book holds, unless
    `churn` lets it cancel the first orders too.
    """
    market, steps = Novate(), list[Step]()
    cancellable: list[int] = []
    last_number = 0

    def take(step: Step) -> None:
        steps.append(step)
        market.run(market.inputs([step]))

    def enter(chance: random.Random, least_ticks: int, most_ticks: int) -> None:
        nonlocal last_number
        last_number += 1
        side = chance.choice((words.BUY, words.SELL))
        price_ticks = MIDDLE_TICKS - side * chance.randint(least_ticks, most_ticks)
        owner = chance.choice(TRADERS)
        take((last_number, f"C{last_number}", *owner, side, chance.randint(1, 20), price_ticks))
        cancellable.append(last_number)

    chance = random.Random(1)
    for _ in range(resting):
        enter(chance, REACH_TICKS + 1, DEPTH_TICKS)
    if not churn:
        cancellable.clear()
    steady_count = len(cancellable) + FLOW_ORDERS
    chance = random.Random(2)
    while len(steps) < resting + count:
        if len(cancellable) > steady_count + chance.randint(-20, 20):
            index = chance.randrange(len(cancellable))
            cancellable[index], cancellable[-1] = cancellable[-1], cancellable[index]
            if market.engine.order(number := cancellable.pop()):
                take((number, "", "", "", "", 0, 0, 0))
        elif chance.random() < AGGRESSIVE_SHARE:
            enter(chance, -REACH_TICKS, 0)
        else:
            enter(chance, 1, chance.choice((REACH_TICKS, DEPTH_TICKS)))
    return steps


def _opening_commands() -> Iterator[Command]:
    yield commands.DefineProduct(0, "DG", "3.20", "USD", 500, 200, 200, 500)
    yield commands.DefineOutright(0, GOLD, "DG", "2013-03-26")
    yield commands.DefineOutright(0, FAR_GOLD, "DG", "2013-05-29")
    yield commands.DefineSpread(0, SPREAD, GOLD, FAR_GOLD)
    owners = [(words.GLOBAL, ""), (words.CLEARING_MEMBER, "3001")]
    for member, _, user in TRADERS:
        yield commands.DefineMember(0, member, "3001")
        owners += [(words.TRADING_MEMBER, member), (words.USER, user)]
    for level, owner in owners:
        yield commands.SetLimits(
            0, "DG", level, owner, 100, 10**7, 200, 200, 10**7, 10**12, 10**6, 10**11
        )
    yield commands.StartDay(0, "2013-03-01", {GOLD: MIDDLE_TICKS, FAR_GOLD: MIDDLE_TICKS + 20})
    yield commands.SetState(0, words.OPEN)


def _check_agreement(steps: Sequence[Step], others: Sequence[Any]) -> int:
    """All books make the same trades and end with the same orders. Returns how many trades."""
    ours, theirs = Novate(), [each() for each in others]
    trades = 0
    for step, command in zip(steps, ours.inputs(steps), strict=True):
        events = ours.engine.apply(command)
        made = [(each.lots, each.price_ticks) for each in events if isinstance(each, Trade)]
        for book in theirs:
            if made != book.fills(step) or len(events) != len(made) + 1:
                sys.exit(f"The engine and {book.name} disagree at {command}")
        trades += len(made)
    for book in theirs:
        if ours.working() != book.working():
            sys.exit(f"The engine and {book.name} end with different orders")
    return trades


def _race(entrants: Sequence[Entrant], count: int, runs: int) -> list[float]:
    """Each one's commands a second."""
    timings = [_seconds(entrants, count) for _ in range(runs)]
    return [count / median(seconds) for seconds in zip(*timings, strict=True)]


def _seconds(entrants: Sequence[Entrant], count: int) -> list[float]:
    running = []
    for entrant in entrants:
        book = entrant.make()
        inputs = book.inputs(entrant.steps)
        book.run(islice(inputs, entrant.resting))
        running.append((book, inputs))
    # The collector stays on. Freezing keeps one book from paying to scan what the other holds.
    gc.collect()
    gc.freeze()
    seconds = [0.0] * len(entrants)
    for _ in range(0, count, STEPS_PER_TURN):
        for index, (book, inputs) in enumerate(running):
            started = time.process_time()
            book.run(islice(inputs, STEPS_PER_TURN))
            seconds[index] += time.process_time() - started
    gc.unfreeze()
    return seconds


def _slowdown(shallow_rate: float, deep_rate: float) -> str:
    return (
        f"{SHALLOW:,} resting {shallow_rate:,.0f}/s, {DEEP:,} resting {deep_rate:,.0f}/s: "
        f"{1 - deep_rate / shallow_rate:.0%} slower"
    )


def _verdict(met: bool, target: str) -> str:
    return f" ({'meets' if met else 'MISSES'} the target of {target})"


if __name__ == "__main__":
    main()
