import sys
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.db import transaction

from contracts.days import current_day
from core.arguments import iso_date
from core.commands import NovateCommand
from core.exports import WRITERS
from core.refusals import Refusal
from settlement.reports import REPORTS


class Command(NovateCommand):
    help = "Write a report for one day."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", metavar="NAME", choices=REPORTS, help=", ".join(REPORTS))
        parser.add_argument("--date", dest="day", metavar="DATE", type=iso_date, required=True)
        parser.add_argument("--format", choices=WRITERS, default="csv")
        parser.add_argument("--output", type=Path, help="a file, in place of standard output")

    # In a transaction PostgreSQL streams a cursor's rows, where it would otherwise store them all.
    @transaction.atomic
    def handle(
        self, *, name: str, day: date, format: str, output: Path | None, **options: Any
    ) -> None:
        sheet = REPORTS[name](day)
        if name == "positions" and day >= (current_day() or date.max):
            self.say(f"{day} is not settled, so these positions may still change.")
        if output is None:
            if format == "xlsx" and sys.stdout.isatty():
                raise Refusal("needs_file", "A workbook needs --output FILE, or a redirection.")
            WRITERS[format](sheet, sys.stdout.buffer)
            return
        try:
            with output.open("wb") as stream:
                WRITERS[format](sheet, stream)
        except OSError as error:
            raise Refusal("cannot_write", f"Cannot write {output}: {error.strerror}.") from error
