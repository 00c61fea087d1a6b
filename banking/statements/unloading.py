"""Taking statements out again, with all that their lines paid."""

from django.db import transaction

from banking.statements.automatic import pay_quoted
from banking.statements.matches import Matcher, post_cash
from banking.statements.models import BankLine, BankStatement, Match, MatchKind, StatementUndoing
from core import audit_log
from core.audit_log import Stamp
from core.models import Unload
from core.refusals import Refusal
from core.runs import in_runs


def undo_statements(unload: Unload) -> list[str]:
    """A line stays if another statement holds it too."""
    stamp = Stamp(unload.actor, unload.at)
    statements = list(BankStatement.objects.filter(in_runs(unload.undone)).order_by("-id"))
    for statement in statements:
        _check_is_last(statement)
        StatementUndoing.objects.create(
            statement=statement, at=stamp.at, actor=stamp.actor, reason=unload.reason
        )
        audit_log.record(stamp, "bank statement undone", statement, after={"reason": unload.reason})
    held = BankLine.objects.filter(sightings__statement__in=statements).distinct().with_state()
    lines, matcher, notes = list(held.order_by("-id")), Matcher(stamp, unload.reason), []
    going = [line for line in lines if not line.is_standing]
    returns = Match.objects.standing().filter(line__in=going, is_automatic=True)
    reversed_lines = BankLine.objects.standing().filter(pk__in=returns.values("other_line"))
    restored = {line: _unwound(line) for line in reversed_lines}
    for line in going:
        for match in line.matches.standing().order_by("-id"):
            matcher.undo(match)
            if not line.is_opening:
                notes.append(f"Undone: {match.description}, {abs(match.amount_usd):,.2f} USD.")
        post_cash(line, -line.amount_usd, key=f"bank line {line.pk} unloaded", why="is unloaded")
    for line, unwound in restored.items():
        notes.append(f"{line} is no longer reversed.")
        notes += [_make_again(match, matcher) for match in unwound] + pay_quoted(line, stamp)
    count = sum(not line.is_opening for line in going)
    kept = len(lines) - len(going)
    stay = f", and {kept:,} stay because another file gave them too" if kept else ""
    return [f"{len(statements):,} statement(s) and {count:,} line(s) are taken out{stay}.", *notes]


def _unwound(line: BankLine) -> list[Match]:
    """What the bank's reversal of the line undid."""
    last = line.matches.standing().filter(kind=MatchKind.RETURN, is_automatic=True).latest("id")
    return list(line.matches.filter(undone_by__at=last.at, undone_by__reason=last.reason))


def _make_again(match: Match, matcher: Matcher) -> str:
    what = f"{match.description}, {abs(match.amount_usd):,.2f} USD"
    try:
        with transaction.atomic():
            matcher.make_again(match)
    except Refusal as refusal:
        return f"Left in suspense: {what}. {refusal.message}"
    return f"Stands again: {what}."


def _check_is_last(statement: BankStatement) -> None:
    last = BankStatement.objects.with_balances().last()
    if statement.closing_day and last and last != statement:
        message = (
            f"The statement of {last.closing_day} in {last.file_name} follows on from this one. "
            "Unload the later statements first, the latest before the others."
        )
        raise Refusal("later_statement", message)
