"""The FIX 4.4 gateway. Only `protocol` imports QuickFIX, which is an extra."""

from importlib.util import find_spec

COMPONENT = "fix"


def is_installed() -> bool:
    return find_spec("quickfix") is not None
