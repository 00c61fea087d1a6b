"""Letting a member back in, which can take a second person. Keeping one out never waits."""

from core.controlled import Controlled
from core.permissions import Permission
from members.statuses import readmit, reinstate

REINSTATE = Controlled(
    "member_reinstatement",
    "Reinstatement of a member",
    reinstate,
    Permission.MANAGE_RISK,
    summary="{member}",
)
READMIT = Controlled(
    "member_readmission",
    "Readmission of a member",
    readmit,
    Permission.MANAGE_MEMBERS,
    summary="{member}",
)
