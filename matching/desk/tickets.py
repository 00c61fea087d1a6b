"""Orders as the pages and the API give them: by name and code."""

from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import Account
from core.refusals import Forbidden, Refusal
from matching import batches, orders
from matching.desk.listed import listed_instrument
from matching.sending import Receipt
from members.models import Member, User


def place(
    *,
    actor: User,
    account: str,
    instrument: str,
    trader: str = "",
    client_order_id: str = "",
    **terms: Any,
) -> Receipt:
    """`terms` are the rest of an `orders.Ticket`."""
    placing = batches.Placing(
        actor=actor,
        account=account,
        instrument=instrument,
        terms=terms,
        trader=trader,
        client_order_id=client_order_id,
    )
    return batches.one(placing)


def cancel_all(
    *,
    actor: User,
    member: str = "",
    trader: str = "",
    account: str = "",
    instrument: str = "",
    side: int | None = None,
    client_order_id: str = "",
) -> Receipt:
    firm = actor.member
    if member and not (firm := Member.objects.visible_to(actor).filter(code=member).first()):
        if actor.member_id:
            raise Forbidden(f"You cannot act for {member}.")
        raise Refusal("unknown_member", f"There is no member {member}.", field="member")
    users = User.objects.visible_to(actor).filter(Q(member=firm) if firm else Q())
    accounts = Account.objects.visible_to(actor).filter(member=firm)
    if account and firm is None:
        raise Refusal("member_needed", "Say whose account it is.", field="member")
    return orders.cancel_all(
        actor=actor,
        member=firm,
        trader=_one(users.exclude(member=None), trader, "trader"),
        account=_one(accounts, account, "account"),
        instrument=listed_instrument(instrument) if instrument else None,
        side=side,
        client_order_id=client_order_id,
    )


def trader_named(actor: User, code: str) -> User:
    """The actor, unless a super user names a trader below."""
    if code in ("", actor.code):
        return actor
    for trader in orders.traders_below(actor):
        if trader.code == code:
            return trader
    raise orders.not_your_trader(actor, code)


def accounts_matching(trader: User, typed: str) -> QuerySet[Account]:
    """Those whose code starts so come before those that only their name matches."""
    by_code = Q(code__startswith=typed.upper())
    matching = orders.tradable_accounts(trader).filter(by_code | Q(name__icontains=typed))
    return matching.alias(by_name=~by_code).order_by("by_name", "code")


def _one(candidates: QuerySet, code: str, field: str) -> Any:
    found = candidates.filter(code=code).first() if code else None
    if code and found is None:
        raise Refusal(f"unknown_{field}", f"You have no {field} {code}.", field=field)
    return found
