from collections.abc import Iterator
from typing import TYPE_CHECKING

from django.apps import AppConfig

if TYPE_CHECKING:
    from accounts.models import Account


class MatchingConfig(AppConfig):
    name = "matching"

    def ready(self) -> None:
        from accounts import closing

        closing.register(orders_still_working)


def orders_still_working(account: "Account") -> Iterator[str]:
    from matching.models import Order

    if count := Order.objects.working().filter(account=account).count():
        yield f"It has {count:,} working order{'' if count == 1 else 's'}."
