"""What the defaulter still holds, owes and is owed."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from math import floor

from django.db.models import QuerySet

from accounts.models import Account, Asset, Category
from banking.payouts.progress import in_a_file
from banking.payouts.references import cash_withdrawals
from banking.payouts.withdrawals import WAITING, Withdrawn, described
from clearing.models import Movement, OpenPosition
from contracts.models import BusinessDay
from core.money import from_cents
from defaults.cases.models import Case
from defaults.waterfall import ZERO
from margin.collateral.holdings import read_covers
from margin.collateral.models import CALLS, Due, DueKind
from margin.collateral.valuation import Cover, Holding
from margin.models import Delivery
from members.models import Member
from settlement.corrections.models import Adjustment

_DEBTS = (DueKind.PAY_IN, DueKind.ASSESSMENT, DueKind.DEFAULT_IN)
_CREDITS = (DueKind.PAY_OUT, DueKind.RECOVERY, DueKind.DEFAULT_OUT, DueKind.DELIVERY_OUT)
# These would only add to what the member has lodged, so they are no loss.
_CALLS = (*CALLS, DueKind.FUND_CALL)


def accounts_of(member: Member) -> QuerySet[Account]:
    return Account.objects.filter(member__cleared_by=member).select_related("member")


def margins_of(accounts: Iterable[int], now: datetime) -> dict[int, Decimal]:
    """Initial margin as it is now, for each account that has any."""
    # Every process reads the steps of a case, and only this one needs NumPy.
    from margin.holdings import current_holdings
    from margin.initial import initial_margin
    from margin.parameters import Parameters

    found = initial_margin(Parameters.current(now), *current_holdings(accounts), needs_rates=False)
    pairs = zip(found.accounts.tolist(), found.total_usd_cents.tolist(), strict=True)
    return {pk: from_cents(cents) for pk, cents in pairs if cents}


def by_category(dues: Iterable[Due]) -> dict[str, Decimal]:
    sums: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for due in dues:
        sums[due.category] += due.outstanding_usd
    return {category: sums[category] for category in Category.values}


@dataclass(frozen=True)
class Book:
    """Each part is read when it is first asked for."""

    member: Member
    now: datetime

    @cached_property
    def positions(self) -> list[OpenPosition]:
        held = OpenPosition.objects.of_accounts(accounts_of(self.member)).exclude(net=0)
        named = held.select_related("account__member", "instrument__product")
        return list(named.order_by("account__member__code", "account__code", "instrument__name"))

    @cached_property
    def has_unsettled(self) -> bool:
        """Whether a run has yet to turn some of its lots or adjustments into cash."""
        days = list(BusinessDay.objects.filter(settled_at=None).values_list("date", flat=True))
        moved = Movement.objects.counted().filter(day__in=days)
        pending = Adjustment.objects.pending().with_clearer_id().filter(clearer_id=self.member.pk)
        return pending.exists() or moved.of_accounts(accounts_of(self.member)).exists()

    @cached_property
    def deliveries(self) -> int:
        awaited = Delivery.objects.unreplaced().filter(done=None)
        return awaited.filter(account__in=accounts_of(self.member)).count()

    @cached_property
    def dues(self) -> list[Due]:
        outstanding = Due.objects.outstanding().filter(clearing_member=self.member)
        return list(outstanding.select_related("clearing_member").order_by("id"))

    @property
    def debts(self) -> list[Due]:
        """An invoice is no loss while the lots that it is for have not been handed over."""
        kinds = _DEBTS if self.deliveries else (*_DEBTS, DueKind.DELIVERY_IN)
        return [due for due in self.dues if due.kind in kinds]

    @cached_property
    def unsent(self) -> list[Withdrawn]:
        """Withdrawals of USD that were approved, but that the freeze has kept at the bank."""
        approved = cash_withdrawals().filter(clearing_member=self.member).order_by("id")
        return [each for each in described(approved) if each.status == WAITING]

    @cached_property
    def credits(self) -> list[Due]:
        """Without any that the bank has been told to pay."""
        owed = (due for due in self.dues if due.kind in _CREDITS)
        return [due for due in owed if not any(in_a_file(due, self.now))]

    @property
    def calls(self) -> list[Due]:
        return [due for due in self.dues if due.kind in _CALLS]

    @cached_property
    def covers(self) -> dict[str, Cover]:
        covers = read_covers(now=self.now)
        return {each: covers.get((self.member.pk, each), Cover()) for each in Category.values}

    @property
    def cash(self) -> dict[str, Decimal]:
        """USD collateral, in whole cents."""
        return {each: max(ZERO, self._usd(each)) for each in self.covers}

    @property
    def overdrawn(self) -> dict[str, Decimal]:
        """Where a deposit was taken off, or went back, after it had been used."""
        return {each: -usd for each in self.covers if (usd := self._usd(each)) < 0}

    @property
    def unpaid(self) -> dict[str, Decimal]:
        debts = by_category(self.debts)
        return {each: usd + self.overdrawn.get(each, ZERO) for each, usd in debts.items()}

    def _usd(self, category: str) -> Decimal:
        return from_cents(floor(self.covers[category].amount_of(Asset.USD) * 100))

    def unsold(self, category: str) -> list[Holding]:
        """What would have to be sold to meet a loss. An expired guarantee cannot be."""
        others = (each for each in self.covers[category].holdings if each.asset != Asset.USD)
        return [each for each in others if each.amount > each.lapsed]

    def not_final(self) -> list[str]:
        """Why its loss is not known yet."""
        if self.positions:
            count = len(self.positions)
            return [f"{self.member} still clears {count:,} position(s). Port or close them out."]
        if self.has_unsettled:
            return ["The nightly run has yet to settle its last trades, moves or adjustments."]
        return []


def read_book(case: Case, now: datetime) -> Book:
    return Book(case.member, now)
