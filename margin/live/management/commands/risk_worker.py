import signal
from threading import Event
from typing import Any

from core.commands import NovateCommand
from margin.live import worker


class Command(NovateCommand):
    help = "Run the risk worker. A second one stands by, and takes over if the first ends."
    is_service = True

    def handle(self, **options: Any) -> None:
        stop = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        worker.run(stop)
