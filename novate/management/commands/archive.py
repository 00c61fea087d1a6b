from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.refusals import Refusal
from novate.backups import archiving
from novate.backups.recovering import in_dubai


def count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"'{text}' is not a whole number from 1")
    return int(text)


class Command(NovateCommand):
    help = (
        "Have the embedded server archive every change, so that `recover` can go to any moment. "
        "With no argument, bring the archive up to now, and fail if that cannot be done."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        either = parser.add_mutually_exclusive_group()
        either.add_argument(
            "folder", metavar="FOLDER", nargs="?", type=Path, help="on another disk; adds a base"
        )
        either.add_argument("--off", action="store_true", help="stop, and leave the folder")
        parser.add_argument(
            "--keep", metavar="N", type=count, help="drop all that the last N bases do not need"
        )

    def handle(self, *, folder: Path | None, off: bool, keep: int | None, **options: Any) -> None:
        archiving.check_is_embedded()
        stamp = Stamp(COMMAND_LINE, clock.now())
        if keep and not folder:
            raise Refusal("folder_needed", "--keep goes with the archive's FOLDER.")
        if off:
            archiving.stop_archiving(stamp)
            self.say("Archiving has stopped.")
            return
        if folder:
            archiving.archive_into(folder, keep=keep, stamp=stamp)
        archive = archiving.current_archive()
        until = archiving.catch_up(archive)
        if not (bases := archive.bases()):
            raise Refusal("no_base", f"It has no base. Run `novate archive {archive.path}`.")
        self.stdout.write(
            f"{archive.path} holds every moment after {in_dubai(bases[0].made_at)}, "
            f"up to {in_dubai(until)}, with {len(bases)} base(s)."
        )
