import re
from argparse import ArgumentTypeError
from typing import Any

from django.core.management import CommandParser

from contracts.days import settled_through
from contracts.models import BusinessDay
from core import clock
from core.commands import NovateCommand
from core.refusals import Refusal
from settlement.audit import find_differences
from settlement.chain.checking import find_breaks
from settlement.chain.reading import link_with
from settlement.chain.services import link_the_waiting
from settlement.seals.services import seal_the_rest


def chain_head(text: str) -> str:
    head = "".join(text.split()).lower()
    if not re.fullmatch(r"[0-9a-f]{64}", head):
        raise ArgumentTypeError(f"'{text}' is not a chain head, which is 64 of 0-9 and a-f")
    return head


class Command(NovateCommand):
    help = (
        "Recompute positions, margin and cash from the movements, check adjustments and payments "
        "against the ledger, check each settled day's seals and the chain of hashes, and name any "
        "difference."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--head",
            dest="heads",
            metavar="HEAD",
            type=chain_head,
            action="append",
            default=[],
            help="a chain head from a statement, which the chain must still have; may be repeated",
        )

    def handle(self, *, heads: list[str], **options: Any) -> None:
        audited_through = settled_through()
        with self.progress() as progress:
            differences = find_differences(progress)
            progress("Checking the chain", None)
            breaks = find_breaks()
        kept = {head: link for head in heads if (link := link_with(head))}
        breaks += [
            f"the chain has no head {head}: it is mistyped, or the books were rewritten or put back"
            for head in heads
            if head not in kept
        ]
        for difference in (*differences, *breaks):
            self.stdout.write(difference)
        if differences:
            raise Refusal("audit_failed", "The stored figures do not agree with the movements.")
        if breaks:
            raise Refusal("audit_failed", "The audit log or the ledger is not as it was written.")
        days = BusinessDay.objects.filter(settled_at__isnull=False).count()
        self.stdout.write(f"Audit clean: {days:,} settled day(s) agree with the movements.")
        for head, link in kept.items():
            whose = link.day or f"link {link.number}"
            self.stdout.write(f"{head} is the head of {whose}, and nothing under it has changed.")
        if older := seal_the_rest(through=audited_through, now=clock.now()):
            self.stdout.write(f"{len(older):,} day(s) from before there were seals are sealed now.")
        link_the_waiting(now=clock.now())
