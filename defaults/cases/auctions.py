"""A sealed auction of one category's positions among the other clearing members."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal

from django.db import transaction

from accounts.models import Account, Category
from clearing.moves.headroom import breaches
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.refusals import Refusal
from defaults.cases.acting import Done, by, in_state, open_day, survivors, tell
from defaults.cases.book import margins_of, read_book
from defaults.cases.lots import Lot, lot_of
from defaults.cases.models import Auction, AuctionState, Bid, Case, Outcome, State
from defaults.waterfall import ZERO, pro_rata
from margin.collateral.checks import checked_amount, checked_reason
from margin.live.in_force import why_stopped
from members.models import Member
from settlement.corrections.models import Adjustment

MOST_MINUTES = 24 * 60


def open_auction(*, case: Case, category: str, minutes: int, stamp: Stamp) -> Done:
    if not 1 <= minutes <= MOST_MINUTES:
        raise Refusal("bad_minutes", f"Give 1 to {MOST_MINUTES:,} minutes.", field="minutes")
    with in_state(case, State.OPEN):
        if other := case.auctions.undecided().filter(category=category).first():
            message = f"{other} offers that category already. Award or cancel it first."
            raise Refusal("auction_undecided", message, field="category")
        lot = lot_of(read_book(case, stamp.at), category)
        if not lot.moves:
            message = f"{case.member} has no {category} positions."
            raise Refusal("nothing_to_auction", message, field="category")
        auction = Auction.objects.create(
            case=case,
            category=category,
            lines=lot.lines,
            closes_at=stamp.at + timedelta(minutes=minutes),
            **by(stamp),
        )
        offered = [f"{lots:+,} {name} at {price}" for name, lots, price, *_ in lot.lines]
        after = {"category": category, "minutes": minutes, "lots": offered}
        audit_log.record(stamp, "auction opened", case, after=after)
        text = (
            f"{auction} offers positions of the defaulter {case.member}. "
            f"Bid by {auction.closes_at.astimezone(DUBAI):%Y-%m-%d %H:%M}, Dubai time."
        )
        tell(survivors(), text, auction.get_absolute_url(), stamp)
        notes = ["These are clients' positions. Once sold, they can no longer be ported."]
        return Done(case, [] if category == Category.HOUSE else notes, auction)


def place_bid(
    *, auction: Auction, bidder: Member, account: Account, price_usd: Decimal, stamp: Stamp
) -> Done:
    """The bidder pays a positive price, and is paid a negative one. It replaces an earlier bid."""
    price = ZERO
    if price_usd:
        price = checked_amount(abs(price_usd), field="price_usd").copy_sign(price_usd)
    with in_state(auction.case, State.OPEN):
        _expect(auction, stamp, AuctionState.BIDDING)
        bid = Bid(auction=auction, bidder=bidder, account=account, price_usd=price, **by(stamp))
        for cause in _unfit(bid):
            raise Refusal("cannot_bid", cause, field="account")
        last = auction.bids.filter(bidder=bidder).order_by("id").last()
        # Sent again, it keeps its place in a tie.
        if not last or (last.account, last.price_usd) != (account, price):
            bid.save()
            # Staff read the log, so it holds no price.
            audit_log.record(stamp, "bid placed", auction, after={"bidder": bidder.code})
        lot = _lot_now(auction, stamp)
        notes = [
            f"As things stand it could not win: {why}" for why in _over_limits(bid, lot, stamp)
        ]
        return Done(auction.case, notes, auction)


def withdraw_bid(*, auction: Auction, bidder: Member, stamp: Stamp) -> Done:
    with in_state(auction.case, State.OPEN):
        _expect(auction, stamp, AuctionState.BIDDING)
        for bid in (each for each in auction.standing_bids() if each.bidder == bidder):
            Bid.objects.create(auction=auction, bidder=bidder, account=bid.account, **by(stamp))
            audit_log.record(stamp, "bid withdrawn", auction, after={"bidder": bidder.code})
        return Done(auction.case, auction=auction)


def award(*, auction: Auction, beyond_limits: bool = False, stamp: Stamp) -> Done:
    """To the highest bid that still fits, and of equal ones the earliest."""
    from clearing.moves.booking import book  # It loads more than a process needs to start.

    case = auction.case
    with in_state(case, State.OPEN):
        _expect(auction, stamp, AuctionState.CLOSED)
        lot = _lot_now(auction, stamp)
        if not lot.moves or lot.lines != auction.lines:
            message = (
                "The positions or their prices are no longer those that were bid for. "
                f"Cancel {auction}, and open another."
            )
            raise Refusal("lot_changed", message)
        bid, passed_over = _winner(auction, lot, beyond_limits, stamp)
        notes = [*passed_over, *_over_limits(bid, lot, stamp)]
        _book_price(bid, lot, stamp)
        book(lot.moves_to(bid.account), stamp=stamp)
        Outcome.objects.create(
            auction=auction, day=open_day(), bid=bid, reason=" ".join(notes), **by(stamp)
        )
        price = f"{bid.bidder} {price_in_words(bid.price_usd)}"
        after = {"auction": auction.pk, "account": str(bid.account), "price": price}
        # The action names the winner, so that a request goes stale if another would now win.
        audit_log.record(stamp, f"auction awarded to {bid.bidder}", case, after=after)
        path = auction.get_absolute_url()
        text = f"{bid.bidder} has won {auction}, and its positions are now in {bid.account}."
        tell([bid.bidder, bid.account.member], text, path, stamp)
        losers = {each.bidder for each in auction.standing_bids()} - {bid.bidder}
        tell(losers, f"{auction} has gone to another member.", path, stamp)
        return Done(case, notes, auction)


def cancel(*, auction: Auction, reason: str, stamp: Stamp) -> Done:
    reason = checked_reason(reason)
    with in_state(auction.case, State.OPEN):
        _expect(auction, stamp, AuctionState.BIDDING, AuctionState.CLOSED)
        Outcome.objects.create(auction=auction, day=open_day(), reason=reason, **by(stamp))
        after = {"auction": auction.pk, "reason": reason}
        audit_log.record(stamp, "auction cancelled", auction.case, after=after)
        tell(survivors(), f"{auction} is cancelled.", auction.get_absolute_url(), stamp)
        return Done(auction.case, auction=auction)


def price_in_words(price_usd: Decimal | None) -> str:
    assert price_usd is not None
    return f"{'is paid' if price_usd < 0 else 'pays'} {abs(price_usd):,f} USD"


def _lot_now(auction: Auction, stamp: Stamp) -> Lot:
    return lot_of(read_book(auction.case, stamp.at), auction.category, offered_at=auction.at)


def _expect(auction: Auction, stamp: Stamp, *states: AuctionState) -> None:
    if (state := auction.state(stamp.at)) not in states:
        closes = f"{auction.closes_at.astimezone(DUBAI):%Y-%m-%d %H:%M:%S}"
        words = {
            AuctionState.BIDDING: f"takes bids until {closes}, and they are sealed until then",
            AuctionState.CLOSED: f"stopped taking bids at {closes}",
        }
        raise Refusal(f"auction_{state}", f"{auction} {words.get(state, f'is {state}')}.")


def _winner(auction: Auction, lot: Lot, beyond_limits: bool, stamp: Stamp) -> tuple[Bid, list[str]]:
    passed_over: list[str] = []
    for bid in auction.standing_bids():
        causes = list(_unfit(bid)) or ([] if beyond_limits else _over_limits(bid, lot, stamp))
        if not causes:
            return bid, passed_over
        passed_over.append(f"The bid of {bid.bidder} is passed over. {' '.join(causes)}")
    advice = "Cancel it, and open another or close out in the market."
    if passed_over:
        raise Refusal("no_bid_fits", f"No bid in {auction} fits. {advice}", passed_over)
    raise Refusal("no_bids", f"Nobody has bid in {auction}. {advice}")


def _unfit(bid: Bid) -> Iterator[str]:
    account = Account.objects.select_related("member").get(pk=bid.account_id)
    if not survivors().contains(bid.bidder):
        yield f"{bid.bidder} is not an active clearing member."
    elif account.member.cleared_by_id != bid.bidder_id or account.category != Category.HOUSE:
        yield f"{account} is not a house account that {bid.bidder} clears."
    elif account.closed_at:
        yield f"{account} is closed."
    elif why := why_stopped(account.member):
        yield why


def _over_limits(bid: Bid, lot: Lot, stamp: Stamp) -> list[str]:
    """With the price counted, as it makes up for what the lots have lost since last night."""
    if not lot.moves:
        return []
    with transaction.atomic():
        _book_price(bid, lot, stamp)
        found = breaches(lot.moves_to(bid.account), stamp.at)
        transaction.set_rollback(True)
    return [each.message for each in found if each.member in (bid.bidder, bid.account.member)]


def _book_price(bid: Bid, lot: Lot, stamp: Stamp) -> None:
    """For the next run, which so nets it with the variation margin of the same lots.

    The defaulter's accounts share it by their initial margin. Each is also paid for its own
    options, or pays to be rid of them.
    """
    key, premium = f"auction {bid.auction_id}", "The premium of a defaulter's options."
    _book_shares(bid, lot.premium_by_source, f"{key} premium", premium, stamp)
    if not (price := bid.price_usd):
        return
    margins = margins_of([each.pk for each in lot.sources], stamp.at)
    weights = {each: margins.get(each.pk, ZERO) if margins else Decimal(1) for each in lot.sources}
    shares = {each: usd.copy_sign(price) for each, usd in pro_rata(abs(price), weights).items()}
    _book_shares(bid, shares, key, "The price of a defaulter's positions.", stamp)


def _book_shares(
    bid: Bid, shares: dict[Account, Decimal], key: str, why: str, stamp: Stamp
) -> None:
    from settlement.corrections.adjustments import Cause, book_rows  # It loads NumPy.

    rows = [
        Adjustment(
            kind=Adjustment.Kind.AUCTION,
            member_id=account.member_id,
            category=account.category,
            account=account,
            day=open_day(),
            usd_rate=Decimal(1),
            amount_usd=usd,
        )
        for account, usd in (*shares.items(), (bid.account, -sum(shares.values(), ZERO)))
        if usd
    ]
    if rows:
        book_rows(rows, Cause(key, str(bid.auction), why), stamp)
