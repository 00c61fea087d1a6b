"""Entering, amending and cancelling orders. Prices are in quote units, and times the market's.

A client order ID names one request of one user for the business day. Sending it again changes
nothing and gives the first answer, even if that was a refusal by the market. So a form needs a new
one each time that it is shown. With none given, one is made up.
"""

import re
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from uuid import uuid4

from django.db.models import Q, QuerySet

from accounts.models import Account
from clearing.models import MAX_LOTS
from clearing.moves.holdings import net_lots, sign
from contracts.days import current_day
from contracts.models import Instrument
from core.clock import to_microseconds
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from matching import wire
from matching.engine import commands, words
from matching.explaining import explaining
from matching.models import LoggedCommand, Order
from matching.sending import Receipt, receipt_for, send
from members.models import Member, User

LAST_EXPIRY_YEAR = 2200
ANOTHERS_ORDER = "This is another user's order."


@dataclass(frozen=True, kw_only=True)
class Ticket:
    """An order's terms. `Order.Side`, `Order.Type` and `Order.Validity` list the choices."""

    account: Account
    instrument: Instrument
    side: int
    lots: int
    price: Decimal | None = None
    order_type: str = words.LIMIT
    validity: str = words.DAY
    trigger: Decimal | None = None
    display_lots: int | None = None
    expires_on: date | None = None
    expires_at: datetime | None = None


def tradable_accounts(user: User) -> QuerySet[Account]:
    return Account.objects.visible_to(user, Permission.TRADE).filter(closed_at=None)


def traders_below(user: User) -> list[User]:
    """Those for whom a super user can act."""
    if not user.can(Permission.ACT_FOR_TRADERS):
        return []
    others = User.objects.filter(member=user.member_id).exclude(pk=user.pk)
    return [each for each in others.select_related("member") if is_below(each, user)]


def place(
    *, actor: User, ticket: Ticket, trader: User | None = None, client_order_id: str = ""
) -> Receipt:
    """Enter an order for the actor or, as a super user, for a `trader` below."""
    actor.require(Permission.TRADE)
    trader = trader or actor
    if trader != actor and not is_below(trader, actor):
        raise Forbidden(f"You cannot act for {trader}.")
    _check_account(ticket.account.pk, tradable_accounts(trader))
    request_id = request_id_for(client_order_id)
    order = new_order(ticket, trader, request_id)
    with explaining(ticket.account, ticket.instrument, ticket.validity):
        return send(order, actor=actor.code, request_id=request_id)


def square_off(
    *,
    actor: User,
    account: Account,
    instrument: Instrument,
    lots: int | None = None,
    price: Decimal | None = None,
    client_order_id: str = "",
) -> Receipt:
    """Close a position, or `lots` of it, at the market or no worse than `price`.

    What cannot trade at once is cancelled. It works for a member that is blocked. Only a member's
    own square-off meets the margin check, which closing one leg of a spread can fail.
    """
    actor.require(Permission.SQUARE_OFF)
    in_sight = Account.objects.visible_to(actor, Permission.SQUARE_OFF)
    _check_account(account.pk, in_sight.filter(closed_at=None))
    request_id, day = request_id_for(client_order_id), current_day() or date.min
    # The first attempt has changed the position, so a retry would not be the same order.
    key = wire.command_key(actor.code, request_id)
    if earlier := LoggedCommand.objects.filter(key=key, day=day).first():
        answer = wire.Answer.parse(earlier.answer)
        same = Order.objects.filter(pk=answer.order_id, account=account, instrument=instrument)
        if not answer.refusal and not same.exists():
            answer = wire.Answer(refusal=wire.ID_REUSED)
        return receipt_for(answer, request_id, is_repeat=True)
    behind = Q(pk=account.member_id) | Q(cleared=account.member_id)
    if defaulter := Member.objects.filter(behind, status=Member.Status.IN_DEFAULT).first():
        message = f"{defaulter} is in default, so only the house closes these positions."
        raise Refusal("member_in_default", message)
    held = net_lots([account.pk], day)[account.pk, instrument.pk]
    if not held:
        message = f"{account} has no position in {instrument}."
        raise Refusal("no_position", message, field="instrument")
    if lots is not None and lots > abs(held):
        message = f"The position is only {abs(held):,} lot(s)."
        raise Refusal(wire.NOT_REDUCING, message, field="lots")
    ticket = Ticket(
        account=account,
        instrument=instrument,
        side=-sign(held),
        lots=abs(held) if lots is None else lots,
        price=price,
        order_type=words.MARKET if price is None else words.LIMIT,
        validity=words.FILL_AND_KILL,
    )
    order = new_order(ticket, actor, request_id)
    with explaining(account, instrument, ticket.validity):
        is_own = actor.member_id == account.member_id
        return send(order, actor=actor.code, request_id=request_id, squares_off=True, is_own=is_own)


def amend(
    *,
    actor: User,
    order: Order,
    lots: int | None = None,
    total_lots: int | None = None,
    price: Decimal | None = None,
    trigger: Decimal | None = None,
    client_order_id: str = "",
) -> Receipt:
    """What is None stays as it is. `lots` is the new open quantity.

    In its place, `total_lots` counts the filled ones too, and so cannot race with a fill.
    """
    actor.require(Permission.TRADE)
    _check_controls(actor, order)
    _check_account(order.account_id, tradable_accounts(actor))
    command = amendment(
        order.pk, order.instrument, lots=lots, total_lots=total_lots, price=price, trigger=trigger
    )
    with explaining(order.account, order.instrument, order.validity):
        return send(command, actor=actor.code, request_id=request_id_for(client_order_id))


def cancel(*, actor: User, order: Order, client_order_id: str = "") -> Receipt:
    """One's own order, a trader's as a super user, or anybody's as market operations."""
    by_staff = actor.can(Permission.MANAGE_MARKET)
    if not by_staff:
        actor.require(Permission.TRADE)
        _check_controls(actor, order)
    command = commands.Cancel(0, order.pk, by_staff)
    return send(command, actor=actor.code, request_id=request_id_for(client_order_id))


def cancel_all(
    *,
    actor: User,
    member: Member | None = None,
    trader: User | None = None,
    account: Account | None = None,
    instrument: Instrument | None = None,
    side: int | None = None,
    client_order_id: str = "",
) -> Receipt:
    """Cancel the working orders that match every filter given, as far as the actor reaches.

    A trader reaches their own, a super user or risk user one trading member's, and staff all.
    """
    by_staff = actor.can(Permission.MANAGE_MARKET)
    if owned := account or trader:
        member = member or owned.member
    if not by_staff:
        member = member or actor.member
        if not actor.can(Permission.SQUARE_OFF):
            actor.require(Permission.TRADE)
            if trader not in (None, actor):
                raise Forbidden(f"You cannot act for {trader}.")
            trader = actor
        if member is None or not Member.objects.visible_to(actor).contains(member):
            raise Forbidden
    if member and member.type != Member.Type.TRADING:
        raise Refusal("member_needed", "Choose a trading member.", field="member")
    ids = (str(each.pk) if each else "" for each in (account, trader, instrument))
    account_id, user_id, instrument_id = ids
    code = member.code if member else ""
    command = commands.CancelAll(0, code, account_id, user_id, instrument_id, by_staff, side)
    return send(command, actor=actor.code, request_id=request_id_for(client_order_id))


def find_order(*, user: User, client_order_id: str) -> Order | None:
    """The order that the user last entered, amended or cancelled under this ID."""
    if not _is_request_id(client_order_id):
        return None
    logged = LoggedCommand.objects.filter(key=wire.command_key(user.code, client_order_id))
    for answer in logged.order_by("-day").values_list("answer", flat=True):
        if order_id := wire.Answer.parse(answer).order_id:
            return Order.objects.visible_to(user).filter(pk=order_id).first()
    return None


def is_below(trader: User, actor: User) -> bool:
    return (
        actor.can(Permission.ACT_FOR_TRADERS)
        and trader.member_id == actor.member_id
        and trader.can(Permission.TRADE)
        and not trader.can(Permission.ACT_FOR_TRADERS)
    )


def _check_controls(actor: User, order: Order) -> None:
    if not order.is_controlled_by(actor):
        raise Forbidden(ANOTHERS_ORDER)


def _check_account(account_id: int, allowed: QuerySet[Account]) -> None:
    if not allowed.filter(pk=account_id).exists():
        raise account_not_allowed()


def account_not_allowed() -> Refusal:
    message = "The account is closed, or not one that this user may trade in."
    return Refusal("account_not_allowed", message, field="account")


def not_your_trader(actor: User, code: str) -> Refusal:
    if not actor.can(Permission.ACT_FOR_TRADERS):
        return Forbidden("Only a super user acts for another trader.")
    return Refusal("unknown_trader", f"{code} is not one of your traders.", field="trader")


def new_order(ticket: Ticket, trader: User, request_id: str) -> commands.NewOrder:
    expires_at, shown = ticket.expires_at, ticket.display_lots
    if expires_at and expires_at.year > LAST_EXPIRY_YEAR:
        raise Refusal("invalid_expiry", "The time is too far ahead.", field="expires_at")
    return commands.NewOrder(
        time_us=0,
        # The command log knows the day's ids. The engine need only know those that outlive it.
        client_order_id=request_id if ticket.validity in words.OVERNIGHT else "",
        member=ticket.account.member.code,
        account=str(ticket.account.pk),
        user=str(trader.pk),
        instrument=str(ticket.instrument.pk),
        side=int(ticket.side),
        lots=_lots(ticket.lots, "lots"),
        price_ticks=_ticks(ticket.instrument, ticket.price, "price"),
        order_type=str(ticket.order_type),
        validity=str(ticket.validity),
        trigger_ticks=_ticks(ticket.instrument, ticket.trigger, "trigger"),
        display_lots=None if shown is None else _lots(shown, "display_lots"),
        expires_on=ticket.expires_on.isoformat() if ticket.expires_on else None,
        expires_at_us=to_microseconds(expires_at) if expires_at else None,
    )


def amendment(
    order_id: int,
    instrument: Instrument,
    *,
    lots: int | None,
    total_lots: int | None,
    price: Decimal | None,
    trigger: Decimal | None,
) -> commands.Amend:
    if lots is None and total_lots is None and price is None and trigger is None:
        raise Refusal("nothing_to_amend", "Give a new quantity, price or trigger.")
    return commands.Amend(
        0,
        order_id,
        None if lots is None else _lots(lots, "lots"),
        _ticks(instrument, price, "price"),
        _ticks(instrument, trigger, "trigger"),
        total_lots=None if total_lots is None else _lots(total_lots, "lots"),
    )


def _lots(lots: int, field: str) -> int:
    if type(lots) is not int or not 1 <= lots <= MAX_LOTS:
        message = f"A quantity is a whole number from 1 to {MAX_LOTS:,}."
        raise Refusal("invalid_quantity", message, field=field)
    return lots


def _ticks(instrument: Instrument, price: Decimal | None, field: str) -> int | None:
    if price is None:
        return None
    # Before any arithmetic, which an exponent of millions would stall.
    if not price.is_finite() or (price and abs(price.adjusted()) > 30):
        raise Refusal("invalid_price", f"{price} is not a price.", field=field)
    return instrument.product.ticks(price, field=field)


def _is_request_id(text: str) -> bool:
    return re.fullmatch(r"[ -~]{1,64}", text) is not None


def request_id_for(client_order_id: str) -> str:
    if client_order_id and not _is_request_id(client_order_id):
        message = "A client order ID is at most 64 plain letters, digits and signs."
        raise Refusal("invalid_client_order_id", message, field="client_order_id")
    return client_order_id or uuid4().hex
