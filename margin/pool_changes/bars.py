"""Changes that would bring lots to a stopped clearing member, or shift a stopped member's own."""

from collections.abc import Iterator
from datetime import date

from accounts.models import CategoryChange
from contracts.days import current_day
from core.audit_log import Stamp
from margin.live.in_force import stops_in_force, traders_of
from margin.live.models import Alert
from members.changes import call_off
from members.models import ClearerChange, Member, StatusChange


def bars_to_change(change: ClearerChange | CategoryChange) -> Iterator[str]:
    """A stopped trading member may still change its clearer, and takes its stop along."""
    stops = stops_in_force(by_house_only=True)
    if isinstance(change, CategoryChange):
        if why := stops.get(change.account.member_id):
            yield f"{why} Its accounts keep their categories."
    elif change.new_id in stops or Alert.objects.at_limit().filter(member=change.new).exists():
        # Whoever asks is not yet its member, and does not learn why.
        yield f"{change.new} cannot take on a member now."


def call_off_barred(member: Member, stamp: Stamp) -> None:
    """Those that were scheduled before the house stopped this member."""
    to_come = {"effective_from__gt": current_day() or date.max}
    arriving = ClearerChange.objects.standing().filter(new=member, **to_come)
    shifting = CategoryChange.objects.standing().filter(account__member__in=traders_of(member))
    for change in (*arriving, *shifting.filter(**to_come)):
        call_off(change=change, reason="The house has restricted a member in it.", stamp=stamp)


def call_off_for_status(change: StatusChange, stamp: Stamp) -> None:
    if change.new != Member.Status.ACTIVE:
        call_off_barred(change.member, stamp)
