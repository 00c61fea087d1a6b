"""What binds each member now, whether its clearer, the house or its status decides it."""

from decimal import Decimal

from django.db.models import Q, QuerySet

from core.compiled import compiled
from margin.live.models import Alert, HouseRestriction, MarginLimit, Stop
from members.models import Member, MemberQuerySet

_STATUS_WORDS: dict[str, str] = {
    Member.Status.SUSPENDED: "is suspended",
    Member.Status.IN_DEFAULT: "is in default",
    Member.Status.RESIGNED: "has resigned",
}


def limits_in_force() -> dict[int, Decimal]:
    """By member. A trading member's is the lower of its clearer's and the house's.

    A clearing member's is the house's, on all that it clears together.
    """
    limits: dict[int, Decimal] = {}
    for member_id, usd in _limits():
        if usd is not None:
            limits[member_id] = min(usd, limits.get(member_id, usd))
    return limits


@compiled()
def _limits() -> QuerySet:
    clearers = MarginLimit.objects.current().values_list("member", "amount_usd")
    return clearers.union(HouseRestriction.objects.current().values_list("member", "limit_usd"))


def stopped_members() -> MemberQuerySet:
    """For any cause, as one query. A stopped clearing member stops all whom it clears."""
    by_house = HouseRestriction.objects.current().filter(is_stopped=True).values("member")
    by_clearer = Stop.objects.current().filter(is_stopped=True).values("member")
    own = Member.objects.filter(Q(pk__in=by_house) | Q(status__in=_STATUS_WORDS))
    return Member.objects.filter(Q(pk__in=own) | Q(cleared_by__in=own) | Q(pk__in=by_clearer))


@compiled()
def _stopped() -> QuerySet:
    return stopped_members().select_related("cleared_by")


def reducing_members() -> MemberQuerySet:
    """Those at their limit, and all whom a clearing member at its limit clears."""
    at_limit = Alert.objects.at_limit().values("member")
    return Member.objects.filter(Q(pk__in=at_limit) | Q(cleared_by__in=at_limit))


def stops_in_force(*, by_house_only: bool = False) -> dict[int, str]:
    """A sentence for each stopped member, which gives the gravest cause."""
    stopped = _stopped()
    if not stopped:
        return {}
    house = HouseRestriction.objects.current().filter(is_stopped=True)
    causes = dict.fromkeys(house.values_list("member", flat=True), "is stopped by the house")
    causes |= {m.pk: _STATUS_WORDS[m.status] for m in stopped if m.status in _STATUS_WORDS}
    sentences = {}
    for member in stopped:
        if member.pk in causes:
            why = f"{causes[member.pk]}."
        elif member.cleared_by_id in causes:
            why = f"is stopped, as its clearer {member.cleared_by} {causes[member.cleared_by_id]}."
        elif by_house_only:
            continue
        else:
            why = "is stopped from trading, until its clearer lifts the stop."
        sentences[member.pk] = f"Member {member} {why}"
    return sentences


def is_stopped(member: Member) -> bool:
    return stopped_members().contains(member)


def why_stopped(member: Member) -> str:
    """Empty for a member that is not."""
    return stops_in_force().get(member.pk, "")


def traders_of(member: Member) -> MemberQuerySet:
    """A trading member itself, or those that a clearing member clears."""
    return Member.objects.filter(Q(pk=member.pk) | Q(cleared_by=member), type=Member.Type.TRADING)
