import signal
from threading import Event
from typing import Any

from core.commands import NovateCommand
from matching.worker import loop
from novate.demo import is_demo_home


class Command(NovateCommand):
    help = "Run the matching worker. A second one stands by, and takes over if the first ends."
    is_service = True

    def handle(self, **options: Any) -> None:
        stop = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        # The home decides, not an option, so that no slip can put a real market on a demo's clock.
        loop.run(stop, is_demo=is_demo_home())
