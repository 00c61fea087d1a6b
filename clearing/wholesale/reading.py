"""Reported trades as one user may read them, on the page and in the API."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import F, QuerySet
from django_filters import FilterSet

from approvals.filters import Day
from approvals.models import Request, Status
from approvals.reading import requests_for
from clearing.wholesale.deals import REQUEST_KIND, Deal, parties
from clearing.wholesale.sizes import KIND_CHOICES
from core.web.filters import Choice, Search
from members.models import Member, User
from members.sight import Sight


@dataclass(frozen=True)
class Report:
    """An account is None until it is named, and for those who may not know it."""

    request: Request
    deal: Deal
    buyer: str
    buy_account: str | None
    seller: str
    sell_account: str | None
    trade_id: str | None


class ReportFilters(FilterSet):
    instrument = Search("Instrument", "details__instrument")
    member = Search("Member", "member__code", "counterparty__code", lookup="exact")
    kind = Choice("Kind", "details__kind", KIND_CHOICES)
    status = Choice("Status", "status", Status.choices)
    day = Day(label="Day")


def reported_to(user: User) -> QuerySet[Request]:
    reported = requests_for(user).filter(kind=REQUEST_KIND)
    return reported.annotate(trade_id=F("wholesale_booking__trade__reference"))


def describe(requests: Iterable[Request], user: User) -> Iterator[Report]:
    """For rows of `reported_to`."""
    sight = Sight(user)
    members = set(sight.members)

    def party(member: Member, account: str, day: date) -> tuple[str, str | None]:
        is_seen = member in members and not sight.is_elsewhere(member.pk, day)
        return member.code, account if account and is_seen else None

    for request in requests:
        deal, (reporter, other) = Deal.of(request), parties(request)
        day = request.day or date.max
        sides = party(reporter, deal.account, day), party(other, deal.other_account, day)
        buyer, seller = deal.buyer_first(*sides)
        yield Report(request, deal, *buyer, *seller, vars(request)["trade_id"])
