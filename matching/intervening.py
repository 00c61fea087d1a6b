"""The exchange's own orders and cancels, in the caller's transaction. No rights are checked.

The caller holds the book's lock, so the worker could not answer it. Like the nightly run, it
rebuilds the engine and adds to the command log itself, and the worker reads that next.
"""

from uuid import uuid4

from contracts.days import close_of, current_day
from core.audit_log import Stamp
from core.clock import to_microseconds
from core.refusals import Refusal
from matching import wire
from matching.engine import commands, reasons
from matching.market_time import market_time
from matching.models import Order
from matching.orders import Ticket, new_order
from matching.sending import Receipt, is_worker_running, receipt_for
from members.models import User


def cancel_order(*, order: Order, stamp: Stamp) -> None:
    _apply(commands.Cancel(0, order.pk, by_staff=True), stamp)


def insert_order(*, ticket: Ticket, user: User, stamp: Stamp) -> Order:
    """It meets the band and the member's limits as any order does."""
    # Only a worker keeps the engine's hours, prices and limits up to date.
    if not is_worker_running():
        raise Refusal("market_down", "The matching worker is not running. Nothing was done.")
    day = current_day()
    if day is None or market_time(stamp.at) > close_of(day):
        raise Refusal("market_closed", reasons.REJECTIONS["market_closed"])
    return _apply(new_order(ticket, user, ""), stamp).order


def _apply(command: commands.NewOrder | commands.Cancel, stamp: Stamp) -> Receipt:
    # Only now, as these load pandas.
    from matching.worker.batch import Batch
    from matching.worker.journal import Journal

    journal, request_id = Journal.restore(), uuid4().hex
    time_us = max(to_microseconds(market_time(stamp.at)), journal.engine.time_us)
    command, batch = command._replace(time_us=time_us), Batch(journal, stamp)
    answer = batch.apply(command, wire.body_of(command), stamp.actor, request_id)
    receipt = receipt_for(wire.Answer.parse(answer), request_id, is_repeat=False)
    batch.store()
    return receipt
