"""`report ledger`, `report trial-balance` and `report dues`."""

from datetime import date

from django.db.models import QuerySet

from accounts.models import Posting
from banking.books import reading
from contracts.days import settled_day
from core.audit_log import SCHEDULER
from core.clock import DUBAI
from core.exports import Sheet
from margin.collateral.models import Due


def ledger(day: date) -> Sheet:
    """Every posting that took the trial balance from the business day before to this one."""
    settled_day(day)
    postings = (
        Posting.objects.with_book_day()
        .filter(book_day__range=(reading.first_day_of(day), day))
        .select_related("account", "entry__earlier")
        .order_by("entry_id", "account__code")
    )
    rows = (
        (
            *(day, each.entry.value_date, each.entry.kind, each.account.code, each.amount_usd),
            *(each.entry_id, each.entry.cause_text),
        )
        for each in postings
    )
    columns = ("date", "value_date", "entry", "account", "amount_usd", "entry_id", "cause")
    return Sheet("ledger", columns, rows)


def trial_balance(day: date) -> Sheet:
    rows = [(day, each.code, each.balance_usd) for each in reading.trial_balance(day)]
    return Sheet("trial-balance", ("date", "account", "balance_usd"), rows)


def dues(day: date, within: QuerySet[Due] | None = None) -> Sheet:
    """Those that the day's run opened."""
    settled_day(day)
    chosen = (Due.objects.all() if within is None else within).filter(day=day, issued_by=SCHEDULER)
    ordered = chosen.order_by("clearing_member__code", "category", "id")
    rows = (
        (
            *(day, due.reference, due.clearing_member.code, due.category, due.kind),
            *(due.amount_usd, due.outstanding_usd),
            due.due_at.astimezone(DUBAI).isoformat(timespec="seconds"),
        )
        for due in ordered.select_related("clearing_member")
    )
    columns = ("date", "reference", "clearing_member", "category", "kind")
    return Sheet("dues", (*columns, "amount_usd", "outstanding_usd", "due_at"), rows)
