"""What a repair moves for each clearing member, and telling the members of it."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from django.db.models import Count, Q, Sum
from django.urls import reverse

from accounts.categories import category_of_day
from approvals.notifications import notify, users_with
from clearing.models import Movement
from core.exports import Cell, Sheet
from core.money import from_cents
from core.permissions import Permission
from members.clearers import clearer_code_on
from members.models import Member
from settlement.corrections.models import Adjustment, AdjustmentQuerySet, LateMovement, Repair

COLUMNS = ("clearing_member", "category", "positions", "variation_usd", "fees_usd", "net_usd")
# Premium has its column only in a repair that moves some.
_PREMIUM_PLACE = COLUMNS.index("fees_usd")
_WITH_PREMIUM = (*COLUMNS[:_PREMIUM_PLACE], "premium_usd", *COLUMNS[_PREMIUM_PLACE:])
_FEES = (Adjustment.Kind.FEE_CORRECTION, Adjustment.Kind.BUST_FEE)


def effect_of_repair(repair: Repair | None) -> Sheet:
    """Positive when received, fees too. `positions` counts the open ones that change."""
    rows = list(_rows(repair)) if repair else []
    if any(row[_PREMIUM_PLACE] for row in rows):
        return Sheet("effect", _WITH_PREMIUM, rows)
    return Sheet("effect", COLUMNS, [r[:_PREMIUM_PLACE] + r[_PREMIUM_PLACE + 1 :] for r in rows])


def _rows(repair: Repair) -> Iterator[tuple[Cell, ...]]:
    zero = from_cents(0)
    cash: dict[tuple[str, str], list[Decimal]] = defaultdict(lambda: [zero] * 3)
    is_fees, is_option = Q(kind__in=_FEES), Q(instrument__underlying__isnull=False)
    booked = Adjustment.objects.filter(repair=repair).order_by()
    for clearer, category, *amounts in booked.values_list(
        clearer_code_on("day"), "category"
    ).annotate(
        variation=Sum("amount_usd", filter=~is_fees & ~is_option, default=zero),
        premium=Sum("amount_usd", filter=~is_fees & is_option, default=zero),
        fees=Sum("amount_usd", filter=is_fees, default=zero),
    ):
        cash[clearer, category] = amounts
    day = repair.made_on
    brought = LateMovement.objects.filter(repair=repair, day=day, cause=Movement.Cause.REPAIR)
    pools = brought.values_list(clearer_code_on(day, "account__member"), category_of_day(day))
    counts = {(cm, category): n for cm, category, n in pools.annotate(positions=Count("id"))}
    for pool in sorted(cash.keys() | counts.keys()):
        yield *pool, counts.get(pool, 0), *cash[pool], sum(cash[pool], zero)


def tell_members(booked: AdjustmentQuerySet, what: str, reference: str, now: datetime) -> None:
    rows = booked.with_clearer_id().order_by()
    members = Member.objects.filter(
        Q(pk__in=rows.values("member")) | Q(pk__in=rows.values("clearer_id"))
    )
    users = [user for member in members for user in users_with(Permission.VIEW_BOOK, member)]
    text = f"{what} The next run posts the difference."
    notify(users, text, path=f"{reverse('adjustments')}?reference={reference}", now=now)
