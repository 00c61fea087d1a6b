"""What two members agreed away from the order book, and the checks that it has to pass."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TypeVar

from accounts.models import Account, Category
from approvals.models import Request
from clearing.models import Move, Trade
from clearing.moves.lines import Side
from clearing.moves.planning import ELSEWHERE
from clearing.wholesale.sizes import KINDS, check_size
from contracts.days import settled_through
from contracts.models import Instrument
from contracts.prices_in_force import ticks_in_force
from contracts.terms import terms_on
from core.refusals import Refusal
from members.models import Member

REQUEST_KIND = "wholesale"
ADVICE = "Override it with a reason, or reject it."
T = TypeVar("T")


@dataclass(frozen=True)
class Deal:
    """A request's details. `side` and `account` are the reporter's.

    Neither account is ever shown to the other member.
    """

    kind: str
    side: str
    instrument: str
    quantity: int
    price: Decimal
    executed_at: datetime
    account: str
    related: str = ""  # the physical trade or the swap
    other_account: str = ""  # named on confirmation

    @classmethod
    def of(cls, request: Request) -> Deal:
        stored = request.details
        price, at = Decimal(stored["price"]), datetime.fromisoformat(stored["executed_at"])
        return cls(**stored | {"price": price, "executed_at": at})

    @property
    def words(self) -> str:
        return KINDS[self.kind].words

    @property
    def lots(self) -> int:
        """Into the reporter's account."""
        return self.quantity if self.side == Side.BUY else -self.quantity

    def buyer_first(self, reporters: T, others: T) -> tuple[T, T]:
        return (reporters, others) if self.side == Side.BUY else (others, reporters)


def parties(request: Request) -> tuple[Member, Member]:
    """The member that reported, and the one that confirms."""
    assert request.member is not None
    assert request.counterparty is not None
    return request.member, request.counterparty


def open_account(member: Member, code: str) -> Account:
    account = member.accounts.select_related("member").filter(code=code).first()
    if account is None:
        raise Refusal("unknown_account", f"member {member} has no account {code}", field="account")
    if account.closed_at:
        raise Refusal("account_closed", f"{account} is closed", field="account")
    return account


def check_owners_differ(first: Account, second: Account) -> None:
    """A member can cross two of its clients, or one and itself."""
    both_house = first.category == second.category == Category.HOUSE
    if first == second or (both_house and first.member_id == second.member_id):
        message = f"{first} and {second} have one owner, who cannot trade with itself"
        raise Refusal("same_owner", message, field="account")


def as_move(request: Request) -> Move:
    """Checked again as things stand, in the shape that effects and margin limits are judged in.

    It is never stored. Until the deal is confirmed, its destination is `ELSEWHERE`.
    """
    deal, (reporter, other) = Deal.of(request), parties(request)
    assert request.day is not None
    instrument = Instrument.objects.select_related("product").filter(name=deal.instrument).first()
    if instrument is None or not instrument.trades_on(request.day):
        raise Refusal("unknown_instrument", f"{deal.instrument} does not trade on {request.day}")
    check_size(instrument.product, deal.kind, deal.quantity)
    move = Move(
        day=request.day,
        instrument=instrument,
        source=_still_open(reporter, deal.account),
        destination_id=ELSEWHERE,
        lots=-deal.lots,
        price_ticks=instrument.product.ticks(deal.price),
    )
    if deal.other_account:
        move.destination = _still_open(other, deal.other_account)
    return move


def off_market(booked: Move | Trade) -> list[str]:
    """No band binds a price made off the book, but one that is far out may be a slip or a gift."""
    if booked.instrument.is_option:
        # Only now, as it loads NumPy.
        from clearing.option_checks import far_from_its_worth

        return far_from_its_worth(booked.instrument, booked.price_ticks, booked.day)
    product = booked.instrument.product
    ticks = ticks_in_force(settled_through(), [booked.instrument.pk]).get(booked.instrument.pk)
    terms = terms_on(product, booked.day)
    band = terms.static_band
    if terms.static_band_percent:
        band = product.price(terms.static_band_ticks(product, ticks))
    if ticks is None or not band or abs(booked.price - product.price(ticks)) <= band:
        return []
    return [
        f"{booked.price:f} is further than the static band of {band:f} from the previous "
        f"settlement price, {product.price(ticks):f}."
    ]


def check_near_market(booked: Move | Trade) -> None:
    if causes := off_market(booked):
        raise Refusal("off_market", f"The price is far from the market. {ADVICE}", causes)


def _still_open(member: Member, code: str) -> Account:
    try:
        return open_account(member, code)
    except Refusal as refusal:
        # Both members read this, so it cannot name the account.
        raise Refusal(refusal.code, f"The account that member {member} named is closed.") from None
