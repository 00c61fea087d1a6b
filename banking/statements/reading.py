"""Lines with their matches, `report bank`, and the lines that the bank's statements lack."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import Count, Prefetch, Q

from banking.statements.models import BankLine, BankLineQuerySet, BankStatement, Match
from core.exports import Sheet
from members.models import User

MATCHED, UNMATCHED = "matched", "unmatched"


def statements_for(user: User) -> Any:
    """With `lines`, their count, and `is_standing`."""
    lines = Count("sightings", filter=Q(sightings__line__is_opening=False))
    return BankStatement.objects.visible_to(user).annotate(lines=lines, is_standing=Q(undoing=None))


def with_matches(lines: BankLineQuerySet) -> Any:
    """With their state too."""
    matches = Match.objects.select_related(
        "undone_by", "payment__due__clearing_member", "deposit__clearing_member", "record__earlier"
    )
    return lines.with_state().prefetch_related(Prefetch("matches", matches))


def standing_matches(line: BankLine) -> list[Match]:
    return [match for match in line.matches.all() if match.is_standing]


def status_of(line: Any) -> str:
    """A line that paid a due is matched, even if its excess waits in suspense."""
    return UNMATCHED if line.suspense_usd and not standing_matches(line) else MATCHED


def dues_of(line: BankLine) -> str:
    paid = (match.payment.due.reference for match in standing_matches(line) if match.payment)
    return " ".join(dict.fromkeys(paid))


def bank(day: date) -> Sheet:
    lines = with_matches(BankLine.objects.standing().filter(day=day, is_opening=False))
    columns = ("date", "bank_reference", "amount_usd", "status", "due", "suspense_usd", "text")
    rows = (
        (day, x.bank_reference, x.amount_usd, status_of(x), dues_of(x), x.suspense_usd, x.text)
        for x in lines.order_by("id")
    )
    return Sheet("bank", columns, rows)


def withdrawals_shown(ids: Collection[int]) -> set[int]:
    """Those among them that the bank has paid, which must enter no payment file."""
    ties = Match.objects.standing().filter(deposit__in=ids)
    # An opening balance that does not agree proves nothing.
    doubted = BankLine.objects.filter(is_opening=True).waiting().values("pk")
    return set(ties.exclude(line__in=doubted).values_list("deposit", flat=True))


def unshown_lines() -> BankLineQuerySet:
    """Those of a notification or a table that a later statement should have held, and did not."""
    last = BankStatement.objects.with_balances().last()
    if last is None:
        return BankLine.objects.none()
    came_before = BankLine.objects.filter(sightings__statement__id__lt=last.pk).values("pk")
    overdue = Q(day__lt=last.closing_day) | Q(day=last.closing_day, pk__in=came_before)
    return BankLine.objects.unconfirmed().filter(overdue)
