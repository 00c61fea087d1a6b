import signal
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Timer
from typing import Any

from core import clock
from core.commands import NovateCommand
from core.refusals import Refusal
from matching import market_data
from matching.market_time import is_mock_market
from matching.simulator.session import IDLE_SECONDS, USER_SUFFIX, clear, seats_of, simulate

LARGEST = 10**7


def _positive(text: str) -> float:
    if not 1 / LARGEST < (number := float(text)) < LARGEST:
        raise ArgumentTypeError(f"give a number above 0 and below {LARGEST:,}")
    return number


class Command(NovateCommand):
    help = "Send made-up orders through the running matching worker, for mock trading."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--seed", type=int, default=1, help="default: %(default)s")
        add("--rate", type=_positive, default=5, help="orders a second; default: %(default)s")
        add("--duration", type=_positive, metavar="SECONDS", help="default: until Ctrl-C")
        add(
            "--users",
            nargs="+",
            type=str.upper,
            default=[],
            metavar="USER",
            help=f"who trades; default: those whose ID ends in {USER_SUFFIX}",
        )
        add(
            "--on-real-data",
            action="store_true",
            help="run in a home that is no demo, where its trades clear and stay for good",
        )
        add("--wait", action="store_true", help="wait for the matching worker if it is down")
        add("--leave-orders", action="store_true", help="do not cancel what is working at the end")

    def handle(self, *, seed: int, rate: float, duration: float | None, **options: Any) -> None:
        with _stopping() as stop:
            while not market_data.market_status().is_running:
                if not options["wait"]:
                    raise Refusal("market_down", "The matching worker is not running. Start `up`.")
                if stop.wait(IDLE_SECONDS):
                    return
            _check_home(may_be_real=options["on_real_data"])
            seats, timer = seats_of(options["users"]), Timer(duration or 0, stop.set)
            timer.daemon = True
            if duration:
                timer.start()
            counts = simulate(seats, seed=seed, rate=rate, stop=stop, now=clock.now)
        self.stdout.write(f"The simulator took {counts.pop('done', 0):,} steps.")
        for code, count in counts.most_common():
            self.stdout.write(f"Refused with {code}: {count:,}")
        if not options["leave_orders"]:
            clear(seats)


def _check_home(*, may_be_real: bool) -> None:
    if not is_mock_market() and not may_be_real:
        message = "This home is not a demo, and simulated trades would clear like any other."
        raise Refusal("real_data", f"{message} If it is for mock trading, add --on-real-data.")
    if all(book.reference_ticks is None for book in market_data.books().values()):
        raise Refusal("no_prices", "No instrument has a price yet. Load `base-prices` first.")


@contextmanager
def _stopping() -> Iterator[Event]:
    """A signal lets the order in hand finish."""
    stop, numbers = Event(), (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(number, lambda *_: stop.set()) for number in numbers]
    try:
        yield stop
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
