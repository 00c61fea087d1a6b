"""By-law D.5.5: the exchange cancels or inserts a trade or an order, or has an order withdrawn.

A second person agrees to each.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.urls import reverse

from accounts.models import Account
from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from approvals.notifications import notify
from approvals.services import lodge
from clearing import busting
from clearing.models import MAX_LOTS, Move, Trade
from clearing.moves.gains import check_gains
from clearing.wholesale.deals import check_near_market, off_market
from contracts.days import current_day
from contracts.models import Instrument, SettlementPrice
from core import audit_log
from core.exports import Cell, Sheet
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from matching import intervening
from matching.desk.models import Direction
from matching.market_time import market_time
from matching.models import Order
from matching.orders import Ticket
from members.models import Member, User
from settlement.busts import trail
from settlement.busts.asking import MOST_TRADES, in_use
from settlement.busts.execution import carry_out, members_concerned
from settlement.corrections.prices import ticks_paid

Details = Mapping[str, Any]
Row = Sequence[Cell]


class Intervention(Kind):
    asked_with = decided_with = Permission.MANAGE_MARKET
    seen_with = Permission.VIEW_HOUSE
    columns: tuple[str, ...] = ("account", "instrument", "price", "change_in_lots")
    labels: dict[str, str]

    def rows(self, details: Details) -> Iterator[Row]:
        """What it would change now, or else a refusal."""
        raise NotImplementedError

    def ask(self, *, reason: str, user: User, now: datetime, **details: Any) -> Request:
        user.require(self.asked_with)
        if not reason.strip():
            raise Refusal("reason_needed", "Give a reason.", field="reason")
        with changing_book():
            list(self.rows(details))
            details["reason"] = reason
            day = _open_day()
            return lodge(kind=self, member=None, details=details, day=day, user=user, now=now)

    def fields(self, request: Request) -> list[tuple[str, str]]:
        labels = self.labels | {"reason": "Reason"}
        return [(label, audit_log.as_text(request.details[key])) for key, label in labels.items()]

    def effect(self, request: Request, viewer: User) -> Sheet:
        return Sheet("effect", self.columns, list(self.rows(request.details)))

    def give_notice(
        self, request: Request, members: Sequence[Member], what: str, path: str, now: datetime
    ) -> str:
        text = f"The exchange has {what}. {_grounds(request)}"
        trail.tell(members, text, path=path, now=now)
        return text


@register
class CancelTrades(Intervention):
    code = "exchange_cancel_trades"
    title = "Cancellation of trades by the exchange"
    form_route = "exchange-cancel-trades"
    purpose = "Reverse trades for those who hold them, with no new trade."
    labels = {"trade_ids": "Trades"}
    columns = ("trade", *Intervention.columns)

    def summary(self, request: Request) -> str:
        first, *others = request.details["trade_ids"]
        return f"Cancel {first}" + (f" and {len(others)} more" if others else "")

    def links(self, request: Request) -> list[tuple[str, str]]:
        first = request.details["trade_ids"][0]
        return [(f"Trade {first}", reverse("trade", args=[first]))]

    def rows(self, details: Details) -> Iterator[Row]:
        for trade in self._trades(details):
            price = trade.instrument.product.price(ticks_paid(trade))
            for (account_id, side), lots in busting.holders_of(trade).items():
                account = _if_open(Account.objects.get(pk=account_id), "trade_ids")
                yield str(trade), str(account), str(trade.instrument), price, -side * lots

    def carry_out(self, request: Request, approval: Approval) -> None:
        list(self.rows(request.details))
        trades, stamp = self._trades(request.details), approval.user.stamp(approval.at)
        grounds = _grounds(request)
        carry_out(dict.fromkeys(trades), reference=str(request), stamp=stamp, grounds=grounds)

    def _trades(self, details: Details) -> list[Trade]:
        names = list(dict.fromkeys(details["trade_ids"]))
        if not 1 <= len(names) <= MOST_TRADES:
            raise Refusal("bad_line_count", f"Give 1 to {MOST_TRADES} trades.", field="trade_ids")
        return [_cancellable(name) for name in names]


@register
class InsertTrade(Intervention):
    code = "exchange_insert_trade"
    title = "Insertion of a trade by the exchange"
    form_route = "exchange-insert-trade"
    purpose = "Book a trade between two accounts on the open day. It forms no price."
    labels = {name: name.title() for name in ("instrument", "quantity", "price", "buyer", "seller")}

    def summary(self, request: Request) -> str:
        return "Insert {quantity:,} {instrument} at {price}".format(**request.details)

    def links(self, request: Request) -> list[tuple[str, str]]:
        name = request.details.get("trade_id")
        return [(f"Trade {name}", reverse("trade", args=[name]))] if name else []

    def rows(self, details: Details) -> Iterator[Row]:
        trade = self._trade(details)
        for account, lots in ((trade.buy_account, trade.lots), (trade.sell_account, -trade.lots)):
            yield str(account), str(trade.instrument), trade.price, lots

    def objections(self, request: Request, viewer: User, now: datetime) -> list[str]:
        return off_market(self._trade(request.details))

    def carry_out(self, request: Request, approval: Approval) -> None:
        trade, now = self._trade(request.details), approval.at
        ends = {"source": trade.sell_account, "destination": trade.buy_account}
        terms = {
            "instrument": trade.instrument,
            "lots": trade.lots,
            "price_ticks": trade.price_ticks,
        }
        check_gains([Move(day=trade.day, **ends, **terms)])
        if not approval.overrides:
            check_near_market(trade)
        trade.executed_at = market_time(now)
        trade = busting.insert(trade, now=now)
        request.details["trade_id"] = trade.reference
        audit_log.record(approval.user.stamp(now), "trade inserted", trade, after=request.details)
        what = f"inserted trade {trade}: {trade.lots:,} {trade.instrument} at {trade.price}"
        path = reverse("trade", args=[trade.reference])
        self.give_notice(request, members_concerned(trade), what, path, now)

    def _trade(self, details: Details) -> Trade:
        instrument = _instrument(details["instrument"])
        if instrument.is_spread:
            message = f"{instrument} is a spread. Insert a trade for each of its legs."
            raise Refusal("spread", message, field="instrument")
        buyer, seller = _account(details, "buyer"), _account(details, "seller")
        if buyer == seller:
            raise Refusal("same_account", "The buyer is the seller.", field="seller")
        return Trade(
            day=_open_day(),
            instrument=instrument,
            lots=_lots(details),
            price_ticks=instrument.product.ticks(Decimal(details["price"])),
            buy_account=buyer,
            sell_account=seller,
            kind=Trade.Kind.INSERTED,
        )


@register
class CancelOrder(Intervention):
    code = "exchange_cancel_order"
    title = "Cancellation of an order by the exchange"
    form_route = "exchange-cancel-order"
    purpose = "Take a member's working order off the book."
    labels = {"order": "Order"}
    columns = ("account", "instrument", "side", "price", "lots_cancelled")

    def summary(self, request: Request) -> str:
        return f"Cancel order {request.details['order']}"

    def rows(self, details: Details) -> Iterator[Row]:
        order = self._order(details)
        side = order.get_side_display()
        yield str(order.account), str(order.instrument), side, order.price, order.open_lots

    def carry_out(self, request: Request, approval: Approval) -> None:
        order, now = self._order(request.details), approval.at
        intervening.cancel_order(order=order, stamp=approval.user.stamp(now))
        what = f"cancelled {order} in {order.instrument}"
        text = self.give_notice(request, [order.account.member], what, "", now)
        if not order.user.can(Permission.VIEW_BUSTS):
            notify([order.user], text, now=now)

    def _order(self, details: Details) -> Order:
        if order := Order.objects.working().filter(pk=details["order"]).first():
            return order
        raise Refusal("unknown_order", f"No order {details['order']} is working.", field="order")


@register
class DirectWithdrawal(CancelOrder):
    code = "exchange_direct_withdrawal"
    title = "Direction to withdraw an order"
    form_route = "exchange-direct-withdrawal"
    purpose = "Tell a member to withdraw a working order. It stays until the member does."
    columns = ("account", "instrument", "side", "price", "lots_to_withdraw")

    def summary(self, request: Request) -> str:
        return f"Have order {request.details['order']} withdrawn"

    def links(self, request: Request) -> list[tuple[str, str]]:
        number = request.details["order"]
        return [(f"Order {number}", reverse("order", args=[number]))]

    def carry_out(self, request: Request, approval: Approval) -> None:
        order, now = self._order(request.details), approval.at
        Direction.objects.create(order=order, at=now, reason=request.details["reason"])
        what = f"directed member {order.account.member} to withdraw {order} in {order.instrument}"
        text = self.give_notice(request, [order.account.member], what, "", now)
        if not order.user.can(Permission.VIEW_BUSTS):
            notify([order.user], text, path=reverse("order", args=[order.pk]), now=now)


@register
class InsertOrder(Intervention):
    code = "exchange_insert_order"
    title = "Insertion of an order by the exchange"
    form_route = "exchange-insert-order"
    purpose = "Enter a limit order for the day in a member's account."
    labels = {name: name.title() for name in ("instrument", "side", "quantity", "price", "account")}
    columns = ("account", "instrument", "side", "price", "lots_entered")

    def summary(self, request: Request) -> str:
        return "Insert an order to {side} {quantity:,} {instrument} at {price}".format(
            **request.details
        )

    def rows(self, details: Details) -> Iterator[Row]:
        ticket = self._ticket(details)
        side = Order.Side(ticket.side).label
        yield str(ticket.account), str(ticket.instrument), side, ticket.price, ticket.lots

    def carry_out(self, request: Request, approval: Approval) -> None:
        ticket, stamp = self._ticket(request.details), approval.user.stamp(approval.at)
        order = intervening.insert_order(ticket=ticket, user=request.asked_by, stamp=stamp)
        request.details["order"] = order.pk
        terms = "{side} {quantity:,} {instrument} at {price}".format(**request.details)
        what = f"inserted {order} in {ticket.account}, to {terms}"
        self.give_notice(request, [ticket.account.member], what, "", approval.at)

    def _ticket(self, details: Details) -> Ticket:
        instrument = _instrument(details["instrument"])
        ticks = instrument.product.ticks(Decimal(details["price"]))
        return Ticket(
            account=_account(details, "account"),
            instrument=instrument,
            side=Order.Side[details["side"].upper()],
            lots=_lots(details),
            price=instrument.product.price(ticks),
        )


def _grounds(request: Request) -> str:
    return f"It acts under by-law D.5.5: {request.details['reason']}"


def _open_day() -> date:
    if day := current_day():
        return day
    raise Refusal("no_business_day", "No business day is open.")


def _cancellable(name: str) -> Trade:
    trade = (
        Trade.objects.standing()
        .filter(reference=name)
        .select_related("instrument__product")
        .first()
    )
    if trade is None:
        raise Refusal("unknown_trade", f"There is no trade {name}.", field="trade_ids")
    if trade.kind == Trade.Kind.REVERSAL:
        message = f"Trade {name} is a reversal. Insert a trade to undo it."
        raise Refusal("not_bustable", message, field="trade_ids")
    if fault := in_use(trade):
        raise Refusal(fault.code, fault.message, field="trade_ids")
    # A series ends with its future, and need not have had a price of its own.
    ending = trade.instrument.underlying_id or trade.instrument_id
    if SettlementPrice.objects.filter(instrument=ending, is_final=True).exists():
        message = f"{trade.instrument} has expired, so trade {name} has no position to reverse."
        raise Refusal("expired_instrument", message, field="trade_ids")
    return trade


def _instrument(name: str) -> Instrument:
    found, day = Instrument.objects.filter(name=name).select_related("product").first(), _open_day()
    if found is None or not found.trades_on(day):
        message = f"No instrument {name} trades on {day}."
        raise Refusal("unknown_instrument", message, field="instrument")
    return found


def _account(details: Details, field: str) -> Account:
    member, _, code = details[field].partition("/")
    if found := Account.objects.filter(member__code=member, code=code).first():
        return _if_open(found, field)
    message = f"There is no account {details[field]}. Write it like 1001/H1."
    raise Refusal("unknown_account", message, field=field)


def _if_open(account: Account, field: str) -> Account:
    if account.closed_at:
        raise Refusal("account_closed", f"{account} is closed.", field=field)
    return account


def _lots(details: Details) -> int:
    if not 1 <= details["quantity"] <= MAX_LOTS:
        message = f"A quantity is a whole number from 1 to {MAX_LOTS:,}."
        raise Refusal("invalid_quantity", message, field="quantity")
    return details["quantity"]
