"""What the audit asks of other packages. `novate/wiring.py` says who answers."""

from collections.abc import Callable, Iterable

from core.hooks import Hook

MORE_CHECKS: Hook[Callable[[], Iterable[str]]] = Hook(
    "once, inside the audit's snapshot; each sentence that it gives names a difference"
)
