"""The one exception for input that Novate turns down. A broken invariant raises anything else."""

from collections.abc import Iterable, Mapping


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


class Forbidden(Refusal):
    def __init__(self, message: str = "Your roles do not allow this.") -> None:
        super().__init__("forbidden", message)


class BadLines(Refusal):
    """Every line of a form that is at fault, by its index. The code is the first one's."""

    def __init__(self, faults: Mapping[int, Refusal]) -> None:
        self.faults = dict(sorted(faults.items()))
        details = [f"line {index + 1}: {fault.message}" for index, fault in self.faults.items()]
        super().__init__(self.faults[min(faults)].code, "Nothing was done.", details)
