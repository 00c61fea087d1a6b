"""What each pool has been asked to pay, and has not yet."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django.db.models import Count, F, Q, Sum

from margin.collateral.models import CALLS, OUTGOING, Due, DueKind, DueQuerySet
from margin.collateral.valuation import ZERO, Pool

_LEFT = F("amount_usd") - F("paid_usd")


def unpaid_obligations() -> dict[Pool, Decimal]:
    """The pay-ins still to come, in USD above zero, in one query. A pay-out offsets none."""
    return _outstanding([DueKind.PAY_IN])


def unpaid_calls() -> dict[Pool, Decimal]:
    return _outstanding(CALLS)


def outstanding_totals(dues: DueQuerySet, now: datetime) -> dict[str, Decimal | int]:
    """How many of each sort are outstanding, and for how much."""
    sorts = {
        "overdue": Q(due_at__lt=now),
        "calls": Q(kind__in=CALLS),
        "pay_ins": ~Q(kind__in=CALLS + OUTGOING),
        "pay_outs": Q(kind__in=OUTGOING),
    }
    return dues.outstanding().aggregate(
        **{f"{name}_count": Count("id", filter=rows) for name, rows in sorts.items()},
        **{f"{name}_usd": Sum(_LEFT, filter=rows, default=ZERO) for name, rows in sorts.items()},
    )


def _outstanding(kinds: Iterable[DueKind]) -> dict[Pool, Decimal]:
    totals = (
        Due.objects.outstanding()
        .filter(kind__in=kinds)
        .values_list("clearing_member", "category")
        .annotate(total=Sum(_LEFT))
    )
    return {(member_id, category): total for member_id, category, total in totals}
