"""What the market tells lower packages that ask through their hooks."""

from collections.abc import Iterator

from accounts.models import Account
from contracts.models import Instrument
from matching.models import Halt, Order


def orders_still_working(account: Account) -> Iterator[str]:
    if count := Order.objects.working().filter(account=account).count():
        yield f"It has {count:,} working order{'' if count == 1 else 's'}."


def is_halted(instrument: Instrument) -> bool:
    halted = Halt.objects.current().filter(is_halted=True).values_list("product", "instrument")
    return bool({(None, None), (instrument.product_id, None), (None, instrument.pk)} & set(halted))
