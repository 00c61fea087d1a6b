"""Writing to the cash ledger."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from accounts.models import JournalEntry, LedgerAccount, Posting
from members.models import Member


def member_cash_accounts(
    wanted: Iterable[tuple[int, str]],
) -> dict[tuple[int, str], LedgerAccount]:
    """The ledger account for each clearing member's id and category, opened on first use."""
    existing = LedgerAccount.objects.filter(clearing_member__isnull=False)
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


def house_account(code: str) -> LedgerAccount:
    return LedgerAccount.objects.get_or_create(code=code)[0]


def fee_account_code(fee: str) -> str:
    return f"{fee} fees"


def post_entry(
    *,
    key: str,
    kind: str,
    day: date | None,
    value_date: date,
    amounts: Mapping[LedgerAccount, Decimal],
) -> None:
    """The database refuses amounts that do not sum to zero, and a key that it has seen."""
    if not any(amounts.values()):
        return
    entry = JournalEntry.objects.create(key=key, kind=kind, day=day, value_date=value_date)
    Posting.objects.bulk_create(
        Posting(entry=entry, account=account, amount_usd=amount)
        for account, amount in amounts.items()
        if amount
    )
