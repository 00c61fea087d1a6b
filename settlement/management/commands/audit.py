from typing import Any

from contracts.models import BusinessDay
from core.commands import NovateCommand
from core.refusals import Refusal
from settlement.audit import find_differences


class Command(NovateCommand):
    help = (
        "Recompute positions, margin and cash from the movements, check adjustments and payments "
        "against the ledger, and name any difference."
    )

    def handle(self, **options: Any) -> None:
        with self.progress() as progress:
            differences = find_differences(progress)
        for difference in differences:
            self.stdout.write(difference)
        if differences:
            raise Refusal("audit_failed", "The stored figures do not agree with the movements.")
        days = BusinessDay.objects.filter(settled_at__isnull=False).count()
        self.stdout.write(f"Audit clean: {days:,} settled day(s) agree with the movements.")
