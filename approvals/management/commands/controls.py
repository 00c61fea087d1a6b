import csv
from typing import Any

from django.core.management import CommandParser

from approvals.controls import Control, is_on, states
from approvals.switching import shortages, switch
from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.locks import changing_book
from core.refusals import Refusal
from core.web.figures import moment

_ALL = "all"


class Command(NovateCommand):
    help = "Print the house's controls, after turning one on or off if asked. It is logged."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("state", nargs="?", choices=("on", "off"))
        parser.add_argument("name", nargs="?", choices=(*Control.values, _ALL))
        parser.add_argument("--reason", default="", metavar="TEXT", help="needed for off")

    def handle(self, *, state: str | None, name: str | None, reason: str, **options: Any) -> None:
        if state and not name:
            message = f"Say which control to turn {state}: {', '.join(Control.values)} or {_ALL}."
            raise Refusal("control_needed", message)
        if state == "off" and not reason.strip():
            raise Refusal("reason_needed", "Say why with --reason.")
        stamp = Stamp(COMMAND_LINE, clock.now())
        with changing_book():
            for control in Control:
                if name in (control, _ALL):
                    switch(control=control, is_on=state == "on", reason=reason, stamp=stamp)
        self._print_states()
        if is_on(Control.SECOND_PERSON):
            for shortage in shortages():
                self.say(f"Warning: {shortage}")

    def _print_states(self) -> None:
        table = csv.writer(self.stdout, lineterminator="\n")
        table.writerow(("control", "state", "changed_by", "changed_at"))
        for each in states():
            last = (each.change.changed_by, moment(each.change.changed_at)) if each.change else None
            table.writerow((each.control, "on" if each.is_on else "off", *(last or ("", ""))))
