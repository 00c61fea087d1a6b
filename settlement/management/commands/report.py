import sys
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import gettempdir
from typing import IO, Any

from django.core.management import CommandParser
from django.db import transaction

from banking.payouts.files import content_of
from banking.payouts.reports import file_for
from contracts.days import current_day
from core import clock
from core.arguments import iso_date
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.disk import lack_of_room, written_whole
from core.exports import WRITERS
from core.refusals import Refusal
from settlement.reports import REPORTS

PAIN_001 = "pain.001"
_MAY_CHANGE = {"positions": "positions", "trial-balance": "balances"}


class Command(NovateCommand):
    help = "Write a report for one day."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", metavar="NAME", choices=REPORTS, help=", ".join(REPORTS))
        parser.add_argument("--date", dest="day", metavar="DATE", type=iso_date, required=True)
        parser.add_argument(
            "--format",
            choices=[*WRITERS, PAIN_001],
            default="csv",
            help=f"{PAIN_001} is for payments, and releases them to the bank",
        )
        parser.add_argument("--output", type=Path, help="a file, in place of standard output")
        parser.add_argument("--message-id", help=f"with {PAIN_001}: an earlier file to write again")

    def handle(
        self, *, name: str, day: date, format: str, output: Path | None, **options: Any
    ) -> None:
        message_id = options.get("message_id") or ""
        if format != PAIN_001 and not message_id:
            self._write_table(name, day, format, output)
        elif (name, format) == ("payments", PAIN_001):
            self._write_payment_file(day, message_id, output)
        else:
            message = f"--format {PAIN_001} is only for payments, and --message-id only for that."
            raise Refusal("bad_format", message)

    # In a transaction PostgreSQL streams a cursor's rows, where it would otherwise store them all.
    @transaction.atomic
    def _write_table(self, name: str, day: date, format: str, output: Path | None) -> None:
        sheet = REPORTS[name](day)
        if name in _MAY_CHANGE and day >= (current_day() or date.max):
            self.say(f"{day} is not settled, so these {_MAY_CHANGE[name]} may still change.")
        if output is None and format == "xlsx" and sys.stdout.isatty():
            raise Refusal("needs_file", "A workbook needs --output FILE, or a redirection.")
        _write(partial(WRITERS[format], sheet), output)

    def _write_payment_file(self, day: date, message_id: str, output: Path | None) -> None:
        """It is stored before it is written, so no copy can exist of a file that Novate forgot."""
        if output and not output.parent.is_dir():
            raise Refusal("cannot_write", f"Cannot write {output}: there is no such folder.")
        stamp = Stamp(COMMAND_LINE, clock.now())
        file, notes = file_for(day=day, message_id=message_id, stamp=stamp)
        content = content_of(file)
        for note in notes:
            self.say(note)
        try:
            _write(lambda stream: stream.writelines([content]), output)
        except Refusal as refusal:
            refusal.details.append(f"The file is kept. Write it with --message-id {file}.")
            raise


def _write(write: Callable[[IO[bytes]], None], output: Path | None) -> None:
    if output is None:
        write(sys.stdout.buffer)
        return
    try:
        with written_whole(output) as stream:
            write(stream)
    except OSError as error:
        message = f"Cannot write {output}: {error.strerror}."
        if lack_of_room(error) and output.suffix == ".xlsx":
            message += f" A workbook also needs room in {gettempdir()}."
        raise Refusal("cannot_write", message) from error
