"""A clearing member's own bids, as its risk user makes them."""

from datetime import datetime
from decimal import Decimal

from accounts.models import Account, Category
from accounts.models.accounts import AccountQuerySet
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from defaults.cases.acting import Done
from defaults.cases.auctions import place_bid, withdraw_bid
from defaults.cases.models import Auction
from members.models import Member, User


def can_bid(user: User) -> bool:
    return user.at_clearing_member and user.can(Permission.JOIN_DEFAULTS)


def accounts_to_bid_for(user: User) -> AccountQuerySet:
    own = Account.objects.filter(member__cleared_by=_bidder(user), category=Category.HOUSE)
    return own.filter(closed_at=None).select_related("member").order_by("member__code", "code")


def last_account(auction: Auction, user: User) -> str:
    last = auction.bids.filter(bidder=_bidder(user)).order_by("id").last()
    return str(last.account) if last else ""


def bid(
    *, auction: Auction, account: str = "", price_usd: Decimal, user: User, now: datetime
) -> Done:
    """With no account, it is for that of the member's last bid."""
    if not (account := account or last_account(auction, user)):
        message = "Name the house account that is to take the positions."
        raise Refusal("account_needed", message, field="account")
    member, _, code = account.partition("/")
    if not (found := accounts_to_bid_for(user).filter(member__code=member, code=code).first()):
        message = f"{account} is not an open house account that you clear. Write it like 1001/H1."
        raise Refusal("unknown_account", message, field="account")
    stamp, bidder = user.stamp(now), _bidder(user)
    return place_bid(
        auction=auction, bidder=bidder, account=found, price_usd=price_usd, stamp=stamp
    )


def take_back(*, auction: Auction, user: User, now: datetime) -> Done:
    return withdraw_bid(auction=auction, bidder=_bidder(user), stamp=user.stamp(now))


def _bidder(user: User) -> Member:
    if user.member is None or not can_bid(user):
        raise Forbidden("Only a clearing member's risk user can bid.")
    return user.member
