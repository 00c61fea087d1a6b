"""Payments, collateral and margin limits that fit the demo's positions, and its day so far."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from math import ceil

from contracts.days import scheduled_hours
from margin.collateral.calls import USUAL_NOTICE
from margin.collateral.models import Due, DueKind
from margin.collateral.payments import record_payment
from margin.live.alerts import review_alerts
from margin.live.figures import Figures
from margin.live.follower import Follower
from margin.live.limits import set_limit
from margin.live.samples import Sampler
from members.models import Member, User
from novate.demo import cast, failing
from novate.demo.market import Row

Load = Callable[..., None]

_LOOKS = 16
_ROUND_USD = 10_000


def pay_dues(*, is_last_day: bool, now: datetime) -> None:
    """All but the last day's largest pay-in, and those of the member that is failing."""
    staff = User.objects.get(code="OPS")
    dues = Due.objects.outstanding().exclude(clearing_member__code=failing.CLEARER)
    if is_last_day and (late := dues.filter(kind=DueKind.PAY_IN).order_by("amount_usd").last()):
        dues = dues.exclude(pk=late.pk)
    for due in dues.order_by("id"):
        record_payment(
            due=due,
            amount_usd=due.outstanding_usd,
            bank_reference=f"DEMO-{due.pk:04}",
            user=staff,
            now=min(due.due_at - USUAL_NOTICE, now),
        )


def watch_trading(day: date, trades: Iterable[Row], *, load: Load, now: datetime) -> None:
    """Load the trades, and leave the alerts and charts that the risk worker would have left.

    Limits and collateral follow from what the day turns out to need, and count from its start.
    """
    looks = _figures_through(day, list(trades), load, now)
    peaks: dict[tuple[int, str], Decimal] = defaultdict(Decimal)
    for usage in (usage for figures in looks for usage in figures.usages):
        peaks[usage.key] = max(peaks[usage.key], usage.requirement)
    members = Member.objects.in_bulk()
    capacities, top_ups = {}, []
    for usage in looks[-1].usages:
        member, peak = members[usage.member_id], peaks[usage.key]
        if member.code == failing.CLEARER:
            capacities[usage.key] = usage.capacity or Decimal(0)
        elif usage.category:
            held = usage.capacity or Decimal(0)
            capacities[usage.key] = max(held, _enough(peak, cast.COLLATERAL_USED[member.code]))
            if more := capacities[usage.key] - held:
                top_ups.append((day, member.code, usage.category, "USD", more))
        elif percent := cast.LIMITS_USED.get(member.code):
            capacities[usage.key] = limit = _enough(peak, percent)
            clearer = User.objects.get(code=f"{member.cleared_by}_CRU")
            set_limit(member=member, amount_usd=limit, user=clearer, now=looks[0].as_of)
    if top_ups:
        load(collateral=top_ups)
    sampler = Sampler()
    for figures in looks:
        usages = [each._replace(capacity=capacities.get(each.key)) for each in figures.usages]
        figures = replace(figures, usages=usages)
        sampler.offer(figures, review_alerts(figures))


def _figures_through(day: date, trades: list[Row], load: Load, now: datetime) -> list[Figures]:
    """At the open, and after each part of the trades, which are in order."""
    follower = Follower(now=min(scheduled_hours(day)[0], now - timedelta(minutes=1)))
    looks, size = [follower.figures], ceil(len(trades) / _LOOKS)
    for start in range(0, len(trades), size):
        part = trades[start : start + size]
        load(trades=part)
        _, executed_at, *_ = part[-1]
        assert isinstance(executed_at, datetime)
        follower.catch_up(min(executed_at, now))
        looks.append(follower.figures)
    return looks


def _enough(requirement: Decimal, percent: int) -> Decimal:
    """A round sum of which the requirement is at most this share."""
    return Decimal(f"{ceil(requirement * 100 / percent / _ROUND_USD) * _ROUND_USD}.00")
