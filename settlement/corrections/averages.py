"""The cash of average price groups, on their own day and after it. Hold the book's lock.

Each step books what the group's fills now give, less all that has been booked for it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Q

from accounts.models import Account
from clearing.averages import levelling
from clearing.averages.holders import HeldGroup, groups_with, held_groups
from clearing.averages.models import Group, Share
from clearing.averages.reading import residual_parts
from clearing.averages.telling import tell_of_new_price
from clearing.models import BustedTrade, Trade
from core.audit_log import SCHEDULER, Stamp
from core.money import from_cents
from settlement.corrections.adjustments import Cause, book_rows, usd_cents_at
from settlement.corrections.models import Adjustment, LateMovement, Repair
from settlement.corrections.standing import Standing, standing_on

Kind = Adjustment.Kind
_ROWS_AT_ONCE = 5_000
_COPIED = ("day", "account_id", "instrument_id", "trade_id", "lots", "price_ticks", "cause")


def pay_residuals(*, day: date, now: datetime) -> None:
    """The run's part, once the day's prices are stored."""
    if not (groups := held_groups(Group.objects.standing().filter(day=day).with_names())):
        return
    prices = standing_on(day, {held.group.instrument_id for held in groups})
    groups = [held for held in groups if held.now.lots]
    shares = (share for held in groups for share in _shares(held, prices[held.group.instrument_id]))
    Share.objects.bulk_create(shares, _ROWS_AT_ONCE)
    _book_cash(
        groups, "The residual of rounding the average price to a tick.", Stamp(SCHEDULER, now)
    )


def follow_bust(bust: BustedTrade, stamp: Stamp) -> None:
    if bust.day == bust.trade.day:
        levelling.follow_bust(bust)
        return
    editions = Trade.objects.filter(reference=bust.trade.reference).values("pk")
    its_day = {"day": bust.trade.day, "instrument": bust.trade.instrument_id}
    sources = groups_with(editions).filter(**its_day).values("account")
    groups = Group.objects.standing().filter(**its_day, account__in=sources).with_names()
    _book_cash(held_groups(groups), "A fill was busted, which changes the average price.", stamp)


def tell_of_busts(trades: Iterable[Trade], now: datetime) -> None:
    """Once for each group, however many of its fills were busted."""
    editions = Trade.objects.filter(reference__in=[trade.reference for trade in trades])
    groups = groups_with(editions.values("pk")).with_names()
    tell_of_new_price(groups, "A fill was busted.", now)


def follow_trades(touched: Collection[tuple[date, int]], repair: Repair) -> None:
    """After trades of these days and instruments have come or gone late."""
    due = levelling.movements_due(_groups_of(touched), late=LateMovement.objects.all())
    rows = (
        LateMovement(repair=repair, fee_lots=0, **{name: getattr(each, name) for name in _COPIED})
        for each in due
    )
    LateMovement.objects.bulk_create(rows, _ROWS_AT_ONCE)


def amend_cash(touched: Collection[tuple[date, int]], repair: Repair, stamp: Stamp) -> None:
    why = "The fills, or the day's USD rate, have been corrected."
    _book_cash(held_groups(_groups_of(touched)), why, stamp, repair)


def _groups_of(touched: Collection[tuple[date, int]]) -> list[Group]:
    groups = Group.objects.standing().filter(day__in={day for day, _ in touched}).with_names()
    return [group for group in groups if (group.day, group.instrument_id) in touched]


def _shares(held: HeldGroup, price: Standing) -> Iterator[Share]:
    group, average = held.group, held.now
    residuals = defaultdict(Decimal, residual_parts(average, group.instrument.product))
    residuals[group.account_id] -= group.instrument.product.amount(average.residual_ticks)
    gains, cents = average.gains(group.account_id), _residual_cents(held, price)
    for account_id in sorted(residuals):
        yield Share(
            day=group.day,
            group=group,
            account_id=account_id,
            lots=group.side * average.lots_of.get(account_id, 0),
            price_ticks=average.price_ticks,
            gain_ticks=gains[account_id],
            residual=residuals[account_id],
            residual_usd=from_cents(cents[account_id]),
        )


def _residual_cents(held: HeldGroup, price: Standing) -> Counter[int]:
    """The whole converts once and is then shared, so that the parts add up to it."""
    return held.now.payments(_cents(held.now.residual_ticks, price), held.group.account_id)


def _cents(ticks: int, price: Standing) -> int:
    """A day on which nothing is owed may have no rate."""
    return usd_cents_at(ticks, price) if ticks else 0


def _book_cash(
    groups: Collection[HeldGroup], why: str, stamp: Stamp, repair: Repair | None = None
) -> None:
    """With each group, give the others of its account, instrument and day."""
    booked = _booked(held.group for held in groups)
    prices = {day: standing_on(day) for day in {held.group.day for held in groups}}
    gained: Counter[tuple[date, int, int]] = Counter()
    for held in sorted(groups, key=lambda held: held.group.pk):
        group, earlier = held.group, booked[str(held.group)]
        price = prices[group.day][group.instrument_id]
        # An account's variation margin is rounded once, however many residuals are in it.
        holding = group.day, group.instrument_id, group.account_id
        before = gained[holding]
        gained[holding] += held.of_its_day.residual_ticks
        gained_cents = _cents(gained[holding], price) - _cents(before, price)
        rows = list(_rows_due(held, price, gained_cents, earlier))
        accounts = Account.objects.in_bulk({row.account_id for row in rows})
        for row in rows:
            account = accounts[row.account_id]
            row.member_id, row.category = account.member_id, account.category
        key, repair_id = f"average {group.pk} after {len(earlier)}", repair.pk if repair else None
        if rows:
            book_rows(rows, Cause(key, str(group), why, group.path, repair_id=repair_id), stamp)


def _booked(groups: Iterable[Group]) -> dict[str, list[Adjustment]]:
    days = Q(pk=None)
    for day, instrument_id in {(group.day, group.instrument_id) for group in groups}:
        days |= Q(day=day, instrument=instrument_id)
    booked = defaultdict(list)
    for each in Adjustment.objects.filter(days, kind__in=(Kind.RESIDUAL, Kind.AVERAGE_DIFFERENCE)):
        booked[each.reference].append(each)
    return booked


def _differences(
    held: HeldGroup, price: Standing, gained_cents: int
) -> tuple[Counter[int], Counter[int]]:
    """Ticks and cents. A later bust reaches the holders of one fill, and this spreads it over all.

    What the busts change in an account's lots converts once, whichever fills it happens to hold.
    The group's own account ends with the cents of the residual that it pays out, of which its
    variation margin has brought `gained_cents`.
    """
    source = held.group.account_id
    ticks = held.now.gains(source)
    ticks.subtract(held.of_its_day.gains(source))
    in_all = ticks.copy()
    in_all[source] -= held.now.residual_ticks - held.of_its_day.residual_ticks
    cents = Counter({source: _cents(held.now.residual_ticks, price) - gained_cents})
    for fill in held.fills:
        cheaper = 0 if fill.price_ticks is None else fill.trade.price_ticks - fill.price_ticks
        for account_id, lots in fill.holders.items():
            from_bust = held.group.side * lots * cheaper
            in_all[account_id] += from_bust
            cents[account_id] -= _cents(from_bust, price)
    cents.update({account_id: _cents(each, price) for account_id, each in in_all.items()})
    return ticks, cents


def _rows_due(
    held: HeldGroup, price: Standing, gained_cents: int, earlier: list[Adjustment]
) -> Iterator[Adjustment]:
    group = held.group
    ticks, differences = _differences(held, price, gained_cents)
    cents = {Kind.AVERAGE_DIFFERENCE: differences, Kind.RESIDUAL: _residual_cents(held, price)}
    for each in earlier:
        assert each.account_id is not None
        ticks[each.account_id] -= each.ticks or 0
        cents[Kind(each.kind)][each.account_id] -= int(each.amount_usd * 100)
    for kind, owed in cents.items():
        for account_id in sorted({*owed, *ticks}):
            more_ticks = None if kind == Kind.RESIDUAL else ticks[account_id]
            if more_ticks or owed[account_id]:
                assert price.usd_rate is not None
                yield Adjustment(
                    kind=kind,
                    account_id=account_id,
                    instrument=group.instrument,
                    day=group.day,
                    ticks=more_ticks,
                    usd_rate=Decimal(1) if more_ticks is None else price.usd_rate,
                    amount_usd=from_cents(owed[account_id]),
                )
