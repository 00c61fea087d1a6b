"""What the fund holds, and how each member stands in it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet, Sum

from accounts import ledger
from accounts.models import LedgerAccount, Posting
from banking.payouts.models import FileItem
from banking.payouts.progress import progress_of
from core import clock
from defaults.fund.models import Share, Sizing, SizingQuerySet
from defaults.waterfall import ZERO
from margin.adequacy.paid_in import fund_postings
from margin.collateral.holdings import book_day
from margin.collateral.models import Due, DueKind, DueQuerySet
from margin.collateral.standing import clearing_members_of
from members.models import Member, User

FUND_DUES = (DueKind.FUND_CALL, DueKind.FUND_REPAYMENT)


class Resources(NamedTuple):
    """What a waterfall can use. `contributions` are by code, the defaulter's among them."""

    contributions: dict[str, Decimal]
    house_share: Decimal


@dataclass(frozen=True)
class Contribution:
    """`required_usd` is the member's share of the sizing in force, None while there is none."""

    member: Member
    required_usd: Decimal | None
    paid_usd: Decimal
    dues: list[Due]  # those that are outstanding

    @property
    def called_usd(self) -> Decimal:
        return sum((due.outstanding_usd for due in self.dues if not due.is_outgoing), ZERO)

    @property
    def repayable_usd(self) -> Decimal:
        return sum((due.outstanding_usd for due in self.dues if due.is_outgoing), ZERO)

    @property
    def expected_usd(self) -> Decimal:
        """The balance once its dues are met."""
        return self.paid_usd + self.called_usd - self.repayable_usd


def account_of(holder: Member | None) -> LedgerAccount:
    """Opened on first use."""
    return ledger.fund_account(holder) if holder else ledger.house_account(LedgerAccount.HOUSE_FUND)


def is_in_default(member: Member) -> bool:
    return member.status == Member.Status.IN_DEFAULT


def contributes(member: Member) -> bool:
    """A suspended member still does."""
    return member.status not in (Member.Status.IN_DEFAULT, Member.Status.RESIGNED)


def paid_balances(through: date | None = None) -> dict[Member | None, Decimal]:
    """At the end of a day, the open one unless given. Those of zero are left out."""
    totals = totals_by_holder(fund_postings(through or book_day(clock.now())))
    members = Member.objects.in_bulk([pk for pk in totals if pk])
    return {members[pk] if pk else None: usd for pk, usd in totals.items() if usd}


def totals_by_holder(postings: QuerySet[Posting]) -> dict[int | None, Decimal]:
    return dict(postings.values_list("account__clearing_member").annotate(Sum("amount_usd")))


def repayments_sent() -> list[Due]:
    """Those in a payment file. The bank may be paying them, so they can no longer be stopped."""
    unpaid = fund_dues().outgoing().outstanding()
    items = progress_of(FileItem.objects.filter(due__in=unpaid, next_item=None))
    return [each.item.due for each in items if each.is_released and each.item.due]


def usable_balances() -> dict[Member | None, Decimal]:
    """What a default can draw on."""
    paid = paid_balances()
    for due in repayments_sent():
        paid[due.clearing_member] = paid.get(due.clearing_member, ZERO) - due.outstanding_usd
    return {holder: usd for holder, usd in paid.items() if usd > 0}


def resources(defaulter: Member) -> Resources:
    """Another defaulter's contribution is kept for its own loss."""
    paid = usable_balances()
    contributions = {
        member.code: usd
        for member, usd in paid.items()
        if member and (member == defaulter or not is_in_default(member))
    }
    return Resources(contributions, paid.get(None, ZERO))


def fund_dues() -> DueQuerySet:
    return Due.objects.filter(kind__in=FUND_DUES)


def read_contributions(members: Iterable[Member]) -> list[Contribution]:
    paid, dues = paid_balances(), defaultdict(list)
    for due in fund_dues().outstanding().select_related("clearing_member").order_by("id"):
        dues[due.clearing_member_id].append(due)
    sizing = Sizing.objects.in_force()
    shares = dict(sizing.shares.values_list("clearing_member", "amount_usd")) if sizing else {}
    return [
        Contribution(
            member,
            shares.get(member.pk, ZERO) if sizing else None,
            paid.get(member, ZERO),
            dues[member.pk],
        )
        for member in members
    ]


class Change(NamedTuple):
    member: Member
    before_usd: Decimal
    share_usd: Decimal

    @property
    def amount_usd(self) -> Decimal:
        return self.share_usd - self.before_usd


def changes_for(sizing: Sizing) -> list[Change]:
    """A member that has resigned gets all of it back. A defaulter's stays for its default."""
    shares = dict(sizing.shares.values_list("clearing_member", "amount_usd"))
    members = Member.objects.filter(type=Member.Type.CLEARING).order_by("code")
    return [
        Change(each.member, each.expected_usd, shares.get(each.member.pk, ZERO))
        for each in read_contributions(member for member in members if not is_in_default(member))
    ]


@dataclass(frozen=True)
class Overview:
    """A member's user gets the fund's totals and its own contribution, and no other."""

    sizing: Sizing | None
    proposed: Sizing | None
    paid_usd: Decimal
    house_paid_usd: Decimal
    contributions: list[Contribution]


def read_overview(user: User) -> Overview:
    paid, newest = paid_balances(), sizings_visible_to(user).last()
    return Overview(
        Sizing.objects.in_force(),
        newest if newest and newest.status == "proposed" else None,
        sum(paid.values(), ZERO),
        paid.get(None, ZERO),
        read_contributions(clearing_members_of(user).order_by("code")),
    )


def sizings_visible_to(user: User) -> SizingQuerySet:
    """A member sees a sizing once it is called."""
    sizings = Sizing.objects.select_related("call", "undoing")
    return sizings.called() if user.member_id else sizings


def shares_visible_to(user: User) -> QuerySet[Share]:
    shares = Share.objects.filter(sizing__in=sizings_visible_to(user))
    mine = shares.filter(clearing_member__in=clearing_members_of(user))
    return mine.select_related("clearing_member")


def movements_of(member: Member) -> QuerySet[Posting]:
    """The postings of its contribution, the newest first."""
    postings: QuerySet[Any] = (
        fund_postings().filter(account__clearing_member=member).with_book_day()
    )
    return postings.select_related("entry__earlier").order_by("-book_day", "-id")
