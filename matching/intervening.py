"""The exchange's own orders and cancels, in the caller's transaction. No rights are checked.

The caller holds the book's lock, so the worker could not answer it. Like the nightly run, it
rebuilds the engine and adds to the command log itself, and the worker reads that next.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING
from uuid import uuid4

from contracts.days import close_of, current_day
from core.audit_log import Stamp
from core.clock import to_microseconds
from core.long_work import hold_market
from core.refusals import Refusal
from margin.live.in_force import traders_of
from matching import wire
from matching.engine import commands, reasons
from matching.market_time import market_time
from matching.models import Order
from matching.orders import Ticket, new_order
from matching.sending import Receipt, is_worker_running, receipt_for
from members.models import Member, StatusChange, User

if TYPE_CHECKING:
    from matching.worker.batch import Batch


def cancel_order(*, order: Order, stamp: Stamp) -> None:
    batch, time_us = _begin(stamp)
    _answer(commands.Cancel(time_us, order.pk, by_staff=True), batch)
    batch.store()


def cancel_orders_of(*, members: Iterable[Member], stamp: Stamp) -> int:
    """Every working order of these trading members. Returns how many. It needs no worker."""
    working = Order.objects.filter(account__member__in=members, open_lots__gt=0)
    codes = list(working.values_list("account__member__code", flat=True))
    if codes:
        batch, time_us = _begin(stamp)
        for code in sorted(set(codes)):
            _answer(commands.CancelAll(time_us, code, by_staff=True), batch)
        batch.store()
    return len(codes)


def cancel_for_status(change: StatusChange, stamp: Stamp) -> None:
    if change.new != Member.Status.ACTIVE:
        cancel_orders_of(members=traders_of(change.member), stamp=stamp)


def insert_order(*, ticket: Ticket, user: User, stamp: Stamp) -> Order:
    """It meets the band and the member's limits as any order does."""
    from matching.worker.margin_feed import MarginFeed

    _check_market(stamp)
    batch, time_us = _begin(stamp)
    order, margin = new_order(ticket, user, "")._replace(time_us=time_us), MarginFeed()
    margin.follow(batch, time_us=time_us)
    margin.track(batch, [order.account], time_us=time_us)
    margin.expect(batch, {order.instrument}, time_us=time_us)
    receipt = _answer(order, batch)
    batch.store()
    return receipt.order


def close_out(
    *, tickets: Sequence[Ticket], in_the_way: Iterable[Order], user: User, stamp: Stamp
) -> list[Receipt | Refusal]:
    """Orders that the caller knows to close positions. Of all bars, only the band holds them."""
    _check_market(stamp)
    batch, time_us = _begin(stamp)
    for order in in_the_way:
        _answer(commands.Cancel(time_us, order.pk, by_staff=True), batch)
    results: list[Receipt | Refusal] = []
    for ticket in tickets:
        code = ticket.account.member.code
        bars = commands.SetBlocked(time_us, code, True), commands.SetReduceOnly(time_us, code, True)
        standing = [bar for bar in bars if batch.journal.has_told(bar)]
        for bar in standing:
            batch.tell(type(bar)(time_us, code, False))
        batch.inform(commands.WaiveMargin(time_us))
        try:
            results.append(_answer(new_order(ticket, user, "")._replace(time_us=time_us), batch))
        except Refusal as refusal:
            results.append(refusal)
        for bar in standing:
            batch.tell(bar)
    batch.store()
    return results


def _check_market(stamp: Stamp) -> None:
    # Only a worker keeps the engine's hours, prices and limits up to date.
    if not is_worker_running():
        raise Refusal("market_down", "The matching worker is not running. Nothing was done.")
    day = current_day()
    if day is None or market_time(stamp.at) > close_of(day):
        raise Refusal("market_closed", reasons.REJECTIONS["market_closed"])


def _begin(stamp: Stamp) -> tuple["Batch", int]:
    # Only now, as these load pandas.
    from matching.worker.batch import Batch
    from matching.worker.journal import Journal

    hold_market(even_to_check=True)
    journal = Journal.restore()
    time_us = max(to_microseconds(market_time(stamp.at)), journal.engine.time_us)
    return Batch(journal, stamp), time_us


def _answer(
    command: commands.NewOrder | commands.Cancel | commands.CancelAll, batch: "Batch"
) -> Receipt:
    request_id = uuid4().hex
    answer = batch.apply(command, wire.body_of(command), batch.stamp.actor, request_id)
    return receipt_for(wire.Answer.parse(answer), request_id, is_repeat=False)
