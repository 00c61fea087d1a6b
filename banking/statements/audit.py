"""What `audit` proves of the bank account. Money still on its way is not a difference."""

from collections.abc import Iterator
from datetime import date

from django.db.models import F, Q, Sum
from django.db.models.functions import Abs

from banking.statements.models import ZERO, BankLine, BankStatement, Match, MatchKind
from banking.statements.reconciliation import reconcile

_MOST_NAMED = 50


def bank_differences() -> Iterator[str]:
    if BankStatement.objects.exists():
        yield from _of_statements()
        yield from _of_matches()
        yield from _of_ledger()


def _of_statements() -> Iterator[str]:
    confirmed = Sum("sightings__line__amount_usd", filter=Q(sightings__confirms=True), default=ZERO)
    balance = ZERO
    for statement in BankStatement.objects.with_balances().annotate(moved=confirmed):
        if (reached := balance + statement.moved) != statement.closing_usd:
            yield f"{statement} closes at {statement.closing_usd} USD. Its lines make {reached}."
        balance = statement.closing_usd


def _of_matches() -> Iterator[str]:
    lines = BankLine.objects.filter(is_opening=False).with_state()
    beyond = Q(amount_usd__gt=0) & ~Q(suspense_usd__range=(0, F("amount_usd")))
    beyond |= Q(amount_usd__lt=0) & ~Q(suspense_usd__range=(F("amount_usd"), 0))
    for line in lines.filter(beyond)[:_MOST_NAMED]:
        matched = line.amount_usd - line.suspense_usd
        yield f"{line} is of {line.amount_usd} USD, but is matched for {matched}."
    undone = Q(payment__reversal__isnull=False) | Q(deposit__undone_by__isnull=False)
    for match in Match.objects.standing().filter(undone)[:_MOST_NAMED]:
        yield f"{match.line} is still matched with something that was reversed."
    paid = Match.objects.standing().filter(kind=MatchKind.DUE)
    wrong = paid.exclude(payment__amount_usd=Abs("amount_usd"))
    for match in wrong[:_MOST_NAMED]:
        yield f"{match.line} gave {match.amount_usd} USD to a payment of another amount."


def _of_ledger() -> Iterator[str]:
    found = reconcile(date.max)
    if found.unexplained_usd:
        yield (
            f"The ledger has {found.ledger_usd} USD at the bank, and the bank shows "
            f"{found.bank_usd}. Nothing explains {found.unexplained_usd} of the difference."
        )
    waiting = sum((line.suspense_usd for line in BankLine.objects.waiting()), ZERO)
    if waiting != found.suspense_usd:
        yield f"The suspense account holds {found.suspense_usd} USD, but its lines make {waiting}."
