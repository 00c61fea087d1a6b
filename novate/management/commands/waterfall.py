import csv
import re
from decimal import Decimal
from typing import Any

from django.core.management import CommandParser

from accounts.models import Category
from core import clock
from core.commands import NovateCommand
from core.loading import one_of
from core.refusals import Refusal


class Command(NovateCommand):
    help = "Print who would bear a clearing member's loss today, as CSV. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("member", metavar="CM", help="the clearing member that defaults")
        parser.add_argument("--loss", required=True, metavar="AMOUNT", help="in USD")
        parser.add_argument(
            "--category",
            default=Category.HOUSE.value,
            help=f"where the loss falls: {', '.join(Category.values)}; house unless given",
        )

    def handle(self, *, member: str, loss: str, category: str, **options: Any) -> None:
        from defaults.drills.reading import bear_loss  # Only now, as it loads NumPy.

        if not re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", str(loss)):
            message = f"'{loss}' is not a loss like 1250000.50, with no commas."
            raise Refusal("bad_amount", message)
        outcome = bear_loss(
            clearing_member=member,
            loss_usd=Decimal(loss),
            category=one_of(category, Category.values, field="category"),
            now=clock.now(),
        )
        sheet, table = outcome.sheet(), csv.writer(self.stdout, lineterminator="\n")
        table.writerows([sheet.columns, *sheet.rows])
        for note in outcome.notes:
            self.say(note)
