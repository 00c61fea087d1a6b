"""What keeps an account open. Positions and orders lie in higher packages, which register here."""

from collections.abc import Callable, Iterable

from accounts.models import Account

# Gives a sentence for each reason why the account cannot close. It runs under the book's lock.
Check = Callable[[Account], Iterable[str]]

_checks: list[Check] = []


def register(check: Check) -> None:
    if check not in _checks:
        _checks.append(check)


def obstacles_to_closing(account: Account) -> list[str]:
    return [obstacle for check in _checks for obstacle in check(account)]
