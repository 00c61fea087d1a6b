"""What keeps an account open. Positions and orders lie in higher packages, which a hook asks."""

from collections.abc import Callable, Iterable

from accounts.hooks import OBSTACLES_TO_CLOSING
from accounts.models import Account

Check = Callable[[Account], Iterable[str]]


def register(check: Check) -> None:
    OBSTACLES_TO_CLOSING.add(check)


def obstacles_to_closing(account: Account) -> list[str]:
    return [obstacle for check in OBSTACLES_TO_CLOSING for obstacle in check(account)]
