"""Many orders, amendments and cancels at once, by name and code, from one user or from several.

Each is checked as `orders` checks it, on its actor's rights as they stand now, and has an outcome
of its own. The worker takes them in the order given. Never call this holding the book's lock.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from accounts.models import Account
from contracts.models import Instrument
from core import prepared
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from matching import orders
from matching.engine import commands, reasons
from matching.explaining import explained
from matching.known import Known, Names
from matching.models import Order
from matching.sending import Outcome, Receipt, Sendable, receipt_of, send_all
from members.models import User

_ORDERS = f"""
    SELECT {prepared.columns_of(Order, "o")} FROM matching_order o
    WHERE id = ANY (%(ids)s::bigint[])
"""


@dataclass(frozen=True, kw_only=True)
class Placing:
    """`terms` are the rest of an `orders.Ticket`. A super user may name a `trader` below."""

    actor: User
    account: str
    instrument: str
    terms: Mapping[str, Any]
    trader: str = ""
    client_order_id: str = ""


@dataclass(frozen=True, kw_only=True)
class Amending:
    """As `orders.amend`."""

    actor: User
    order_id: int
    lots: int | None = None
    total_lots: int | None = None
    price: Decimal | None = None
    trigger: Decimal | None = None
    client_order_id: str = ""


@dataclass(frozen=True, kw_only=True)
class Cancelling:
    actor: User
    order_id: int
    client_order_id: str = ""


Instruction = Placing | Amending | Cancelling


class Checked(NamedTuple):
    sendable: Sendable
    account: Account
    instrument: Instrument
    validity: str
    owner: User


class _Standing(NamedTuple):
    """The terms of a stored order that never change."""

    user_id: int
    account_id: int
    instrument_id: int
    validity: str


def carry_out(instructions: Sequence[Instruction], *, with_orders: bool = False) -> list[Outcome]:
    """A `Receipt` or a `Refusal` for each, in order, once the worker has committed.

    `with_orders` reads every receipt's `order` in one query.
    """
    checked = check(instructions)
    outcomes = send_checked(checked)
    if with_orders:
        _read_orders(checked, outcomes)
    return outcomes


def one(instruction: Instruction) -> Receipt:
    """It raises a refusal."""
    return receipt_of(*carry_out([instruction], with_orders=True))


def check(instructions: Sequence[Instruction]) -> list[Checked | Refusal]:
    """It takes one query, and one more if any is about an order that is there already."""
    if not instructions:
        return []
    standing = _standing({each.order_id for each in instructions if not isinstance(each, Placing)})
    known = Known(_names_in(instructions, standing))
    results: list[Checked | Refusal] = []
    for each in instructions:
        actor = known.users[each.actor.pk]
        try:
            if isinstance(each, Placing):
                results.append(_placing(each, actor, known))
            else:
                results.append(_change(each, actor, known, standing.get(each.order_id)))
        except Refusal as refusal:
            results.append(refusal)
    return results


def send_checked(checked: Sequence[Checked | Refusal]) -> list[Outcome]:
    """Straight after `check`, or its rights are stale. A refusal keeps its place in the list."""
    sent = iter(send_all([each.sendable for each in checked if isinstance(each, Checked)]))
    outcomes: list[Outcome] = []
    for each in checked:
        if isinstance(each, Refusal):
            outcomes.append(each)
        elif isinstance(outcome := next(sent), Refusal):
            outcomes.append(explained(outcome, each.account, each.instrument, each.validity))
        else:
            outcomes.append(outcome)
    return outcomes


def _read_orders(checked: Sequence[Checked | Refusal], outcomes: Sequence[Outcome]) -> None:
    done = [
        (sent, receipt)
        for sent, receipt in zip(checked, outcomes, strict=True)
        if isinstance(sent, Checked) and isinstance(receipt, Receipt)
    ]
    if not done:
        return
    found = prepared.rows(_ORDERS, {"ids": [receipt.order_id for _, receipt in done]})
    stored = {(order := prepared.instance_of(Order, row)).pk: order for row in found}
    for sent, receipt in done:
        order = stored[receipt.order_id or 0]
        order.account, order.instrument, order.user = sent.account, sent.instrument, sent.owner
        receipt.keep_order(order)


def _standing(order_ids: set[int]) -> dict[int, _Standing]:
    if not order_ids:
        return {}
    rows = Order.objects.filter(pk__in=order_ids).values_list("pk", *_Standing._fields)
    return {pk: _Standing(*terms) for pk, *terms in rows}


def _names_in(instructions: Sequence[Instruction], standing: Mapping[int, _Standing]) -> Names:
    placings = [each for each in instructions if isinstance(each, Placing)]
    return Names(
        user_ids={each.actor.pk for each in instructions} | {o.user_id for o in standing.values()},
        user_codes={each.trader for each in placings if each.trader},
        member_ids={each.actor.member_id for each in placings if each.actor.member_id},
        account_ids={each.account_id for each in standing.values()},
        account_codes={each.account for each in placings},
        instrument_ids={each.instrument_id for each in standing.values()},
        instrument_names={each.instrument for each in placings},
    )


def _placing(placing: Placing, actor: User, known: Known) -> Checked:
    trader: User | None = actor
    if placing.trader not in ("", actor.code):
        trader = known.users_by_code.get(placing.trader)
    if trader is None or (trader is not actor and not orders.is_below(trader, actor)):
        raise orders.not_your_trader(actor, placing.trader)
    account = known.accounts_by_code.get((trader.member_id or 0, placing.account))
    if account is None or not known.may_trade(trader, account):
        message = f"{placing.account} is not an open account that {trader} may trade in."
        raise Refusal("account_not_allowed", message, field="account")
    # Listed or not, so that a retry gets its first answer even once the instrument has expired.
    if (instrument := known.instruments_by_name.get(placing.instrument)) is None:
        message = f"{placing.instrument} is not listed."
        raise Refusal("unknown_instrument", message, field="instrument")
    request_id = orders.request_id_for(placing.client_order_id)
    ticket = orders.Ticket(account=account, instrument=instrument, **placing.terms)
    sendable = Sendable(orders.new_order(ticket, trader, request_id), actor.code, request_id)
    return Checked(sendable, account, instrument, ticket.validity, trader)


def _change(
    change: Amending | Cancelling, actor: User, known: Known, order: _Standing | None
) -> Checked:
    by_staff = isinstance(change, Cancelling) and actor.can(Permission.MANAGE_MARKET)
    if not by_staff:
        actor.require(Permission.TRADE)
    # Another member's order is answered like one that does not exist.
    account = known.accounts[order.account_id] if order else None
    if not order or not account or not (by_staff or account.member_id == actor.member_id):
        raise Refusal("unknown_order", reasons.REJECTIONS["unknown_order"])
    if not (by_staff or order.user_id == actor.pk or actor.can(Permission.ACT_FOR_TRADERS)):
        raise Forbidden(orders.ANOTHERS_ORDER)
    instrument = known.instruments[order.instrument_id]
    command: commands.Cancel | commands.Amend
    if isinstance(change, Cancelling):
        command = commands.Cancel(0, change.order_id, by_staff)
    elif known.may_trade(actor, account):
        command = orders.amendment(
            change.order_id,
            instrument,
            lots=change.lots,
            total_lots=change.total_lots,
            price=change.price,
            trigger=change.trigger,
        )
    else:
        raise orders.account_not_allowed()
    sendable = Sendable(command, actor.code, orders.request_id_for(change.client_order_id))
    return Checked(sendable, account, instrument, order.validity, known.users[order.user_id])
