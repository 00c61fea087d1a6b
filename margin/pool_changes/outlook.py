"""The margin that a change would move if it took effect now, and what that does to each pool."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from accounts.models import Account, CategoryChange
from contracts.days import current_day
from core.exports import Cell, Sheet
from core.money import from_cents
from core.permissions import Permission
from margin.collateral.standing import Standing, read_standings
from margin.collateral.valuation import ZERO, Pool
from margin.holdings import current_holdings
from margin.initial import initial_margin
from margin.parameters import Parameters, latest_spots
from members.clearers import clearer_on
from members.models import ClearerChange, Member, User

COLUMNS = (
    *("CM", "category", "when", "margin_moved_usd"),
    *("collateral_usd", "requirement_usd", "shortfall_usd"),
)


def outlook_of(
    change: ClearerChange | CategoryChange, viewer: User, now: datetime
) -> tuple[Sheet, list[str]]:
    """Each pool before and after, and warnings. No member sees the collateral of another."""
    moved = _margin_moved(change, now)
    clearers = Member.objects.filter(pk__in={pk for pk, _ in moved})
    rows: list[tuple[Cell, ...]] = []
    warnings = []
    for before in read_standings(clearers, now=now):
        if (usd := moved.get((before.member.pk, before.category))) is None:
            continue
        pool = before.member.code, before.category.label
        if not viewer.can(Permission.VIEW_COLLATERAL) or viewer.member not in (None, before.member):
            rows.append((*pool, "After", usd, None, None, None))
            continue
        after = _with_margin(before, usd)
        for when, more, each in ("Before", None, before), ("After", usd, after):
            rows.append((*pool, when, more, each.counted, each.requirement.total, each.shortfall))
        if usd > 0 and after.uncalled:
            warnings.append(
                f"As things stand, the run before {change.effective_from} would call {after} "
                f"for {after.uncalled:,f} USD."
            )
    return Sheet("effect", COLUMNS, rows), warnings


def _with_margin(standing: Standing, more: Decimal) -> Standing:
    """The day's loss and unpaid pay-ins stay where they are."""
    margin = max(ZERO, standing.requirement.initial_margin + more)
    return replace(standing, requirement=replace(standing.requirement, initial_margin=margin))


def _margin_moved(change: ClearerChange | CategoryChange, now: datetime) -> dict[Pool, Decimal]:
    """Negative for the pool that gives it up. Other changes that are due by then count too."""
    day, categories = change.effective_from, CategoryChange.history()
    if isinstance(change, ClearerChange):
        member, clearer = change.member, change.new
        accounts = dict(Account.objects.filter(member=member).values_list("pk", "category"))
        then = {pk: categories.on(day, pk, category) for pk, category in accounts.items()}
    else:
        member, clearer = change.account.member, clearer_on(day, change.account.member)
        accounts, then = {change.account_id: change.old}, {change.account_id: change.new}
    assert member.cleared_by_id is not None
    parameters = Parameters.on(current_day() or day, latest_spots(now))
    margins = initial_margin(parameters, *current_holdings(accounts), needs_rates=False)
    cents: Counter[Pool] = Counter()
    for pk, amount in zip(margins.accounts.tolist(), margins.total_usd_cents.tolist(), strict=True):
        cents[member.cleared_by_id, accounts[pk]] -= amount
        cents[clearer.pk, then[pk]] += amount
    return {pool: from_cents(amount) for pool, amount in cents.items()}
