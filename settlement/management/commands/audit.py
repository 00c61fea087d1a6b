import re
from argparse import ArgumentTypeError
from datetime import date
from typing import Any

from django.core.management import CommandParser

from contracts.models import BusinessDay
from core import clock
from core.audit_log import COMMAND_LINE
from core.commands import NovateCommand
from core.refusals import Refusal
from settlement.audit.reading import standing_failure
from settlement.audit.services import examine, record
from settlement.chain.reading import link_with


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
            "--since-last",
            action="store_true",
            help="check only the days after the last clean audit, and what was repaired since",
        )
        parser.add_argument(
            "--head",
            dest="heads",
            metavar="HEAD",
            type=chain_head,
            action="append",
            default=[],
            help="a chain head from a statement, which the chain must still have; may be repeated",
        )

    def handle(self, *, heads: list[str], since_last: bool = False, **options: Any) -> None:
        with self.progress() as progress:
            found = examine(since_last=since_last, now=clock.now(), progress=progress)
        kept = {head: link for head in heads if (link := link_with(head))}
        unknown = [
            f"the chain has no head {head}: it is mistyped, or the books were rewritten or put back"
            for head in heads
            if head not in kept
        ]
        for difference in (*found.all, *unknown):
            self.stdout.write(difference)
        older = []
        # A head may only be mistyped, so it raises no alert. Nor is such an audit a clean one.
        if found.all or not unknown:
            older = record(found, actor=COMMAND_LINE, clock=clock.now)
        if found.differences:
            raise Refusal("audit_failed", "The stored figures do not agree with the movements.")
        if found.breaks or unknown:
            raise Refusal("audit_failed", "The audit log or the ledger is not as it was written.")
        settled = BusinessDay.objects.filter(
            date__gt=found.since or date.min, date__lte=found.through or date.min
        )
        days = f"{settled.count():,} settled day(s){f' after {found.since}' if found.since else ''}"
        self.stdout.write(f"Audit clean: {days} agree with the movements.")
        for head, link in kept.items():
            whose = link.day or f"link {link.number}"
            vouched = "but only a whole audit checks all under it"
            vouched = vouched if found.since else "and nothing under it has changed"
            self.stdout.write(f"{head} is the head of {whose}, {vouched}.")
        if older:
            self.stdout.write(f"{len(older):,} day(s) from before there were seals are sealed now.")
        if standing_failure():
            self.say("Warning: the last whole audit failed. Its alert stands until one is clean.")
