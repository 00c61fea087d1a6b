import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core.commands import NovateCommand
from core.exports import Sheet, write_csv
from core.files import ReadOptions
from matching.replay.instructions import read_instructions
from matching.replay.run import Line, Replay


class Command(NovateCommand):
    help = "Run a file of orders through the matching engine, and print its events as CSV."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, xlsx, xls or HTML")
        parser.add_argument(
            "--date-order", choices=["day-first", "month-first"], help="how to read 01/02/2024"
        )
        parser.add_argument("--decimal", choices=["point", "comma"], help="how to read 1,234")
        parser.add_argument("--encoding", help="the file's code page, such as cp1256")
        parser.add_argument("--sheet", help="the sheet to read, in a workbook")

    def handle(self, *, file: Path, **options: Any) -> None:
        reading = {name: options[name] for name in ("date_order", "decimal", "encoding", "sheet")}
        instructions, notes = read_instructions(file, ReadOptions(**reading))
        replay = Replay(instructions)
        write_csv(Sheet("events", Line._fields, replay.lines()), sys.stdout.buffer)
        for note in notes + replay.notes:
            self.say(note)
