"""Why a statement is refused, whatever came before it. The refusal names every cause."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from banking.payouts.reading import house_account, house_ibans
from banking.statements.formats.parsed import Statement
from banking.statements.formats.plain import LARGEST_AMOUNT
from banking.statements.models import BankStatement
from contracts.days import current_day
from core.clock import dubai_date
from core.files.problems import quoted
from core.money import USD, places, trimmed
from core.refusals import Refusal

MOST_CAUSES = 20
_SHORTEST_ACCOUNT = 6
_LEEWAY = timedelta(days=7)
_EARLIEST = date(1970, 1, 2)  # Programs write this day's eve, or the year 1, for no date.

Fault = tuple[str, str]  # a refusal's code, and the cause


def check_statements(file_name: str, statements: Sequence[Statement], now: datetime) -> None:
    ours = house_ibans() or {_first_account(statements)}
    latest = max(dubai_date(now), current_day() or date.min) + _LEEWAY
    faults = [
        (code, f"{title_of(each, statements)} {cause}.")
        for each in statements
        for code, cause in (*_of_sums(each), *_of_account(each, ours), *_of_days(each, latest))
    ]
    if faults:
        first, *others = dict.fromkeys(cause for _, cause in faults)
        more = [f"And {len(others) - MOST_CAUSES:,} more."] if len(others) > MOST_CAUSES else []
        message = f"{file_name} is refused. {first}"
        raise Refusal(faults[0][0], message, [*others[:MOST_CAUSES], *more])


def title_of(statement: Statement, among: Sequence[Statement]) -> str:
    if len(among) == 1:
        return "It"
    return f"Its statement {next(n for n, each in enumerate(among, 1) if each is statement)}"


def is_same_account(one: str, other: str) -> bool:
    """A bank may give the account's number for its IBAN, after its own code, or before USD."""
    one, other = sorted((_account_number(one), _account_number(other)), key=len)
    return one == other or (len(one) >= _SHORTEST_ACCOUNT and other.endswith(one))


def _account_number(text: str) -> str:
    text = re.sub("[^A-Z0-9/]", "", text.upper()).removesuffix(USD).rstrip("/")
    return text.rpartition("/")[2]


def _first_account(statements: Sequence[Statement]) -> str:
    """Until the house's account is set, it is that of the first statement."""
    earlier = BankStatement.objects.standing().exclude(account="").order_by("id").first()
    return earlier.account if earlier else statements[0].account


def _of_sums(statement: Statement) -> Iterator[Fault]:
    opening, closing = statement.opening, statement.closing
    if opening and closing and (reached := opening.amount + statement.total) != closing.amount:
        start, total, made, end = (
            f"{trimmed(each, least_places=2):,f}"
            for each in (opening.amount, statement.total, reached, closing.amount)
        )
        yield (
            "does_not_add_up",
            f"does not add up: its opening balance of {start} and lines of {total} "
            f"make {made}, but it closes at {end}",
        )
    amounts = [line.amount for line in statement.lines] + ([opening.amount] if opening else [])
    for amount in amounts:
        if places(amount) > 2 or abs(amount) >= LARGEST_AMOUNT:
            yield "bad_amount", f"has {amount:f}, which is too large or not in whole cents"


def _of_account(statement: Statement, ours: set[str]) -> Iterator[Fault]:
    account = statement.account
    if account and not any(is_same_account(account, each) for each in ours):
        house = house_account()
        known = f"the house's is {house.iban}" if house else f"the first was of {min(ours)}"
        yield "other_account", f"is of another account, {quoted(account)}: {known}"
    if others := sorted(statement.currencies - {USD}):
        currencies = " and ".join(each[:3] for each in others[:5])
        yield "other_currency", f"has amounts in {currencies}, and the house's account is in USD"


def _of_days(statement: Statement, latest: date) -> Iterator[Fault]:
    days = [line.day for line in statement.lines]
    if (first := min(days, default=_EARLIEST)) < _EARLIEST:
        yield "bad_statement", f"has the date {first}, which cannot be the day of a line"
    if (last := max([*days, statement.closing.day if statement.closing else date.min])) > latest:
        yield "in_the_future", f"has the date {last}, which has not come yet"
