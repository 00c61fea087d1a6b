"""Recording each step of a request, and telling those whom it concerns and nobody else."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from approvals.notifications import notify, users_with
from core import audit_log
from core.audit_log import SCHEDULER, Stamp
from core.permissions import Permission
from members.clearers import clearer_on
from members.models import Member, User
from settlement.busts.models import Bust, Line, Status, Step


def stamp_of(user: User | None, now: datetime) -> Stamp:
    return user.stamp(now) if user else Stamp(SCHEDULER, now)


def tell(
    members: Iterable[Member], text: str, *, path: str, now: datetime, day: date | None = None
) -> None:
    """The trading members, and their clearers of that day or else of the open one."""
    whom = set(members)
    whom |= {clearer_on(day, each) if day else each.cleared_by for each in whom if each.cleared_by}
    users = [user for member in whom for user in users_with(Permission.VIEW_BUSTS, member)]
    notify(users, text, path=path, now=now)


def note(
    bust: Bust, text: str, readers: Sequence[Member], *, user: User | None, now: datetime
) -> None:
    """Staff are told of what they did not do themselves, and the readers of what they did not."""
    codes = sorted({member.code for member in readers})
    Step.objects.create(bust=bust, at=now, user=user, readers=codes, text=text)
    audit_log.record(stamp_of(user, now), "bust step", bust, after={"note": text, "to": codes})
    message = f"Bust {bust}. {text}"
    others = (member for member in readers if user is None or member.pk != user.member_id)
    tell(others, message, path=bust.path, now=now, day=bust.day)
    staff = (each for each in users_with(Permission.MANAGE_MARKET, None) if each != user)
    notify(staff, message, path=bust.path, now=now)


def move_on(
    bust: Bust,
    lines: Iterable[Line],
    status: Status,
    text: str,
    *,
    user: User | None,
    now: datetime,
) -> None:
    """Save the lines with a new status. Each other member reads only of its own trades."""
    by_reader: dict[Member, list[Line]] = defaultdict(list)
    for line in lines:
        line.status = status
        line.save()
        by_reader[line.other_member if line.is_told else bust.member].append(line)
    for reader, its_lines in by_reader.items():
        trades = ", ".join(_named(line) for line in its_lines)
        note(bust, f"{trades}: {text}", [bust.member, reader], user=user, now=now)


def _named(line: Line) -> str:
    is_repriced = line.status in (Status.SCHEDULED, Status.CARRIED_OUT)
    return f"{line.trade} to {line.new_price}" if is_repriced else str(line.trade)
