"""Reporting a wholesale trade. Its confirmation and approval are steps of a request."""

from dataclasses import asdict
from datetime import date, datetime
from decimal import Decimal

from approvals.kinds import all_kinds
from approvals.models import Request, Status
from approvals.services import Signatory, acts_for, lodge
from clearing.models import MAX_LOTS, Trade
from clearing.moves.lines import Side
from clearing.wholesale.bars import check_not_stopped
from clearing.wholesale.deals import REQUEST_KIND, Deal, open_account
from clearing.wholesale.sizes import KINDS, check_size
from contracts.days import close_of, current_day, scheduled_hours
from contracts.listings import Listings
from contracts.names import parse_name
from core.loading import one_of
from core.locks import changing_book
from core.refusals import Forbidden, Refusal
from core.web.figures import moment
from members.models import Member, User
from members.services import find_member

MOST_RELATED_CHARACTERS = 500


def report_trade(
    *,
    member: Member,
    kind: str,
    side: str,
    instrument: str,
    quantity: int,
    price: Decimal,
    account: str,
    other_member: str,
    user: User,
    now: datetime,
    executed_at: datetime | None = None,
    related: str = "",
    signatory: Signatory | None = None,
) -> Request:
    """It belongs to the open day, and lapses unless it is approved before that day's run."""
    rules = all_kinds()[REQUEST_KIND]
    if not acts_for(user, member, rules):
        raise Forbidden
    kind, side = one_of(kind, KINDS, field="kind"), one_of(side, list(Side), field="side")
    _check_form(kind, instrument, quantity, related)
    with changing_book():
        day = current_day()
        if day is None:
            raise Refusal("no_business_day", "No business day is open.")
        check_not_stopped([member])
        outright = Listings().outright(instrument, day)
        check_size(outright.product, kind, quantity)
        other = find_member(other_member, field="other_member", type=Member.Type.TRADING)
        deal = Deal(
            kind=kind,
            side=side,
            instrument=outright.name,
            quantity=quantity,
            price=outright.product.price(outright.product.ticks(price)),
            executed_at=_when(executed_at, day, now),
            account=open_account(member, account).code,
            related=related.strip(),
        )
        _check_not_reported(deal, member, other)
        return lodge(
            kind=rules,
            member=member,
            counterparty=other,
            day=day,
            details=asdict(deal),
            signatory=signatory,
            user=user,
            now=now,
        )


def _check_form(kind: str, instrument: str, quantity: int, related: str) -> None:
    if len(parse_name(instrument)[1]) > 1:
        message = f"{instrument} is a spread: report each of its legs"
        raise Refusal("spread", message, field="instrument")
    if not 1 <= quantity <= MAX_LOTS:
        raise Refusal("bad_quantity", f"give 1 to {MAX_LOTS:,} lots", field="quantity")
    if KINDS[kind] != Trade.Kind.BLOCK and not related.strip():
        what = "physical trade" if KINDS[kind] == Trade.Kind.EFP else "swap"
        message = f"describe the {what} that these futures are exchanged for"
        raise Refusal("related_needed", message, field="related")


def _when(given: datetime | None, day: date, now: datetime) -> datetime:
    opens, closes = scheduled_hours(day)[0], close_of(day)
    # What is agreed before the open counts as of the open.
    latest = max(now.replace(microsecond=0), opens)
    if given is None and latest > closes:
        message = f"trading on {day} has closed: say when before the close this was agreed"
        raise Refusal("time_needed", message, field="executed_at")
    at = given or latest
    if not opens <= at <= closes:
        message = f"give a time in the open day's trading, {moment(opens)} to {moment(closes)}"
        raise Refusal("outside_hours", message, field="executed_at")
    if at > max(now, opens):
        raise Refusal("in_the_future", f"{moment(at)} has not come yet", field="executed_at")
    return at


def _check_not_reported(deal: Deal, member: Member, other: Member) -> None:
    """If both sides reported one trade and each confirmed the other's, it would clear twice."""
    waiting = Request.objects.filter(kind=REQUEST_KIND, status=Status.AWAITING_ACCEPTANCE)
    mine = deal.kind, deal.instrument, deal.lots, deal.price
    for request in waiting.filter(member=other, counterparty=member):
        theirs = Deal.of(request)
        if (theirs.kind, theirs.instrument, -theirs.lots, theirs.price) == mine:
            message = f"Member {other} has reported this trade already: confirm {request} instead."
            raise Refusal("already_reported", message)
