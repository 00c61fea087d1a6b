"""What the ledger holds for the default fund."""

from datetime import date
from decimal import Decimal

from django.db.models import Q, Sum

from accounts.models import JournalEntry, LedgerAccount, Posting
from accounts.models.ledger import PostingQuerySet


def fund_postings(through: date = date.max) -> PostingQuerySet:
    """Of the members' contributions and of the house's share."""
    of_the_fund = Q(purpose=LedgerAccount.FUND) | Q(code=LedgerAccount.HOUSE_FUND)
    accounts = LedgerAccount.objects.filter(of_the_fund).values_list("pk", flat=True)
    return Posting.objects.through(through).filter(account__in=list(accounts))


def fund_paid_in(day: date) -> Decimal | None:
    """None until anything is paid in. A fund that defaults have emptied is zero."""
    postings = fund_postings(day)
    total = postings.aggregate(total=Sum("amount_usd"))["total"]
    return (
        total if total or postings.filter(entry__kind=JournalEntry.Kind.DEFAULT).exists() else None
    )
