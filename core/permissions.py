"""What a user can be allowed to do. `members.roles` says which role allows what."""

from enum import Enum, auto


class Permission(Enum):
    VIEW_HOUSE = auto()  # the run, the trades behind a price, the clearing house's own accounts
    VIEW_BOOK = auto()  # positions, obligations and statements of the members in sight
    RUN_SETTLEMENT = auto()
    ENTER_PRICES = auto()
