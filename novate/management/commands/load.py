from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from core import clock
from core.audit_log import COMMAND_LINE, Stamp
from core.commands import NovateCommand
from core.files.child import small_files_in_place
from core.files.spec import LAYOUT_OPTIONS, ReadOptions
from novate.loads import KINDS, load_file
from novate.unloading.kinds import CORRECTABLE

DRY_RUN = " (dry run: nothing stored)"


class Command(NovateCommand):
    help = "Load a file, all or nothing. Loading it again changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", choices=KINDS, help=", ".join(KINDS))
        add_file_arguments(parser)
        parser.add_argument(
            "--correct",
            metavar="REASON",
            help=f"take {', '.join(CORRECTABLE)} of settled days, and post the difference",
        )
        parser.add_argument(
            "--confirm",
            metavar="REASON",
            help="for positions: accept the doubted prices at which the book opens",
        )

    def handle(self, *, kind: str, file: Path, dry_run: bool, **options: Any) -> None:
        with self.progress() as progress, small_files_in_place():
            outcome = load_file(
                kind=kind,
                path=file,
                stamp=Stamp(COMMAND_LINE, clock.now()),
                options=read_options(options, kind),
                dry_run=dry_run,
                progress=progress,
                correction=options["correct"],
                confirmation=options["confirm"],
            )
        for note in outcome.notes:
            self.say(note)
        self.stdout.write(f"{kind}: {outcome}" + (DRY_RUN if dry_run else ""))


def add_file_arguments(parser: CommandParser) -> None:
    parser.add_argument("file", metavar="FILE", type=Path, help="CSV, TSV, xlsx, xls or HTML")
    parser.add_argument("--dry-run", action="store_true", help="check it and store nothing")
    parser.add_argument(
        "--date-order", choices=["day-first", "month-first"], help="how to read 01/02/2024"
    )
    parser.add_argument("--decimal", choices=["point", "comma"], help="how to read 1,234")
    parser.add_argument("--encoding", help="the file's code page, such as cp1256")
    parser.add_argument("--sheet", help="the sheet to read, in a workbook")
    for name, metavar, purpose in (
        ("map", "THEIRS=OURS", "read a column of the file as one of ours; with no OURS, ignore it"),
        ("set", "OURS=VALUE", "give a column one value for every row"),
        ("alias", "THEIRS=SYMBOL", "read their code for a product as ours, as in CL=DWTI"),
        ("skip", "COLUMN=VALUE", "leave out the rows that have this value"),
        ("only", "COLUMN=VALUE", "leave out all the other rows"),
    ):
        parser.add_argument(f"--{name}", action="append", metavar=metavar, help=purpose)
    parser.add_argument(
        "--mapping", metavar="NAME", help="use one that was saved on the upload page"
    )


def read_options(options: dict[str, Any], kind: str = "") -> ReadOptions:
    names = ("date_order", "decimal", "encoding", "sheet", *LAYOUT_OPTIONS)
    given: dict[str, Any] = {name: options.get(name) for name in names}
    if not (saved := options.get("mapping")):
        return ReadOptions(**given)
    from novate.office.mappings import with_saved  # Only now, as it loads every kind's libraries.

    return with_saved(ReadOptions(**given), kind=kind, name=saved)
