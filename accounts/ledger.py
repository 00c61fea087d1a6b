"""Writing to the cash ledger."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from accounts.models import JournalEntry, LedgerAccount, Posting
from contracts.days import current_day, is_book_untouched, settled_through
from members.models import Member

_LONGEST_CAUSE = 200


def member_cash_accounts(
    wanted: Iterable[tuple[int, str]],
) -> dict[tuple[int, str], LedgerAccount]:
    """The ledger account for each clearing member's id and category, opened on first use."""
    existing = LedgerAccount.objects.filter(clearing_member__isnull=False, purpose="")
    accounts = {(a.clearing_member_id or 0, a.category): a for a in existing}
    codes = dict(Member.objects.filter(type=Member.Type.CLEARING).values_list("pk", "code"))
    new = {
        (member_id, category): LedgerAccount(
            code=f"{codes[member_id]} {category}", clearing_member_id=member_id, category=category
        )
        for member_id, category in wanted
        if (member_id, category) not in accounts
    }
    LedgerAccount.objects.bulk_create(new.values())
    return accounts | new


def member_account(member: Member, purpose: str, category: str = "") -> LedgerAccount:
    """Opened on first use. The member's users can see it."""
    code = " ".join(filter(None, (member.code, category, purpose)))
    owner = {"clearing_member": member, "category": category, "purpose": purpose}
    return LedgerAccount.objects.get_or_create(code=code, defaults=owner)[0]


def cash_account(member: Member, category: str) -> LedgerAccount:
    """Where a day's obligations are posted, and paid."""
    return member_account(member, "", category)


def collateral_account(member: Member, category: str) -> LedgerAccount:
    """Only the booking of a movement of collateral posts to it."""
    return member_account(member, LedgerAccount.COLLATERAL, category)


def fund_account(member: Member) -> LedgerAccount:
    return member_account(member, LedgerAccount.FUND)


def house_account(code: str) -> LedgerAccount:
    return LedgerAccount.objects.get_or_create(code=code)[0]


def fee_account_code(fee: str) -> str:
    return f"{fee} fees"


def balance(account: LedgerAccount, through: date | None = None) -> Decimal:
    postings = Posting.objects.filter(account=account)
    postings = postings.through(through) if through else postings
    return postings.aggregate(usd=Sum("amount_usd", default=Decimal("0.00")))["usd"]


def post_entry(
    *,
    key: str,
    kind: str,
    day: date | None = None,
    value_date: date,
    amounts: Mapping[LedgerAccount, Decimal],
    cause: str = "",
    link: str = "",
    book_day: date | None = None,
) -> JournalEntry | None:
    """The database refuses amounts that do not sum to zero, and a key that it has seen.

    Only a run gives a `day`. Any other entry counts from the open day, or from a later
    `book_day`, so that no settled day's balances change. Until there is business the book can
    start on any day, so an entry is given none, and counts from whichever comes to be the first.
    """
    if not any(amounts.values()):
        return None
    if book_day and (settled := settled_through()) and book_day <= settled:
        book_day = None
    entry = JournalEntry.objects.create(
        key=key,
        kind=kind,
        day=day,
        value_date=value_date,
        booked_on=day or book_day or (None if is_book_untouched() else current_day()),
        cause=cause[:_LONGEST_CAUSE],
        link=link,
    )
    Posting.objects.bulk_create(
        Posting(entry=entry, account=account, amount_usd=amount)
        for account, amount in amounts.items()
        if amount
    )
    return entry
