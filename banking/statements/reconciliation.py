"""The bank's balance at a day's end, the ledger's, and each line of the difference."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Q, QuerySet, Sum

from accounts.models import JournalEntry, LedgerAccount, Posting
from banking.statements.cash_book import open_records
from banking.statements.models import ZERO, BankLine, BankStatement, LineEntry, Match
from banking.statements.reading import unshown_lines
from contracts.days import current_day

NOT_AT_BANK, NOT_ON_STATEMENT, TIMING = "not_at_bank", "not_on_statement", "timing"
KINDS = {
    NOT_AT_BANK: "Recorded, and the bank has not shown it",
    NOT_ON_STATEMENT: "Advised, but not on the bank's statement",
    TIMING: "In the ledger and at the bank on different days",
}


@dataclass(frozen=True)
class Difference:
    kind: str
    day: date
    amount_usd: Decimal  # what the ledger has more than the bank
    description: str
    reference: str
    link: str
    record: int | None = None
    line: int | None = None

    @property
    def cause(self) -> str:
        return KINDS[self.kind]


@dataclass(frozen=True)
class Reconciliation:
    """Balances are of cash held. With no statement, the bank's is only the sum of its lines."""

    day: date
    statement: BankStatement | None  # the last with balances by then
    bank_usd: Decimal
    ledger_usd: Decimal
    suspense_usd: Decimal
    differences: list[Difference]
    waiting_lines: int  # in suspense now, of those up to the day

    @property
    def difference_usd(self) -> Decimal:
        return self.ledger_usd - self.bank_usd

    @property
    def unexplained_usd(self) -> Decimal:
        return self.difference_usd - sum(each.amount_usd for each in self.differences)

    @property
    def since_statement_usd(self) -> Decimal:
        return self.bank_usd - (self.statement.closing_usd if self.statement else ZERO)

    @property
    def is_clean(self) -> bool:
        """Nothing is left for staff to do. A difference of timing has cleared already."""
        is_open = any(each.kind != TIMING for each in self.differences)
        return not (is_open or self.unexplained_usd or self.waiting_lines)


def latest_day(today: date) -> date:
    """The first that takes in the open day's entries and all that the bank has sent."""
    last_line = BankLine.objects.standing().aggregate(last=Max("day"))["last"]
    last = BankStatement.objects.with_balances().aggregate(last=Max("closing_day"))["last"]
    return max(filter(None, (current_day() or today, last_line, last)))


def reconcile(day: date) -> Reconciliation:
    unshown = set(unshown_lines().values_list("pk", flat=True))
    at_bank = BankLine.objects.standing().filter(day__lte=day).exclude(pk__in=unshown)
    postings = Posting.objects.through(day)
    recorded = [
        Difference(
            NOT_AT_BANK,
            r.entry.value_date,
            r.open_usd,
            r.title,
            r.reference,
            r.entry.cause_url,
            r.entry.pk,
        )
        for r in open_records(day)
    ]
    return Reconciliation(
        day=day,
        statement=BankStatement.objects.with_balances().filter(closing_day__lte=day).last(),
        bank_usd=_sum(at_bank),
        ledger_usd=ZERO - _sum(postings.filter(account__code=LedgerAccount.BANK)),
        suspense_usd=_sum(postings.filter(account__code=LedgerAccount.SUSPENSE)),
        differences=sorted([*recorded, *_of_lines(day, unshown)], key=lambda each: each.day),
        waiting_lines=BankLine.objects.filter(day__lte=day).waiting().count(),
    )


def _of_lines(day: date, unshown: set[int]) -> Iterator[Difference]:
    """A line is in the ledger through its own entries, and through the records that it ties to."""
    entries: Any = JournalEntry.objects.with_book_day()
    later = entries.filter(book_day__gt=day).values("pk")
    ties = Match.objects.exclude(record=None)
    lines = BankLine.objects.filter(
        Q(day__gt=day)
        | Q(pk__in=unshown)
        | Q(pk__in=LineEntry.objects.filter(entry__in=later).values("line"))
        | Q(pk__in=ties.filter(record__in=later).values("line"))
    )
    in_ledger: dict[int, Decimal] = defaultdict(Decimal)
    for rows in (LineEntry.objects.exclude(entry__in=later), ties.exclude(record__in=later)):
        for line_id, amount in rows.filter(line__in=lines).values_list("line", "amount_usd"):
            in_ledger[line_id] += amount
    for line in lines.with_state().order_by("id"):
        is_at_bank = line.is_standing and line.day <= day and line.pk not in unshown
        if amount := in_ledger[line.pk] - (line.amount_usd if is_at_bank else 0):
            kind = NOT_ON_STATEMENT if line.pk in unshown and line.day <= day else TIMING
            named = str(line) if line.is_standing else f"{line}, unloaded since"
            yield Difference(
                kind,
                line.day,
                amount,
                named,
                line.bank_reference,
                line.get_absolute_url(),
                line=line.pk,
            )


def _sum(rows: QuerySet[Any]) -> Decimal:
    return rows.aggregate(total=Sum("amount_usd"))["total"] or ZERO
