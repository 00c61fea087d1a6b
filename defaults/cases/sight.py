"""A default as one user may read it, the same on its pages and in the API.

Staff see all of it. The defaulter sees its own book and money. Any other clearing member sees
what is auctioned, and its own ports, bids and losses.
"""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import Q

from accounts.models import Category
from approvals.models import PENDING, Request
from clearing.models import OpenPosition
from defaults.cases import bearing
from defaults.cases.book import Book, by_category, read_book
from defaults.cases.declaring import irreversible
from defaults.cases.losses import is_wanted, reckon
from defaults.cases.models import (
    Auction,
    AuctionState,
    Bid,
    Case,
    Loss,
    Outcome,
    Port,
    Receipt,
    Share,
    State,
)
from defaults.cases.progress import Step, needs_reopening, steps_of
from defaults.cases.request_kinds import Offer
from defaults.waterfall import Part
from margin.collateral.models import Due
from margin.collateral.valuation import Holding
from members.models import User


@dataclass(frozen=True)
class Pool:
    category: Category
    unpaid_usd: Decimal
    frozen_usd: Decimal
    cash_usd: Decimal
    other_assets: list[Holding]


@dataclass(frozen=True)
class AuctionSight:
    auction: Auction
    user: User
    now: datetime

    @cached_property
    def state(self) -> AuctionState:
        return self.auction.state(self.now)

    @cached_property
    def outcome(self) -> Outcome | None:
        return Outcome.objects.filter(auction=self.auction).first()

    @property
    def lines(self) -> list[dict[str, object]]:
        return [
            {"instrument": name, "lots": lots, "price": Decimal(price)}
            | {"premium_usd": Decimal(premium[0]) if premium else None}
            for name, lots, price, *premium in self.auction.lines
        ]

    @property
    def premium_usd(self) -> Decimal | None:
        """What the winner pays for the options, beside its bid. None if there are none."""
        each = [Decimal(premium) for line in self.auction.lines for premium in line[3:]]
        return sum(each, Decimal(0)) if each else None

    @property
    def is_sealed(self) -> bool:
        """For good, if it was cancelled while it took bids."""
        return (self.outcome.at if self.outcome else self.now) < self.auction.closes_at

    @cached_property
    def bids(self) -> list[Bid]:
        """A member sees only ever its own, and staff none while they are sealed."""
        bids = self.auction.standing_bids()
        if self.user.member_id:
            return [bid for bid in bids if bid.bidder_id == self.user.member_id]
        return [] if self.is_sealed else bids

    @property
    def bid_count(self) -> int | None:
        return None if self.user.member_id else len(self.auction.standing_bids())

    @property
    def winner(self) -> Bid | None:
        won = self.outcome.bid_id if self.outcome else None
        return next((bid for bid in self.bids if bid.pk == won), None)

    @property
    def note(self) -> str:
        return self.outcome.reason if self.outcome and not self.user.member_id else ""


@dataclass(frozen=True)
class CaseSight:
    case: Case
    user: User
    now: datetime

    @property
    def is_staff(self) -> bool:
        return self.user.member_id is None

    @property
    def sees_book(self) -> bool:
        return self.user.member_id in (None, self.case.member_id)

    @cached_property
    def state(self) -> State:
        return self.case.state

    @cached_property
    def _book(self) -> Book:
        return read_book(self.case, self.now)

    @property
    def _shows_book(self) -> bool:
        return self.sees_book and self.state is not State.WITHDRAWN

    @property
    def reason(self) -> str:
        return self.case.reason if self.sees_book else ""

    @cached_property
    def steps(self) -> list[Step]:
        return steps_of(self.case, self.now) if self.is_staff else []

    @property
    def can_be_withdrawn(self) -> bool:
        return self.is_staff and self.state is State.OPEN and not any(irreversible(self.case))

    @property
    def needs_reopening(self) -> bool:
        return self.is_staff and needs_reopening(self.case, self._book)

    @cached_property
    def claim_usd(self) -> Decimal | None:
        return bearing.claim_of(self.case) if self.sees_book else None

    @property
    def positions(self) -> list[OpenPosition]:
        return self._book.positions if self._shows_book else []

    @cached_property
    def pools(self) -> list[Pool]:
        if not self._shows_book:
            return []
        book = self._book
        unpaid, frozen, cash = book.unpaid, by_category(book.credits), book.cash
        return [
            Pool(each, unpaid[each], frozen[each], cash[each], book.unsold(each))
            for each in Category
        ]

    @cached_property
    def outlook(self) -> list[Part]:
        """Who would bear what is unpaid now. It is empty while nothing is."""
        if not self.is_staff or self.state is not State.OPEN:
            return []
        reckoning = reckon(self.case, self._book)
        if not (is_wanted(self._book, reckoning) and reckoning.loss):
            return []
        return [part for part in reckoning.parts if part.available_usd or part.used_usd]

    @cached_property
    def requests(self) -> list[Request]:
        """Those that await somebody."""
        case = self.case
        steps = Q(details__links__contains=[[str(case), case.get_absolute_url()]])
        ours = steps | Q(kind=Offer.code, details__case=case.pk)
        pending = Request.objects.visible_to(self.user).filter(ours, status__in=PENDING)
        return list(pending.order_by("id"))

    @cached_property
    def ports(self) -> list[Port]:
        ports = self.case.ports.prefetch_related("collateral")
        ports = ports.select_related("trader", "to", "account__member", "destination__member")
        return list(ports if self.sees_book else ports.filter(to=self.user.member_id))

    @cached_property
    def auctions(self) -> list[AuctionSight]:
        return [AuctionSight(each, self.user, self.now) for each in self.case.auctions.all()]

    @cached_property
    def receipts(self) -> list[Receipt]:
        return list(self.case.receipts.select_related("undone")) if self.sees_book else []

    @cached_property
    def losses(self) -> list[Loss]:
        losses = Loss.objects.filter(round__case=self.case).select_related("round")
        return list(losses) if self.sees_book else []

    @cached_property
    def shares(self) -> list[Share]:
        shares = self.case.shares.select_related("member", "round")
        if self.is_staff:
            return list(shares)
        return list(shares.filter(member=self.user.member_id))

    @cached_property
    def dues(self) -> list[Due]:
        """Assessments, recoveries and the surplus."""
        dues = Due.objects.visible_to(self.user).filter(link=self.case.get_absolute_url())
        return list(dues.select_related("clearing_member").with_status(self.now).order_by("id"))
