from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.files.child import small_files_in_place
from novate.management.commands.load import DRY_RUN, add_file_arguments, read_options
from novate.unloading.kinds import UNDOABLE


class Command(NovateCommand):
    help = "Undo what a file loaded. Unloading it again changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", choices=UNDOABLE, help=", ".join(UNDOABLE))
        add_file_arguments(parser)
        parser.add_argument("--reason", required=True, help="why, for the record")

    def handle(self, *, kind: str, file: Path, reason: str, dry_run: bool, **options: Any) -> None:
        from novate.unloading.services import unload_file

        with self.progress() as progress, small_files_in_place():
            result = unload_file(
                kind=kind,
                path=file,
                reason=reason,
                stamp=Stamp(COMMAND_LINE, clock.now()),
                options=read_options(options, kind),
                dry_run=dry_run,
                progress=progress,
            )
        for note in result.notes:
            self.say(note)
        self.stdout.write(f"{kind}: {result}" + (DRY_RUN if dry_run else ""))
