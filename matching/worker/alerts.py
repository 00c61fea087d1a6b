"""Storing flagged trades, and telling those who should know."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from approvals.notifications import notify, users_with
from core.permissions import Permission
from matching.models import TradeFlag

# Every trade of a position that stays over its limit is flagged. People hear of the first.
QUIET_FOR = timedelta(minutes=5)


def raise_flags(flags: Sequence[TradeFlag], *, now: datetime) -> None:
    recent = TradeFlag.objects.filter(at__gte=flags[0].at - QUIET_FOR)
    known = set(
        recent.values_list("order__user", "trade__instrument__product", "limit", "level").distinct()
    )
    stored = TradeFlag.objects.filter(pk__in=[f.pk for f in TradeFlag.objects.bulk_create(flags)])
    for flag in stored.order_by("pk").select_related(
        "order__user", "order__account__member", "trade__instrument__product"
    ):
        order, product = flag.order, flag.trade.instrument.product
        if (key := (order.user_id, product.pk, flag.limit, flag.level)) in known:
            continue
        known.add(key)
        flagged = f"Trade {flag.trade} by {order.user} in {order.account} is flagged"
        text = (
            f"{flagged}: it left {flag.get_limit_display().lower()} in {product} above the "
            f"protection limit set at {flag.get_level_display().lower()} level."
        )
        super_users = users_with(Permission.ACT_FOR_TRADERS, order.account.member)
        told = [*super_users, *users_with(Permission.MANAGE_MARKET, None)]
        if order.user.can(Permission.VIEW_POSITIONS):
            told.append(order.user)
        else:
            notify([order.user], f"{flagged} by a protection limit. Ask your super user.", now=now)
        notify(told, text, now=now)
