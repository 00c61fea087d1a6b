"""Checks the fund's accounts in the ledger against the records that they come from."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from accounts.models import JournalEntry
from defaults.fund.balances import KEY, owed_to_files
from defaults.fund.models import Sizing, StatedBalance
from defaults.fund.reading import fund_dues, totals_by_holder
from defaults.waterfall import ZERO
from margin.adequacy.paid_in import fund_postings
from members.models import Member

_Kind = JournalEntry.Kind


def fund_differences() -> Iterator[str]:
    postings = fund_postings()
    stated = Q(entry__key__startswith=KEY)
    # Draws and what restores them are checked with their default, and the house has no dues.
    of_dues = postings.exclude(stated | Q(entry__kind=_Kind.DEFAULT) | Q(account__purpose=""))
    held, loaded = totals_by_holder(postings), totals_by_holder(postings.filter(stated))
    posted, paid = totals_by_holder(of_dues), _paid_on_dues()
    holders = {*held, *paid, *StatedBalance.objects.values_list("clearing_member", flat=True)}
    members = Member.objects.in_bulk([pk for pk in holders if pk])
    for pk in sorted(holders, key=lambda pk: pk or 0):
        member = members[pk] if pk else None
        name = f"The contribution of {member}" if member else "The house's share of the fund"
        if (usd := held.get(pk, ZERO)) < 0:
            yield f"{name} is {usd:,f} USD, which is below zero."
        if (usd := loaded.get(pk, ZERO)) != (wanted := owed_to_files(member, date.max)):
            yield f"{name} has {usd:,f} USD from loaded balances, which come to {wanted:,f}."
        if (usd := posted.get(pk, ZERO)) != (wanted := paid.get(pk, ZERO)):
            yield f"{name} has {usd:,f} USD from calls less repayments, which come to {wanted:,f}."
    for sizing in Sizing.objects.annotate(shared=Sum("shares__amount_usd", default=ZERO)):
        if sizing.shared != sizing.members_usd:
            yield f"{sizing} shares out {sizing.shared:,f} USD, not {sizing.members_usd:,f}."


def _paid_on_dues() -> dict[int | None, Decimal]:
    paid: dict[int | None, Decimal] = defaultdict(lambda: ZERO)
    for due in fund_dues().filter(paid_usd__gt=0):
        paid[due.clearing_member_id] += -due.paid_usd if due.is_outgoing else due.paid_usd
    return paid
