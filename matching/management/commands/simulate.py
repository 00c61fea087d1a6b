import signal
from argparse import ArgumentParser, ArgumentTypeError
from threading import Event, Timer
from typing import Any

from core import clock
from core.commands import NovateCommand
from core.refusals import Refusal
from matching import market_data, orders
from matching.market_time import is_mock_market
from matching.sending import is_worker_running
from matching.simulator.session import USER_SUFFIX, seats_of, simulate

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

    def handle(self, *, seed: int, rate: float, duration: float | None, **options: Any) -> None:
        if not is_worker_running():
            raise Refusal("market_down", "The matching worker is not running. Start `up` first.")
        if not is_mock_market() and not options["on_real_data"]:
            message = "This home is not a demo, and simulated trades would clear like any other."
            raise Refusal("real_data", f"{message} If it is for mock trading, add --on-real-data.")
        seats, stop = seats_of(options["users"]), Event()
        if all(book.reference_ticks is None for book in market_data.books().values()):
            raise Refusal("no_prices", "No instrument has a price yet. Load `base-prices` first.")
        timer = Timer(duration or LARGEST, stop.set)
        handlers = {
            number: signal.signal(number, lambda *_: stop.set())
            for number in (signal.SIGINT, signal.SIGTERM)
        }
        try:
            if duration:
                timer.start()
            counts = simulate(seats, seed=seed, rate=rate, stop=stop, now=clock.now)
        finally:
            timer.cancel()
            for number, handler in handlers.items():
                signal.signal(number, handler)
        left = sum(orders.cancel_all(actor=s.user, trader=s.user).cancelled for s in seats)
        self.stdout.write(f"Took {counts.pop('done', 0):,} steps, and cancelled {left:,} orders.")
        for code, count in counts.most_common():
            self.stdout.write(f"Refused with {code}: {count:,}")
