from collections.abc import Iterator
from typing import TYPE_CHECKING

from django.apps import AppConfig

if TYPE_CHECKING:
    from accounts.models import Account
    from contracts.models import Instrument
    from members.models import Member


class MatchingConfig(AppConfig):
    name = "matching"

    def ready(self) -> None:
        from accounts import closing
        from clearing.wholesale.bars import Bars, register_bars

        closing.register(orders_still_working)
        register_bars(Bars(_is_halted, _is_stopped))


def orders_still_working(account: "Account") -> Iterator[str]:
    from matching.models import Order

    if count := Order.objects.working().filter(account=account).count():
        yield f"It has {count:,} working order{'' if count == 1 else 's'}."


def _is_halted(instrument: "Instrument") -> bool:
    from matching.models import Halt

    halted = Halt.objects.current().filter(is_halted=True).values_list("product", "instrument")
    return bool({(None, None), (instrument.product_id, None), (None, instrument.pk)} & set(halted))


def _is_stopped(member: "Member") -> bool:
    from margin.live.limits import is_stopped

    return is_stopped(member)
