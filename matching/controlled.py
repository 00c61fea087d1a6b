"""The house's square-offs, which trade in another's account and so can take a second person."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from accounts.models import Account
from contracts.days import current_day
from core.controlled import Controlled
from core.permissions import Permission
from members.models import Member, User

if TYPE_CHECKING:
    from matching.interventions.square_offs import Line, Outcome


def _square_off(
    *, account: Account, lines: Sequence["Line"], user: User, now: datetime
) -> list["Outcome"]:
    # Every process reads this module, and only these steps need NumPy.
    from matching.interventions.house import square_off

    return square_off(account=account, lines=lines, user=user, now=now)


def _square_off_member(*, member: Member, user: User, now: datetime) -> list["Outcome"]:
    from matching.interventions.house import square_off_member

    return square_off_member(member=member, user=user, now=now)


SQUARE_OFF = Controlled(
    "house_square_off",
    "Square-off by the house",
    _square_off,
    Permission.MANAGE_RISK,
    summary="{account}: {lines}",
    day=lambda call: current_day(),
    is_slow=True,
)
SQUARE_OFF_MEMBER = Controlled(
    "house_member_square_off",
    "Square-off of a whole member",
    _square_off_member,
    Permission.MANAGE_RISK,
    summary="Every position of {member}",
    day=lambda call: current_day(),
    is_slow=True,
)
