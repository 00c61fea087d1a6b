from collections.abc import Callable, Collection, Iterable

from core.hooks import Hook

WITHDRAWALS_SEEN: Hook[Callable[[Collection[int]], Iterable[int]]] = Hook(
    "with the ids of withdrawals; it gives those that a bank statement shows as paid"
)
