"""Records: the ledger's entries on `bank` that came from staff, a request or a file of deposits."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, OuterRef

from accounts.models import CollateralDeposit, JournalEntry, LedgerAccount, Posting
from banking.statements.hooks import ENTRY_REFERENCES
from banking.statements.models import LineEntry, Match, total_of
from margin.collateral.models import Payment
from members.models import Member

Row = Payment | CollateralDeposit
# Of an entry: the row that made it, whose money it is, and its bank reference.
Cause = tuple[Row | None, Member | None, str]


@dataclass
class Record:
    """Money in is positive. `open_usd` is what no line of the bank's has shown yet."""

    entry: JournalEntry
    book_day: date
    amount_usd: Decimal
    open_usd: Decimal
    row: Row | None
    member: Member | None
    reference: str

    @property
    def title(self) -> str:
        return f"{self.member}: {self}" if self.member else str(self)

    def __str__(self) -> str:
        return self.entry.cause_text or self.entry.key


def reference_of(row: Row | None) -> str:
    return row.bank_reference if isinstance(row, Payment) else row.reference if row else ""


def undone_by(row: Row | None) -> Row | None:
    """The row that this one undoes."""
    return row.reverses if isinstance(row, Payment) else row.undoes if row else None


def open_records(through: date | None = None) -> list[Record]:
    """Oldest first, less any that was reversed by then, and its reversal."""
    postings = _postings().exclude(open_usd=0)
    records = _records(postings.filter(book_day__lte=through) if through else postings)
    by_key = {record.entry.key: record for record in records}
    for record in records:
        original = undone_by(record.row)
        if original and (twin := by_key.get(original.entry_key)):
            twin.open_usd, record.open_usd = twin.open_usd + record.open_usd, Decimal(0)
    _cancel_opposites([record for record in records if record.row is None])
    return [record for record in records if record.open_usd]


def _cancel_opposites(records: list[Record]) -> None:
    """A file of the fund's balances is corrected by an entry that names no earlier one."""
    others = Posting.objects.filter(entry__in=[record.entry for record in records])
    account_of = dict(
        others.exclude(account__code=LedgerAccount.BANK).values_list("entry", "account")
    )
    seen: dict[tuple[int, Decimal], list[Record]] = defaultdict(list)
    for record in records:
        account = account_of[record.entry.pk]
        if opposites := seen[account, -record.open_usd]:
            opposites.pop().open_usd = record.open_usd = Decimal(0)
        else:
            seen[account, record.open_usd].append(record)


def record_of(key: str) -> Record | None:
    return next(iter(_records(_postings().filter(entry__key=key))), None)


def _postings() -> Any:
    tied = total_of(Match.objects.filter(record=OuterRef("entry")), "record")
    return (
        Posting.objects.with_book_day()
        .filter(account__code=LedgerAccount.BANK)
        .exclude(entry__in=LineEntry.objects.values("entry"))
        .annotate(open_usd=-F("amount_usd") - tied)
        .select_related("entry__earlier")
        .order_by("id")
    )


def _records(postings: Iterable[Any]) -> list[Record]:
    postings = list(postings)
    keys = [posting.entry.key.partition(" ") for posting in postings]

    def ids(*words: str) -> list[int]:
        return [int(number) for word, _, number in keys if word in words and number.isdecimal()]

    payments = Payment.objects.select_related("due__clearing_member", "reverses")
    deposits = CollateralDeposit.objects.select_related("clearing_member", "undoes")
    found: list[Row] = [
        *payments.filter(pk__in=ids("payment", "reversal")),
        *deposits.filter(pk__in=ids("collateral")),
    ]
    causes: dict[str, Cause] = {r.entry_key: (r, _member_of(r), reference_of(r)) for r in found}
    causes |= _without_rows([p.entry for p in postings if p.entry.key not in causes])
    return [
        Record(p.entry, p.book_day, -p.amount_usd, p.open_usd, *causes[p.entry.key])
        for p in postings
    ]


def _member_of(row: Row) -> Member:
    return row.due.clearing_member if isinstance(row, Payment) else row.clearing_member


def _without_rows(entries: list[JournalEntry]) -> dict[str, Cause]:
    if not (keys := [entry.key for entry in entries]):
        return {}
    legs = Posting.objects.filter(entry__in=entries).exclude(account__clearing_member=None)
    legs = legs.select_related("entry", "account__clearing_member")
    members = {leg.entry.key: leg.account.clearing_member for leg in legs}
    references = {key: given for ask in ENTRY_REFERENCES for key, given in ask(keys).items()}
    return {key: (None, members.get(key), references.get(key, "")) for key in keys}
