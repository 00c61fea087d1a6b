"""Where a page stands in the menu. Its route says so: `as_view(menu=Place(Section.RISK, 20))`."""

from dataclasses import dataclass
from enum import Enum


class Section(Enum):
    TOP = ""
    TRADING = "Trading"
    RISK = "Risk"
    CLEARING = "Clearing"
    SETTLEMENT = "Settlement"
    BANKING = "Banking"
    ADMINISTRATION = "Administration"
    REFERENCE = "Reference"


@dataclass(frozen=True)
class Place:
    section: Section
    rank: int
    label: str = ""  # the page's title unless given
    family: str = ""  # how the paths of its pages start, if not with its own
    also: tuple[str, ...] = ()  # how those of its other pages start
