"""Marking deliveries done, and telling members of theirs."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime

from accounts.models import Account
from approvals.notifications import notify, users_with
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from margin.deliveries import mark_delivered
from margin.models import Delivery
from members.models import Member, User
from settlement.deliveries.reading import IN_ORDER, describe, with_names

MOST_AT_ONCE = 500
MOST_REFERENCE_CHARACTERS = 100


def mark_done(
    *, ids: Collection[int], reference: str, user: User, now: datetime, early: bool = False
) -> int:
    """Release their margin, all or none. Returns how many were not done already."""
    user.require(Permission.APPROVE_COLLATERAL)
    if not reference.strip():
        message = "Give the bank's or the vault's reference."
        raise Refusal("reference_needed", message, field="reference")
    with changing_book():
        chosen = list(
            with_names(Delivery.objects.unreplaced().filter(pk__in=ids)).order_by(*IN_ORDER)
        )
        if unknown := set(ids) - {each.pk for each in chosen}:
            message = f"There is no delivery {min(unknown)}."
            raise Refusal("unknown_delivery", message, field="deliveries")
        awaited = [each for each in describe(chosen) if not each.done]
        ahead = {(n.delivery.instrument.name, n.due_on) for n in awaited if n.as_of < n.due_on}
        if ahead and not early:
            causes = [f"{name} is due on {day}" for name, day in sorted(ahead)]
            message = "The delivery day has not come. Say so if it was done early."
            raise Refusal("before_delivery_day", message, causes, field="early")
        for each in awaited:
            mark_delivered(
                delivery=each.delivery, reference=reference.strip(), stamp=user.stamp(now)
            )
        _tell((each.delivery for each in awaited), "done, and the margin is released", now)
    return len(awaited)


def announce_deliveries(*, day: date, value_date: date, now: datetime) -> None:
    """For the nightly run, about the lots that expired open on the day."""
    expired = with_names(Delivery.objects.unreplaced().filter(day=day), value_date)
    _tell(expired, "to be made, and margin is held", now)


def deliveries_awaited(account: Account) -> Iterator[str]:
    """Names no instrument, since a member admin may not see positions."""
    if Delivery.objects.filter(account=account, done=None).exists():
        yield "It has a delivery that is not done."


def _tell(deliveries: Iterable[Delivery], state: str, now: datetime) -> None:
    counts = Counter(
        (code, each.instrument.name)
        for each in deliveries
        for code in (each.account.member.code, vars(each)["clearer_code"])
    )
    members = Member.objects.in_bulk({code for code, _ in counts}, field_name="code")
    for (code, name), count in counts.items():
        accounts = "1 account" if count == 1 else f"{count:,} accounts"
        text = f"Delivery in {name} for {accounts} is {state}."
        users = users_with(Permission.VIEW_RISK, members[code])
        notify(users, text, path=f"/deliveries/?instrument={name}", now=now)
