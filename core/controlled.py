"""A service that can take two people, and how a page or a route of the API calls it.

A package declares each of its own in a module named `controlled`. See docs/controls.md.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Generic, TypeVar

from django.db import transaction

from core.audit_log import Stamp
from core.hooks import Hook
from core.permissions import Permission

Result = TypeVar("Result")
Arguments = Mapping[str, Any]

DECLARED: dict[str, Controlled[Any]] = {}
SECOND_PERSON: Hook[Callable[[Controlled[Any], Arguments, Any, datetime], None]] = Hook(
    "before a page or the API calls a controlled service; it raises `NeedsSecondPerson`"
)


@dataclass(frozen=True)
class Controlled(Generic[Result]):
    """The service takes keywords, logs what it changes, and does nothing outside the database.

    It is given whichever of `stamp`, `user` and `now` it names: who asked, and when it is done.
    """

    code: str  # the kind of request, of at most 30 characters
    title: str
    service: Callable[..., Result]
    permission: Permission  # of the one who asks
    approved_with: Permission | None = None  # if the one who approves needs another
    summary: str = ""  # a format of the arguments, for lists
    # The argument that names the day whose run overtakes it, or a function of the arguments.
    day: str | Callable[[Arguments], date | None] = ""
    holds_run: bool = False  # that run waits for the decision, where others let it lapse
    always: bool = False  # two people, whatever the control
    # Narrows the calls that take two people.
    when: Callable[[Arguments, datetime], bool] = lambda arguments, now: True
    # Gives the arguments that would otherwise be worked out anew at approval, such as an amount.
    pinned: Callable[[Arguments, Any, datetime], Arguments] = lambda arguments, user, now: {}
    # What the approver should know of how things stand, besides the notes of the service's result.
    cautions: Callable[[Arguments, Any, datetime], list[str]] = lambda arguments, user, now: []
    # Too slow to try each time that its request is read.
    is_slow: bool = False
    # It is `core.long_work`, so orders wait neither for its trial nor for its approval.
    is_long_work: bool = False
    # What the approver reads, if not the arguments, and the label and address of any page to open.
    shown: Callable[[Arguments], Arguments] = lambda arguments: arguments
    links: Callable[[Arguments], list[tuple[str, str]]] = lambda arguments: []
    labels: Mapping[str, str] = field(default_factory=dict)  # where an argument's name won't do

    def __post_init__(self) -> None:
        if DECLARED.setdefault(self.code, self) is not self:
            raise ValueError(f"two controlled services have the code {self.code}")

    def attempt(self, user: Any, now: datetime, /, **arguments: Any) -> Result:
        """Do it, or raise `NeedsSecondPerson`, which `FormPage` and `Write` turn into a request."""
        for check in SECOND_PERSON:
            check(self, arguments, user, now)
        return self.call(arguments, user, now)

    def call(self, arguments: Arguments, user: Any, now: datetime) -> Result:
        context = {"stamp": Stamp(user.code, now), "user": user, "now": now}
        named = inspect.signature(self.service).parameters
        return self.service(**arguments, **{n: each for n, each in context.items() if n in named})


@dataclass(frozen=True)
class Lodged:
    """The request that stands in for an action until a second person decides."""

    request: Any  # an `approvals.Request`, which this package lies too low to name
    path: str
    warnings: list[str]


class NeedsSecondPerson(Exception):
    def __init__(self, lodge: Callable[[], Lodged]) -> None:
        super().__init__("only a page or a route of the API can lodge this request")
        self.lodge = lodge


def done_or_lodged(perform: Callable[[], Result]) -> Result | Lodged:
    """If it stops for a second person, all that it wrote until then is undone."""
    try:
        with transaction.atomic():
            return perform()
    except NeedsSecondPerson as stop:
        return stop.lodge()
