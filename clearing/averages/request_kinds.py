"""Giving up lots of a group to another member, and asking for them back."""

from datetime import datetime

from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from clearing.averages import undoing
from clearing.averages.models import Group
from clearing.models import Move
from clearing.moves.booking import book
from clearing.moves.effects import effect_of
from clearing.moves.gains import check_gains
from clearing.moves.headroom import breaches, told_to
from clearing.moves.lines import GroupLine
from clearing.request_kinds import MoveKind
from core.exports import Sheet
from core.permissions import Permission
from core.refusals import Refusal
from members.models import Member, User


@register
class AverageGiveUp(MoveKind):
    code, title = undoing.ALLOCATION, "Give-up at an average price"
    line_class = GroupLine
    columns = ("instrument", "group", "side", "quantity")

    def describe(self, line: GroupLine) -> str:
        return f"{line.side.capitalize()} {line.quantity:,} {line.instrument} of {line.group}"


@register
class AverageUndoing(Kind):
    code, title = undoing.UNDOING, "Undoing of an average price"
    asked_with = Permission.ALLOCATE
    seen_with = Permission.VIEW_MOVES
    decided_with = Permission.APPROVE_MOVES
    is_seen_by_clearer = True
    undertaking = MoveKind.undertaking

    def summary(self, request: Request) -> str:
        return f"Take back the lots of {request.details['group']}"

    def fields(self, request: Request) -> list[tuple[str, str]]:
        return [("Group", request.details["group"])]

    def links(self, request: Request) -> list[tuple[str, str]]:
        return [("The group", _group(request).path)]

    def effect(self, request: Request, viewer: User) -> Sheet:
        moves, _ = _moves(request)
        check_gains(moves, only=Member.objects.visible_to(viewer))
        return effect_of(moves, viewer)

    def objections(self, request: Request, viewer: User, now: datetime) -> list[str]:
        return told_to(viewer, breaches(_moves(request)[0], now))

    def carry_out(self, request: Request, approval: Approval) -> None:
        moves, is_last = _moves(request)
        check_gains(moves)
        if not approval.overrides and (found := breaches(moves, approval.at)):
            message = "This would go over a margin limit. Override it with a reason, or reject it."
            raise Refusal("over_limit", message, [breach.message for breach in found])
        stamp = approval.user.stamp(approval.at)
        if is_last:
            undoing.finish(_group(request), moves, stamp, request)
        else:
            book(moves, stamp=stamp, request=request)


def _group(request: Request) -> Group:
    return Group.objects.with_names().get(pk=Group.number_in(request.details["group"]))


def _moves(request: Request) -> tuple[list[Move], bool]:
    """The last member to hand its lots back brings those of the group's own member too."""
    group = _group(request)
    moves = undoing.moves_back(group)
    if set(undoing.other_members(group, moves)) <= {request.counterparty}:
        return moves, True
    return [move for move in moves if move.source.member == request.counterparty], False
