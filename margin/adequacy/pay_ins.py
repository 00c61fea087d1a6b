"""What each pool still owed in pay-ins when a day settled."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Case, CharField, OuterRef, QuerySet, Subquery, Sum, Value, When
from django.db.models.functions import Concat

from accounts.models import JournalEntry
from margin.collateral.models import Due, DueKind, Payment
from margin.collateral.valuation import ZERO, Pool

_ENTRY_KEY = Concat(
    Case(When(reverses=None, then=Value("payment ")), default=Value("reversal ")),
    "pk",
    output_field=CharField(),
)


class PayIns:
    """A payment counts on the day of its ledger entry, so none can change a settled day."""

    def __init__(self, *, through: date) -> None:
        dues = Due.objects.filter(kind=DueKind.PAY_IN, day__lte=through)
        asked = dues.values_list("clearing_member", "category", "day").annotate(Sum("amount_usd"))
        entry: QuerySet[Any] = JournalEntry.objects.with_book_day()
        entry = entry.filter(key=OuterRef("key"))
        paid = (
            Payment.objects.filter(due__in=dues)
            .annotate(key=_ENTRY_KEY, booked=Subquery(entry.values("book_day")))
            .values_list("due__clearing_member", "due__category", "booked")
            .annotate(total=-Sum("amount_usd"))
            .order_by()
        )
        self._changes = [*asked, *paid]

    def unpaid_at_close(self, day: date) -> dict[Pool, Decimal]:
        """With the day's own. A pay-out offsets none."""
        unpaid: dict[Pool, Decimal] = defaultdict(lambda: ZERO)
        for member_id, category, booked, usd in self._changes:
            if booked <= day:
                unpaid[member_id, category] += usd
        return {pool: usd for pool, usd in unpaid.items() if usd > 0}
