"""What collateral asks of higher packages. `novate/wiring.py` says who answers."""

from collections.abc import Callable, Iterable
from datetime import datetime
from decimal import Decimal

from accounts.models import CollateralDeposit
from core.audit_log import Stamp
from core.hooks import Hook
from margin.collateral.models import Due, Payment
from members.models import Member

WIRE_AMOUNTS: Hook[Callable[[Member, str], Decimal | None]] = Hook(
    "Given a clearing member and the key of a wire's reference. A handler answers with the USD "
    "that the bank shows for it, or None."
)
MONEY_RECORDED: Hook[Callable[[Payment | CollateralDeposit, Stamp], None]] = Hook(
    "Called under the book's lock after staff, a request or a file has recorded or undone a "
    "payment or a movement of USD. A handler may raise a refusal, which stops it."
)
OBSTACLES_TO_PAYING: Hook[Callable[[Due, datetime], Iterable[str]]] = Hook(
    "Called under the book's lock before an outgoing due is paid by hand or set off. Each "
    "handler gives a sentence for each reason why it cannot be."
)
OBSTACLES_TO_WITHDRAWING: Hook[Callable[[Member, str, datetime], Iterable[str]]] = Hook(
    "Given a clearing member and a category, when a withdrawal is lodged and again when it is "
    "approved. Each handler gives a sentence for each reason why nothing can leave."
)
