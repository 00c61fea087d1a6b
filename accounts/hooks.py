"""What accounts asks of higher packages. `novate/wiring.py` says who answers."""

from collections.abc import Callable, Iterable

from accounts.models import Account
from core.hooks import Hook

OBSTACLES_TO_CLOSING: Hook[Callable[[Account], Iterable[str]]] = Hook(
    "Called under the book's lock before an account closes. Each handler gives a sentence for "
    "each reason why it cannot."
)
