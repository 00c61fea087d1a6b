import resource
import signal
from contextlib import suppress
from threading import Event
from typing import Any

from django.conf import settings

from core.commands import NovateCommand
from core.refusals import Refusal
from matching import fix


class Command(NovateCommand):
    help = "Run the FIX gateway. A second one stands by, and takes over if the first ends."
    is_service = True

    def handle(self, **options: Any) -> None:
        if not fix.is_installed():
            raise Refusal("no_quickfix", fix.NOT_INSTALLED)
        from matching.fix import gateway

        # A connection takes three files, and many systems begin by allowing a process 1,024.
        with suppress(ValueError, OSError):
            most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
        stop = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        gateway.run(stop, host=settings.NOVATE_FIX_HOST, port=settings.NOVATE_FIX_PORT)
