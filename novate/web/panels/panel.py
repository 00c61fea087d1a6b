"""A panel of the home page is a function from a `Visit` to a `Panel`, or to None."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Any

from contracts.days import current_day
from contracts.models import BusinessDay
from members.models import User
from members.web.days import settled_days_visible_to

ROWS_SHOWN = 6


@dataclass(frozen=True)
class Visit:
    """What several panels ask for, read once."""

    user: User
    now: datetime

    @cached_property
    def open_day(self) -> date | None:
        return current_day()

    @cached_property
    def last_settled(self) -> BusinessDay | None:
        return settled_days_visible_to(self.user).first()


class Panel:
    """Drawn by `home/<name>.html`, which has the values as `panel.<key>`."""

    def __init__(self, name: str, **values: Any) -> None:
        self.template, self.values = f"home/{name}.html", values
