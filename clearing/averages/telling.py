"""Telling a group's receivers of its new price. They may hold no lot of the fill that changed."""

from collections.abc import Iterable
from datetime import datetime

from approvals.notifications import notify, users_with
from clearing.averages import undoing
from clearing.averages.holders import held_groups
from clearing.averages.models import Group
from core.permissions import Permission
from members.models import Member


def tell_of_new_price(groups: Iterable[Group], why: str, now: datetime) -> None:
    """The members that hold its lots, and those that have been offered some."""
    for held in held_groups(groups):
        group, average = held.group, held.now
        if not average.lots:
            continue
        price = group.instrument.product.price(average.price_ticks)
        text = f"{why} Group {group} in {group.instrument} now has an average price of {price}."
        offers = undoing.pending_requests([group], [undoing.ALLOCATION])
        paths = {each.counterparty: f"/requests/{each.pk}/" for each in offers if each.counterparty}
        paths |= dict.fromkeys(Member.objects.filter(accounts__in=average.lots_of), group.path)
        for member, path in paths.items():
            notify(users_with(Permission.VIEW_MOVES, member), text, path=path, now=now)
