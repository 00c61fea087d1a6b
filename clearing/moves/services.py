"""Give-ups and transfers, as a member or the staff ask for them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime

from approvals.models import Request
from approvals.services import Signatory, acts_for, lodge
from clearing.averages.models import Group
from clearing.models import Move
from clearing.moves.booking import book
from clearing.moves.effects import effect_of
from clearing.moves.gains import check_gains
from clearing.moves.group_lots import groups_named, lots_lodged
from clearing.moves.headroom import breaches, told_to
from clearing.moves.lines import GroupLine, Line, TradeLine
from clearing.moves.planning import Plan, plan
from clearing.request_kinds import kind_for
from core.exports import Sheet
from core.long_work import beside_market
from core.refusals import BadLines, Forbidden, Refusal
from members.models import Member, User
from members.services import find_member


@dataclass(frozen=True)
class Preview:
    """`lines` have every field filled in. Those `at_once` need nobody's approval."""

    lines: list[Line]
    at_once: list[bool]
    effect: Sheet
    objections: list[str]


@dataclass(frozen=True)
class Result:
    moves: list[Move]
    requests: list[Request]


def member_for(user: User, code: str) -> Member:
    """Whose lots are to move: a user's own member's, or those of the one that staff name."""
    if user.member is None:
        if not code:
            raise Refusal("member_needed", "Say whose form this is.", field="member")
        return find_member(code, field="member", type=Member.Type.TRADING)
    if code not in ("", user.member.code):
        raise Forbidden("You can move only your own member's lots.")
    return user.member


def preview_moves(*, member: Member, lines: Sequence[Line], user: User, now: datetime) -> Preview:
    planned = _plan(member, lines, user)
    at_once = [_is_at_once(line, member, user) for line in planned.lines]
    check_headroom(_moving_at_once(planned, member, user), user, now)
    objections = [] if all(at_once) else told_to(user, breaches(planned.all_moves, now))
    return Preview(planned.lines, at_once, effect_of(planned.all_moves, user), objections)


def ask_for_moves(
    *,
    member: Member,
    lines: Sequence[Line],
    user: User,
    now: datetime,
    signatory: Signatory | None = None,
) -> Result:
    """Give up trades within the member at once, and lodge the rest, a request for each member.

    The lines are all of one kind.
    """
    with beside_market(hold=True):
        planned = _plan(member, lines, user)
        done = _moving_at_once(planned, member, user)
        check_headroom(done, user, now)
        waiting: dict[str, list[Line]] = defaultdict(list)
        for line in planned.lines:
            if not _is_at_once(line, member, user):
                waiting[line.to_member].append(line)
        book(done, stamp=user.stamp(now))
        requests = [
            lodge(
                kind=kind_for(its_lines[0]),
                member=member,
                counterparty=None if code == member.code else Member.objects.get(code=code),
                day=planned.day,
                details={"lines": [asdict(line) for line in its_lines]},
                signatory=signatory,
                user=user,
                now=now,
            )
            for code, its_lines in waiting.items()
        ]
    return Result(done, requests)


def _plan(member: Member, lines: Sequence[Line], user: User) -> Plan:
    assert len({type(line) for line in lines}) <= 1
    if lines and not acts_for(user, member, kind_for(lines[0])):
        raise Forbidden
    planned = plan(member, lines, check_other_member=user.member_id is None)
    _check_not_offered(planned, member)
    check_gains(planned.all_moves)
    # These are booked whether or not the rest is approved.
    check_gains(_moving_at_once(planned, member, user))
    return planned


def _check_not_offered(planned: Plan, member: Member) -> None:
    """A group's lots have no names, so the same ones could be offered twice unnoticed."""
    lines = {n: line for n, line in enumerate(planned.lines) if isinstance(line, GroupLine)}
    lodged = lots_lodged(member) if lines else Counter()
    if not (
        offered := {key for key in lodged if key[0] in {each.group for each in lines.values()}}
    ):
        return
    groups, asked, faults = groups_named(member, planned.lines), Counter(lodged), {}
    for index, line in lines.items():
        key, move = (line.group, line.from_account), planned.moves[index][0]
        asked[key] += line.quantity or 0
        held = groups[Group.number_in(line.group)].now.lots_of.get(move.source_id, 0)
        if key in offered and asked[key] > held:
            message = f"of its {held:,} lot(s) of {line.group}, {lodged[key]:,} are offered already"
            faults[index] = Refusal("too_many_lots", message, field="quantity")
    if faults:
        raise BadLines(faults)


def _moving_at_once(planned: Plan, member: Member, user: User) -> list[Move]:
    pairs = zip(planned.lines, planned.moves, strict=True)
    return [move for line, moves in pairs if _is_at_once(line, member, user) for move in moves]


def check_headroom(moves: Sequence[Move], user: User, now: datetime) -> None:
    if found := breaches(moves, now):
        message = "This would go over a margin limit. Only the clearing house can allow it."
        raise Refusal("over_limit", message, told_to(user, found))


def _is_at_once(line: Line, member: Member, user: User) -> bool:
    # A form that staff lodge needs a second member of staff, whatever it asks.
    is_own = user.member_id == member.pk and line.to_member == member.code
    return is_own and isinstance(line, TradeLine | GroupLine)
