"""The one exception for input that Novate turns down. A broken invariant raises anything else."""

from collections.abc import Iterable


class Refusal(Exception):
    """Carries a stable code for programs, a sentence for people, and a line for each cause.

    `field` names the column or form field at fault, where there is just one.
    """

    def __init__(
        self, code: str, message: str, details: Iterable[str] = (), *, field: str = ""
    ) -> None:
        self.code = code
        self.message = message
        self.details = list(details)
        self.field = field
        super().__init__(code, message, self.details)

    def __str__(self) -> str:
        return "\n  ".join([self.message, *self.details])
