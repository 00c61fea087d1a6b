"""Which lots of an average price group a line takes: a part of each fill."""

from collections import Counter
from collections.abc import Mapping, Sequence

from approvals.models import PENDING, Request
from clearing.averages.arithmetic import shared_out
from clearing.averages.holders import HeldGroup, held_groups
from clearing.averages.models import Group, Holder
from clearing.moves.lines import GroupLine, Line
from members.models import Member


def groups_named(member: Member, lines: Sequence[Line]) -> dict[int, HeldGroup]:
    """By number, those of which the member has held lots."""
    numbers = {Group.number_in(line.group) for line in lines if isinstance(line, GroupLine)}
    own = Holder.objects.filter(group__in=numbers, account__member=member).values("group")
    groups = Group.objects.with_names().filter(pk__in=own) if numbers else ()
    return {held.group.pk: held for held in held_groups(groups)}


def lots_lodged(member: Member) -> Counter[tuple[str, str]]:
    """By group and account, those that wait to be accepted or approved."""
    lots: Counter[tuple[str, str]] = Counter()
    pending = Request.objects.filter(kind="average_give_up", member=member, status__in=PENDING)
    for details in pending.values_list("details", flat=True):
        for line in details["lines"]:
            lots[line["group"], line["from_account"]] += line["quantity"]
    return lots


def taken_from(left: Mapping[int, int], quantity: int, *, evenly: bool) -> dict[int, int]:
    """By trade. Evenly, a fill that is later cancelled is lost by all the receivers alike."""
    if evenly:
        return {pk: lots for pk, lots in shared_out(quantity, left).items() if lots}
    taken = {}
    for pk, lots in left.items():
        if some := min(lots, quantity):
            taken[pk], quantity = some, quantity - some
    return taken
