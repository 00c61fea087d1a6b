from collections.abc import Callable, Collection, Mapping

from core.hooks import Hook

ENTRY_REFERENCES: Hook[Callable[[Collection[str]], Mapping[str, str]]] = Hook(
    "with the keys of entries on `bank` that no payment or deposit made; it gives the bank "
    "reference of each that it knows"
)
