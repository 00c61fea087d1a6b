"""What accounts asks of higher packages. `novate/wiring.py` says who answers."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from accounts.models import Account
from core.audit_log import Stamp
from core.hooks import Hook
from core.loading import Outcome

if TYPE_CHECKING:
    from core.files.reader import Table

OBSTACLES_TO_CLOSING: Hook[Callable[[Account], Iterable[str]]] = Hook(
    "Called under the book's lock before an account closes. Each handler gives a sentence for "
    "each reason why it cannot."
)
STORE_COLLATERAL: Hook[Callable[["Table", Stamp], Outcome]] = Hook(
    "Its one handler stores a file of collateral. That takes knowing what payments have credited."
)
