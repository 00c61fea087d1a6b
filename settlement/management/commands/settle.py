from datetime import date
from typing import Any

from django.core.management import CommandParser

from contracts.days import current_day, settled_through
from core import clock
from core.arguments import iso_date
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from settlement.run import check_can_settle, close_early, settle_next_day


class Command(NovateCommand):
    help = "Settle each unsettled business day up to and including DATE, in order."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("through", metavar="DATE", type=iso_date)
        parser.add_argument(
            "--close-early",
            dest="reason",
            help="close DATE now, before its time, for this reason; it must be the open day",
        )

    def handle(self, *, through: date, reason: str | None, **options: Any) -> None:
        if reason is not None:
            close_early(day=through, reason=reason, stamp=Stamp(COMMAND_LINE, clock.now()))
        check_can_settle(through, now=clock.now())
        settled = 0
        while True:
            with self.progress() as progress:
                day = settle_next_day(
                    through=through, actor=COMMAND_LINE, clock=clock.now, progress=progress
                )
            if day is None:
                break
            settled += 1
            self.stdout.write(f"{day} settled")
        if not settled:
            last = settled_through()
            state = f"is settled up to {last}" if last else f"starts on {current_day()}"
            self.say(f"Nothing to settle: the book {state}.")
