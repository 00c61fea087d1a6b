"""Making a group, allocating it and undoing it, as a trading member's risk user asks."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from django.db.models import QuerySet

from approvals.kinds import all_kinds
from approvals.models import Request
from approvals.services import lodge
from clearing.averages import undoing
from clearing.averages.fills import FillFinder, Fills, free_fills
from clearing.averages.holders import groups_with, held_groups
from clearing.averages.levelling import level
from clearing.averages.models import Fill, Group, Holder
from clearing.averages.splits import Part, find_split, lots_by_percent, own_member, parts_of
from clearing.averages.telling import tell_of_new_price
from clearing.models import Trade
from clearing.moves.gains import check_gains
from clearing.moves.group_lots import lots_lodged
from clearing.moves.lines import GroupLine
from clearing.moves.services import Result, ask_for_moves, check_headroom
from contracts.days import current_day, settled_through
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Forbidden, Refusal
from members.models import Member, User


@dataclass(frozen=True)
class Allocated:
    """`requests` wait for other members, and then for the clearing house."""

    groups: list[Group]
    requests: list[Request]


def make_group(
    *,
    trade_ids: Sequence[str] = (),
    instrument: str = "",
    side: str = "",
    from_account: str = "",
    parts: Sequence[Part] = (),
    split: str = "",
    user: User,
    now: datetime,
) -> Allocated:
    """With no trade IDs, it takes all the free fills of the account, instrument and side.

    With `parts` or a `split`, it is allocated in the same step.
    """
    member = own_member(user)
    with changing_book():
        day = open_day()
        trade_ids = trade_ids or free_fills(
            member, day, account=from_account, instrument=instrument, side=side
        )
        finder = FillFinder(member, day, trade_ids)
        fills = finder.find(trade_ids, side=side, from_account=from_account)
        if instrument not in ("", (traded := fills.trades[0].instrument).name):
            message = f"these trades are in {traded}, and not {instrument}"
            raise Refusal("instrument_differs", message, field="instrument")
        group = store_group(fills, user, now)
        if parts or split:
            return allocate(group=group, parts=parts, split=split, user=user, now=now)
    return Allocated([group], [])


def allocate(
    *,
    group: Group,
    parts: Sequence[Part] = (),
    split: str = "",
    from_account: str = "",
    user: User,
    now: datetime,
) -> Allocated:
    member = own_member(user)
    with changing_book():
        lines = lines_for(group, member, parts=parts, split=split, from_account=from_account)
        done = ask_for_moves(member=member, lines=lines, user=user, now=now) if lines else _NOTHING
    return Allocated([group], done.requests)


def undo_group(*, group: Group, user: User, now: datetime) -> Allocated:
    """At once, unless other members hold lots of it. Each is then asked to hand them back."""
    member, stamp = own_member(user), user.stamp(now)
    if group.account.member != member:
        raise Forbidden("Only the member that made a group can undo it.")
    with changing_book():
        group = Group.objects.with_names().get(pk=group.pk)
        if group.is_undone:
            return Allocated([group], [])
        moves = undoing.moves_back(group)
        check_gains(moves, only=[member])
        if not (others := undoing.other_members(group, moves)):
            check_headroom(moves, user, now)
            undoing.finish(group, moves, stamp)
            return Allocated([group], [])
        undoing.end_offers(group, stamp)
        asked = {r.counterparty: r for r in undoing.pending_requests([group], [undoing.UNDOING])}
        kind, details = all_kinds()[undoing.UNDOING], {"group": str(group)}
        requests = [
            asked.get(other)
            or lodge(
                kind=kind,
                member=member,
                counterparty=other,
                day=group.day,
                details=details,
                user=user,
                now=now,
            )
            for other in others
        ]
    return Allocated([group], requests)


def follow_unload(trades: QuerySet[Trade], stamp: Stamp) -> list[str]:
    """For the groups of days that are not settled. The book's lock is held."""
    touched = groups_with(trades.values("pk")).filter(day__gt=settled_through() or date.min)
    if not (groups := list(touched.with_names())):
        return []
    level(groups)
    ended = undoing.end_requests(groups, "Trades of its group were unloaded.", stamp)
    tell_of_new_price(groups, "A fill was unloaded.", stamp.at)
    notes = [
        f"{len(groups):,} average price group(s) lose these trades, and take the rest's price."
    ]
    return notes + [f"Request {each} lapses, as its group has changed." for each in ended]


def open_day() -> date:
    if (day := current_day()) is None:
        raise Refusal("no_business_day", "No business day is open.")
    return day


def store_group(fills: Fills, user: User, now: datetime) -> Group:
    """Use it under the same hold of the book's lock as found the fills."""
    first = fills.trades[0]
    group = Group.objects.create(
        day=first.day,
        account=fills.account,
        instrument=first.instrument,
        side=fills.side,
        at=now,
        actor=user.code,
    )
    Fill.objects.bulk_create(Fill(group=group, trade=trade) for trade in fills.trades)
    Holder.objects.create(group=group, account=fills.account)
    after = {"account": str(fills.account), "trades": [str(trade) for trade in fills.trades]}
    audit_log.record(user.stamp(now), "group made", group, after=after)
    return group


def lines_for(
    group: Group,
    member: Member,
    *,
    parts: Sequence[Part] = (),
    split: str = "",
    from_account: str = "",
) -> list[GroupLine]:
    """Percentages are of the lots that are left. A part for the source itself stays where it is."""
    if bool(parts) == bool(split):
        raise Refusal("parts_or_split", "give either the accounts or a saved split", field="split")
    parts = parts or parts_of(find_split(member, split))
    source, left = lots_left(group, member, from_account)
    if any(part.percent is not None for part in parts):
        if any(part.percent is None or part.quantity is not None for part in parts):
            message = "give lots for every account, or a percentage for every account"
            raise Refusal("lots_or_percent", message, field="parts")
        shares = zip(parts, lots_by_percent(left, parts), strict=True)
        parts = [replace(part, quantity=lots) for part, lots in shares if lots]
    if (asked := sum(part.quantity or 0 for part in parts)) > left or not left:
        message = f"{source} has {left:,} lot(s) of the group left, and not {asked or 1:,}"
        raise Refusal("too_many_lots", message, field="parts")
    if len(parts) > 1 and any(part.quantity is None for part in parts):
        message = "with several accounts, give each its lots or its percentage"
        raise Refusal("lots_or_percent", message, field="parts")
    return [
        GroupLine(
            group=str(group),
            from_account=source,
            to_member=part.to_member,
            to_account=part.to_account,
            quantity=part.quantity or left,
        )
        for part in parts
        if (part.to_member or member.code, part.to_account) != (member.code, source)
    ]


def lots_left(group: Group, member: Member, from_account: str = "") -> tuple[str, int]:
    """The member's account that they come from, and its lots that are not offered already."""
    (held,) = held_groups(Group.objects.with_names().filter(pk=group.pk))
    if held.group.is_undone:
        raise Refusal("group_undone", f"group {group} was undone")
    holders = member.accounts.filter(pk__in=[group.account_id, *held.now.lots_of])
    found = [each for each in holders if from_account in ("", each.code)]
    found = [each for each in found if each.pk == group.account_id] or found
    if len(found) != 1:
        message = f"say which of your accounts that hold lots of {group} they come from"
        raise Refusal("which_account", message, field="from_account")
    lodged = lots_lodged(member)[str(group), found[0].code]
    return found[0].code, max(0, held.now.lots_of.get(found[0].pk, 0) - lodged)


_NOTHING = Result([], [])
