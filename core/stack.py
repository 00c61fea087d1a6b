"""Room for Python's call stack, without which deep work spends a fifth of its time on memory.

CPython keeps its frames in blocks of 16 KiB. It asks the system for a block whenever a call passes
the end of one, and gives it back as that call returns. Django's queries and templates pass such an
end thousands of times a second. A large frame gets a block of twice its size, and all that it
calls then fits in the other half.
"""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# Of eight bytes each. Only those that are used take up memory.
SLOTS = 32 * 1024


def with_room(work: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Put it around the whole of a command, a request or a test."""
    return work(*args, **kwargs)


with_room.__code__ = with_room.__code__.replace(co_stacksize=SLOTS)
