"""What a default forbids elsewhere."""

from collections.abc import Iterator
from datetime import date, datetime

from accounts.models import Category
from defaults.cases import bearing
from defaults.cases.book import read_book
from defaults.cases.models import Case, Outcome, Port, State
from margin.collateral.models import Due, DueKind
from members.models import Member


def owed_to_those_who_bore_a_loss(due: Due, now: datetime) -> Iterator[str]:
    """A gain that comes after the close is a recovery, while anybody is still out of pocket."""
    is_returned = due.kind == DueKind.DEFAULT_OUT
    return claims_on(due.clearing_member, due.category, now, is_returned=is_returned)


def claims_on(
    member: Member, category: str, now: datetime, *, is_returned: bool = False
) -> Iterator[str]:
    """On a former defaulter's money. What the close itself returned is clear of earlier losses."""
    is_house = category == Category.HOUSE
    for case in Case.objects.filter(member=member).in_state(State.CLOSED):
        is_liable = is_house or bearing.borne_for_clients(case)[category]
        if not is_returned and is_liable and bearing.claim_of(case):
            yield f"Others have borne a loss in {case}. Reopen it, so that this goes to them."
        elif case.member.status == Member.Status.RESIGNED:
            unpaid = read_book(case, now).unpaid
            if any(unpaid.values()) if is_house else unpaid[category]:
                yield f"{case.member} owes more since {case} closed. Reopen it, to meet that first."


def positions_changed_hands(day: date) -> Iterator[str]:
    """Their collateral and their price cannot go back to an earlier day."""
    awards = Outcome.objects.filter(day__gt=day).exclude(bid=None)
    if Port.objects.filter(day__gt=day).exists() or awards.exists():
        yield "A defaulter's positions were ported or auctioned on a later day."
