"""The house stops a member, or closes its positions. No rights are checked.

Each is part of the caller's transaction, so a second person can approve it, and a default case
can make it one of its steps.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from accounts.models import Account
from approvals.notifications import notify
from clearing.moves.holdings import sign
from contracts.days import current_day
from contracts.models import Instrument
from contracts.terms import terms_on
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.locks import changing_book, changing_market
from core.refusals import Refusal
from margin.holdings import current_holdings
from margin.live import house
from margin.live.in_force import traders_of
from margin.pool_changes.bars import call_off_barred
from matching import intervening
from matching.engine import words
from matching.interventions.square_offs import (
    Line,
    Outcome,
    closings_of,
    open_positions,
    turn_to_close,
)
from matching.models import Order
from matching.orders import Ticket
from members.models import Member, User


def stop(*, member: Member, reason: str, stamp: Stamp) -> int:
    """Returns how many orders it cancelled. It works with the market down."""
    with changing_market():
        house.stop(member=member, reason=reason, stamp=stamp)
        call_off_barred(member, stamp)
        return intervening.cancel_orders_of(members=traders_of(member), stamp=stamp)


def square_off(
    *, account: Account, lines: Sequence[Line] | None = None, user: User, now: datetime
) -> list[Outcome]:
    """With no `lines`, every position at the market. There is an outcome for each order."""
    with changing_book():
        if lines is None:
            lines = [Line(instrument) for instrument in open_positions(account)]
        tickets = [
            _ticket(account, each.instrument, -sign(each.held_lots) * each.lots, each.price)
            for each in (closings_of(account, lines) if lines else ())
        ]
        return _told(account.member, _send(tickets, user, now), user, now)


def square_off_member(*, member: Member, user: User, now: datetime) -> list[Outcome]:
    """Every position of a trading member, or of all that a clearing member clears."""
    with changing_book():
        positions = positions_of(member)
        tickets = [_ticket(account, each, -lots, None) for account, each, lots in positions]
        return _told(member, _send(tickets, user, now), user, now)


def summary_of(member: Member, outcomes: Sequence[Outcome]) -> str:
    closed = sum(each.filled_lots for each in outcomes)
    short = sum(not each.order or each.filled_lots < each.order.lots for each in outcomes)
    rest = f" {short:,} order(s) did not fill in full." if short else ""
    return f"The house has closed {closed:,} lot(s) of {member}.{rest}"


def positions_of(member: Member) -> list[tuple[Account, Instrument, int]]:
    found = Account.objects.filter(member__in=traders_of(member)).select_related("member")
    accounts = {account.pk: account for account in found}
    if not accounts:
        return []
    held = current_holdings(list(accounts))
    instruments = Instrument.objects.select_related("product").in_bulk(held.instruments.tolist())
    rows = zip(held.accounts.tolist(), held.instruments.tolist(), held.lots.tolist(), strict=True)
    return [(accounts[a], instruments[i], lots) for a, i, lots in sorted(rows) if lots]


def _told(member: Member, outcomes: list[Outcome], user: User, now: datetime) -> list[Outcome]:
    """Whoever asked is told too, as a second person may have set it going."""
    path = f"/risk/members/{member}/"
    notify([user], summary_of(member, outcomes), path=path, now=now)
    house.tell(member, summary_of(member, outcomes), now)
    for trader in {each.account.member for each in outcomes if each.account} - {member}:
        its = [each for each in outcomes if each.account and each.account.member == trader]
        house.tell(trader, summary_of(trader, its), now)
    return outcomes


def _ticket(account: Account, instrument: Instrument, lots: int, price: Decimal | None) -> Ticket:
    return Ticket(
        account=account,
        instrument=instrument,
        side=sign(lots),
        lots=abs(lots),
        price=price,
        order_type=words.MARKET if price is None else words.LIMIT,
        validity=words.FILL_AND_KILL,
    )


def _send(wholes: Sequence[Ticket], user: User, now: datetime) -> list[Outcome]:
    if not wholes:
        raise Refusal("no_position", "There is no position to close.")
    stamp = user.stamp(now)
    wholes = sorted(wholes, key=lambda each: turn_to_close(each.instrument, -each.side))
    tickets = [part for whole in wholes for part in _in_order_sizes(whole, now)]
    in_the_way = _working_in(wholes)
    orders = {order.pk: order for each in in_the_way.values() for order in each}
    results = intervening.close_out(
        tickets=tickets, in_the_way=orders.values(), user=user, stamp=stamp
    )
    outcomes = []
    for ticket, result in zip(tickets, results, strict=True):
        cancelled = len(in_the_way.pop((ticket.account.pk, ticket.instrument.pk), ()))
        outcome = Outcome(ticket.instrument, cancelled=cancelled, account=ticket.account)
        if isinstance(result, Refusal):
            outcomes.append(replace(outcome, refusal=result))
        else:
            outcomes.append(replace(outcome, order=result.order))
        after = {
            "instrument": ticket.instrument.name,
            "lots": ticket.lots,
            "filled": outcomes[-1].filled_lots,
        }
        audit_log.record(stamp, "squared off by the house", ticket.account, after=after)
    return outcomes


def _in_order_sizes(whole: Ticket, now: datetime) -> Iterator[Ticket]:
    terms = terms_on(whole.instrument.product, current_day() or dubai_date(now))
    most = terms.max_lots_bank if whole.account.member.is_bank else terms.max_lots
    for done in range(0, whole.lots, most):
        yield replace(whole, lots=min(most, whole.lots - done))


def _working_in(tickets: Sequence[Ticket]) -> dict[tuple[int, int], list[Order]]:
    """By account and outright. Left alone they could meet the closing order, or undo it later."""
    found: dict[tuple[int, int], list[Order]] = {
        (ticket.account.pk, ticket.instrument.pk): [] for ticket in tickets
    }
    working = Order.objects.filter(account__in={pk for pk, _ in found}, open_lots__gt=0)
    for order in working.select_related("instrument"):
        each = order.instrument
        for pk in (each.pk, each.near_id or 0, each.far_id or 0):
            found.get((order.account_id, pk), []).append(order)
    return found
