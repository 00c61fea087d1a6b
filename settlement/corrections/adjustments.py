"""Booking cash for the next run to post. Callers check who may, and audit the cause."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from accounts.models import Account, Category, CategoryChange
from clearing.models import BustedTrade
from contracts.models import SettlementPrice
from core.audit_log import Stamp
from core.locks import changing_book
from core.money import from_cents, nearest
from margin.variation import cents_per_tick
from members.models import Member
from settlement.corrections.models import Adjustment
from settlement.corrections.standing import Standing, standing_of, standing_on

_ROWS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Cause:
    """`key` makes a retry harmless. The members read the rest, so it must name none of them."""

    key: str
    reference: str
    cause: str
    link: str = ""
    correction_id: int | None = None
    repair_id: int | None = None


class Difference(NamedTuple):
    """Lots times ticks that an account is owed for a settled day on which the instrument was held.

    It converts at that day's rate and rounds by that day's rule, unless `usd_cents` is given.
    """

    account_id: int
    instrument_id: int
    day: date
    ticks: int
    usd_cents: int | None = None


def usd_cents(ticks: int, price: SettlementPrice) -> int:
    """Lots times ticks, converted and rounded as the run does it, at the rate that stands."""
    return usd_cents_at(ticks, standing_of(price))


def usd_cents_at(ticks: int, day: Standing) -> int:
    assert day.usd_rate is not None
    exact = ticks * Fraction(cents_per_tick(day.posted.instrument.product, day.usd_rate))
    return round(exact) if day.ties_to_even else nearest(exact)


def bust_key(trade_id: int) -> str:
    return f"bust of {trade_id}"


def book_differences(
    *, kind: Adjustment.Kind, cause: Cause, differences: Sequence[Difference], stamp: Stamp
) -> list[Adjustment]:
    """Give every side: what some accounts gain in an instrument on a day, the others lose."""
    net: Counter[tuple[int, date]] = Counter()
    for each in differences:
        net[each.instrument_id, each.day] += each.ticks
    if any(net.values()):
        raise AssertionError(f"the differences of {cause.reference} do not net to zero")
    with changing_book():
        prices = {(pk, day): standing_on(day, [pk])[pk] for pk, day in net}
        accounts = Account.objects.in_bulk({each.account_id for each in differences})
        rows = [
            _row_for(each, kind, accounts[each.account_id], prices[each.instrument_id, each.day])
            for each in differences
            if each.ticks
        ]
        return book_rows(rows, cause, stamp)


def charge_bust_fee(
    *, cause: Cause, member: Member, amount_usd: Decimal, day: date, stamp: Stamp
) -> Adjustment:
    """Collect from a trading member, with its clearer's house cash. A negative fee is a refund."""
    row = Adjustment(
        kind=Adjustment.Kind.BUST_FEE,
        member=member,
        category=Category.HOUSE,
        day=day,
        usd_rate=Decimal(1),
        amount_usd=-amount_usd,
    )
    with changing_book():
        return book_rows([row], cause, stamp)[0]


def book_manual(
    *,
    cause: Cause,
    member: Member,
    category: str,
    account: Account | None = None,
    amount_usd: Decimal,
    day: date,
    stamp: Stamp,
) -> Adjustment:
    """Pay a trading member from the house's own money, or with a negative amount collect."""
    row = Adjustment(
        kind=Adjustment.Kind.MANUAL,
        member=member,
        category=category,
        account=account,
        day=day,
        usd_rate=Decimal(1),
        amount_usd=amount_usd,
    )
    with changing_book():
        return book_rows([row], cause, stamp)[0]


def _row_for(
    difference: Difference, kind: Adjustment.Kind, account: Account, price: Standing
) -> Adjustment:
    assert price.usd_rate is not None
    cents = difference.usd_cents
    return Adjustment(
        kind=kind,
        member_id=account.member_id,
        category=account.category,
        account=account,
        instrument=price.posted.instrument,
        day=difference.day,
        ticks=difference.ticks,
        usd_rate=price.usd_rate,
        amount_usd=from_cents(usd_cents_at(difference.ticks, price) if cents is None else cents),
    )


def book_rows(rows: list[Adjustment], cause: Cause, stamp: Stamp) -> list[Adjustment]:
    if booked := list(Adjustment.objects.filter(key=cause.key)):
        return booked
    shared = asdict(cause) | {"booked_at": stamp.at, "booked_by": stamp.actor}
    categories = CategoryChange.history()
    for line, row in enumerate(rows, start=1):
        row.line = line
        if row.account_id:
            row.category = categories.on(row.day, row.account_id, row.category)
        for name, value in shared.items():
            setattr(row, name, value)
    return Adjustment.objects.bulk_create(rows, _ROWS_AT_ONCE)


def repaired_trading(day: date) -> set[tuple[date, int]]:
    """Earlier days, with instrument ids, whose trades have come or gone since the last run."""
    kinds = Adjustment.Kind.TRADE_CORRECTION, Adjustment.Kind.FEE_CORRECTION
    late = Adjustment.objects.pending().filter(kind__in=kinds, day__lt=day).order_by()
    busts = BustedTrade.objects.filter(day=day, trade__day__lt=day)
    return {
        *late.exclude(instrument=None).values_list("day", "instrument").distinct(),
        *busts.values_list("trade__day", "trade__instrument"),
    }
