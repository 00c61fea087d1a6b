"""How a lower package asks a higher one, which it may not import.

The package that asks declares a `Hook` in its own `hooks.py` and loops over it.
`novate/wiring.py` fills every hook, and so is the place to read who answers.
"""

from typing import TypeVar

Handler = TypeVar("Handler")


class Hook(list[Handler]):
    """The handlers of one question, in the order in which they are called."""

    def __init__(self, when: str) -> None:
        super().__init__()
        self.when = when

    def add(self, *handlers: Handler) -> None:
        """Put each last, unless it is there already: Django may ready its apps twice."""
        for handler in handlers:
            if handler not in self:
                self.append(handler)
