import signal
from typing import Any

from django.conf import settings

from core.commands import NovateCommand
from core.refusals import Refusal
from novate.embedded.server import PATIENCE_SECONDS
from novate.servers import stop_servers


class Command(NovateCommand):
    help = "Stop the embedded servers, and `up` if it is running."
    needs_database = False

    def handle(self, **options: Any) -> None:
        home = settings.NOVATE_HOME
        home.check_is_ours()
        was_up = home.up_lock.is_held()
        # First, or it would start the servers again.
        if not home.up_lock.end_holder(signal.SIGTERM, patience_seconds=PATIENCE_SECONDS):
            raise Refusal("up_stuck", f"`up` (process {home.up_lock.holder()}) did not stop.")
        self.say("Stopped." if stop_servers(home) or was_up else "Nothing was running.")
