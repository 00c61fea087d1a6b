"""Taking a group's lots back to its own account. Use it under the book's lock."""

from collections.abc import Collection, Iterable, Sequence

from accounts.models import Account
from approvals.models import PENDING, Request
from approvals.services import overtake
from clearing.averages.holders import held_groups
from clearing.averages.levelling import level
from clearing.averages.models import Group, Undoing
from clearing.models import Move, Movement
from clearing.moves.booking import book
from contracts.days import current_day
from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from members.models import Member

ALLOCATION, UNDOING = "average_give_up", "average_undoing"


def moves_back(group: Group) -> list[Move]:
    """From every other holder. They are not saved."""
    if group.day != current_day():
        message = f"{group} is of {group.day}, and can be undone only until that day's run."
        raise Refusal("not_the_open_day", message)
    (held,) = held_groups(Group.objects.with_names().filter(pk=group.pk))
    accounts = Account.objects.select_related("member").in_bulk(held.now.lots_of)
    if accounts.keys() - {group.account_id}:
        _check_open(group, [group.account, *accounts.values()])
    return [
        Move(
            day=group.day,
            cause=Movement.Cause.GIVE_UP,
            trade=fill.trade,
            source=accounts[holder],
            destination=group.account,
            instrument=group.instrument,
            lots=group.side * lots,
            price_ticks=fill.trade.price_ticks,
        )
        for fill in held.fills
        for holder, lots in fill.holders.items()
        if holder != group.account_id
    ]


def _check_open(group: Group, accounts: Iterable[Account]) -> None:
    """Members read this, and must not learn one another's accounts."""
    for account in accounts:
        if account.closed_at:
            message = (
                f"An account of member {account.member} that would take or give lots of {group} "
                "is closed. It has to be reopened first."
            )
            raise Refusal("account_closed", message)


def other_members(group: Group, moves: Sequence[Move]) -> list[Member]:
    holders = {move.source.member for move in moves} - {group.account.member}
    return sorted(holders, key=str)


def finish(
    group: Group, moves: Sequence[Move], stamp: Stamp, request: Request | None = None
) -> None:
    """These moves bring the last of its lots back."""
    book(moves, stamp=stamp, request=request)
    Undoing.objects.create(group=group, at=stamp.at, actor=stamp.actor)
    level(Group.objects.with_names().filter(pk=group.pk))
    audit_log.record(stamp, "group undone", group)
    end_requests([group], f"Group {group} was undone.", stamp, but=request)


def pending_requests(groups: Iterable[Group], kinds: Collection[str]) -> list[Request]:
    names = {str(group) for group in groups}
    pending = Request.objects.filter(kind__in=kinds, status__in=PENDING).order_by("id")
    return [
        request
        for request in pending.select_related("counterparty")
        if any(each["group"] in names for each in request.details.get("lines", [request.details]))
    ]


def end_offers(group: Group, stamp: Stamp) -> None:
    """Its own member's, or more lots could leave while the others are asked back."""
    for request in pending_requests([group], [ALLOCATION]):
        if request.member_id == group.account.member_id:
            overtake(request=request, why=f"Group {group} is being undone.", now=stamp.at)


def end_requests(
    groups: Iterable[Group], why: str, stamp: Stamp, *, but: Request | None = None
) -> list[Request]:
    ended = [each for each in pending_requests(groups, (ALLOCATION, UNDOING)) if each != but]
    for request in ended:
        overtake(request=request, why=why, now=stamp.at)
    return ended
