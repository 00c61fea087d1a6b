from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import clock
from core.commands import NovateCommand
from novate.backups.writing import write_backup


class Command(NovateCommand):
    help = "Write a consistent copy of everything to a new file. The system can keep running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *, file: Path, **options: Any) -> None:
        with self.progress() as progress:
            write_backup(path=file, now=clock.now(), progress=progress)
        self.say(f"Wrote {file}, {file.stat().st_size:,} bytes.")
