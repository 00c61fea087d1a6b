from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from novate.backups.restoring import restore_backup


class Command(NovateCommand):
    help = "Put a backup into an empty home, all or nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="made by `backup`")

    def handle(self, *, file: Path, **options: Any) -> None:
        with self.progress() as progress:
            stamp = Stamp(COMMAND_LINE, clock.now())
            made_at = restore_backup(path=file, stamp=stamp, progress=progress)
        self.say(f"Restored the backup of {made_at.astimezone(clock.DUBAI):%Y-%m-%d %H:%M:%S}.")
