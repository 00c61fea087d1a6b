from argparse import ArgumentTypeError
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from novate.backups.archiving import check_is_embedded
from novate.backups.recovering import in_dubai, recover


def moment(text: str) -> datetime:
    try:
        parsed = datetime.fromisoformat(text)
    except ValueError:
        parsed = None
    # A date alone could mean its start or its end.
    if parsed is None or ":" not in text:
        raise ArgumentTypeError(f"'{text}' is not a moment like '2016-07-19 14:05:00'")
    return parsed if parsed.tzinfo else parsed.replace(tzinfo=clock.DUBAI)


class Command(NovateCommand):
    help = "Make a new home from an archive, as the old one stood at a moment."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", metavar="FOLDER", type=Path, help="filled by `archive`")
        parser.add_argument(
            "--to",
            metavar="MOMENT",
            type=moment,
            help="in Dubai time, unless it has an offset; default: all that the archive holds",
        )

    def handle(self, *, folder: Path, to: datetime | None, **options: Any) -> None:
        check_is_embedded()
        with self.progress() as progress:
            stamp = Stamp(COMMAND_LINE, clock.now())
            last_change = recover(folder=folder, to=to, stamp=stamp, progress=progress)
        self.say(f"Recovered. The last change that it holds was made at {in_dubai(last_change)}.")
        self.say("This home archives nothing until you run `novate archive` with a new folder.")
