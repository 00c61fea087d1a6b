"""How long work tells its caller where it is."""

from collections.abc import Callable

# Called with what is being done and, where it is known, the share finished from 0 to 1.
Progress = Callable[[str, float | None], None]


def silent(activity: str, share: float | None) -> None:
    """For callers with nobody watching."""
