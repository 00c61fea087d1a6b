from argparse import ArgumentParser
from typing import Any

from django.db import connection
from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from core.commands import NovateCommand
from core.refusals import Refusal
from novate.address import Address, add_address_options
from novate.gateway import THREADS as THREADS


class Command(NovateCommand):
    help = "Run a web server alone. Any number can share one database."
    is_service = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_address_options(parser)
        parser.add_argument("--processes", type=int, default=1, help="default: %(default)s")

    def handle(self, *, host: str, port: int, processes: int, **options: Any) -> None:
        if processes < 1:
            raise Refusal("bad_processes", "--processes must be at least 1.")
        address = Address.resolve(host, port)
        address.check_free()
        connection.close()  # The processes that it forks must not share one.
        Granian(
            "novate.gateway:gateway",
            factory=True,
            address=address.ip,
            port=address.port,
            interface=Interfaces.RSGI,
            workers=processes,
            websockets=False,
            workers_kill_timeout=3,
            log_level=LogLevels.error,
            # With no handlers of its own, its records reach ours.
            log_dictconfig={"handlers": {}, "loggers": {}},
        ).serve()
