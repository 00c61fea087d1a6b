from collections.abc import Iterator
from typing import TYPE_CHECKING

from django.apps import AppConfig

if TYPE_CHECKING:
    from accounts.models import Account


class MatchingConfig(AppConfig):
    name = "matching"


def orders_still_working(account: "Account") -> Iterator[str]:
    """The released name of the one in `answers`, which cannot be imported before the models."""
    from matching import answers

    return answers.orders_still_working(account)
