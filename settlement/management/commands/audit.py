from typing import Any

from contracts.days import settled_through
from contracts.models import BusinessDay
from core import clock
from core.commands import NovateCommand
from core.refusals import Refusal
from settlement.audit import find_differences
from settlement.seals.services import seal_the_rest


class Command(NovateCommand):
    help = (
        "Recompute positions, margin and cash from the movements, check adjustments and payments "
        "against the ledger, check each settled day's seals, and name any difference."
    )

    def handle(self, **options: Any) -> None:
        audited_through = settled_through()
        with self.progress() as progress:
            differences = find_differences(progress)
        for difference in differences:
            self.stdout.write(difference)
        if differences:
            raise Refusal("audit_failed", "The stored figures do not agree with the movements.")
        days = BusinessDay.objects.filter(settled_at__isnull=False).count()
        self.stdout.write(f"Audit clean: {days:,} settled day(s) agree with the movements.")
        if older := seal_the_rest(through=audited_through, now=clock.now()):
            self.stdout.write(f"{len(older):,} day(s) from before there were seals are sealed now.")
