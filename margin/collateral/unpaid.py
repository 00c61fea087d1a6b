"""What each pool has been asked to pay, and has not yet."""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import F, Sum

from margin.collateral.models import CALLS, Due, DueKind
from margin.collateral.valuation import Pool


def unpaid_obligations() -> dict[Pool, Decimal]:
    """The pay-ins still to come, in USD above zero, in one query. A pay-out offsets none."""
    return _outstanding([DueKind.PAY_IN])


def unpaid_calls() -> dict[Pool, Decimal]:
    return _outstanding(CALLS)


def _outstanding(kinds: Iterable[DueKind]) -> dict[Pool, Decimal]:
    totals = (
        Due.objects.outstanding()
        .filter(kind__in=kinds)
        .values_list("clearing_member", "category")
        .annotate(total=Sum(F("amount_usd") - F("paid_usd")))
    )
    return {(member_id, category): total for member_id, category, total in totals}
