"""The two settled days of `book`, with nothing lodged. Gold is margined at 4,000 USD a lot.

3001 house   after 11 July: 10 lots, 40,000, all called; pays in 5.20 of fees
             after 12 July: 6 + 1 lots, 28,000; is paid 832.00 - 128.00 - 2.60 = 701.40
7001 house   after 11 July: 10 lots, 40,000, all called; pays in 5.20
             after 12 July: 10 + 3 lots, 52,000; pays in 960.00 - 256.00 + 2.60 = 706.60
"""

from decimal import Decimal

from accounts.models import CollateralDeposit, Posting
from approvals.services import approve
from core import clock
from margin.collateral.models import Due
from margin.collateral.request_kinds import Deposit
from margin.collateral.standing import read_standing
from members.models import Member
from tests.web.book import FIRST_DAY


def due(kind, member="3001", day=FIRST_DAY, category="house"):
    return Due.objects.get(kind=kind, clearing_member__code=member, day=day, category=category)


def standing(member="3001", category="house"):
    return read_standing(Member.objects.get(code=member), category, now=clock.now())


def ask(kind, user, amount, asset="USD", category="house", member="3001", reference="TT1"):
    return kind().ask(
        clearing_member=member,
        category=category,
        asset=asset,
        amount=Decimal(amount),
        reference=reference,
        user=user,
        now=clock.now(),
    )


def lodge(book, amount, asset="USD", category="house", reference="W1", kind=Deposit, **more):
    """Asked for by 3001, and approved."""
    request = kind().ask(
        clearing_member="3001",
        category=category,
        asset=asset,
        amount=Decimal(amount),
        reference=reference,
        user=book.user("CRU", "3001"),
        now=clock.now(),
        **more,
    )
    approve(request=request, **by_staff(book))
    return CollateralDeposit.objects.get(request=request)


def by_staff(book):
    return {"user": book.user("CLEARING"), "now": clock.now()}


def deposits_file(folder, *rows):
    path = folder / f"collateral-{len(list(folder.iterdir()))}.csv"
    header = "date,clearing_member,category,asset,amount,reference,expires,wire_amount"
    path.write_text("\n".join([header, *(row + "," * (7 - row.count(",")) for row in rows), ""]))
    return path


def balances(*codes, through=None):
    postings = Posting.objects.through(through) if through else Posting.objects.all()
    return [sum(p.amount_usd for p in postings.filter(account__code=code)) for code in codes]
