"""Requests for quote, and broadcasts to all participants.

A gateway follows either by rising id: `QuoteRequest.objects.after(last_id)`.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

from clearing.models import MAX_LOTS
from contracts.days import current_day
from contracts.models import Instrument
from core import audit_log
from core.audit_log import Stamp
from core.locks import Lock, hold_until_commit
from core.permissions import Permission
from core.refusals import Refusal
from matching import market_data
from matching.desk.listed import not_listed
from matching.desk.models import LONGEST_BROADCAST, Broadcast, QuoteRequest
from matching.engine import reasons, words
from matching.models import Order
from members.models import User

QUOTE_REQUESTS_A_MINUTE = 6
TOO_MANY = "too_many_quote_requests"


def request_quote(
    *,
    user: User,
    instrument: Instrument,
    side: int | None = None,
    lots: int | None = None,
    price: Decimal | None = None,
    client_request_id: str = "",
    now: datetime,
) -> QuoteRequest:
    """The same ID on the same business day gives the first request back, and sends nothing."""
    user.require(Permission.TRADE)
    day = current_day()
    if day is None or not instrument.trades_on(day):
        raise not_listed(instrument.name)
    _check_terms(side, lots, price, client_request_id)
    ticks = None if price is None else instrument.product.ticks(price)
    terms = {"instrument_id": instrument.pk, "side": side, "lots": lots, "price_ticks": ticks}
    book = market_data.books([instrument.pk]).get(instrument.pk)
    with _in_turn():
        own = QuoteRequest.objects.filter(user=user)
        same_id = own.filter(day=day, client_request_id=client_request_id)
        if client_request_id and (earlier := same_id.first()):
            if any(getattr(earlier, name) != value for name, value in terms.items()):
                message = "This ID is in use already, for another request."
                raise Refusal("request_id_reused", message, field="client_request_id")
            return earlier
        if book and book.state != words.OPEN:
            code = f"market_{book.state}"
            raise Refusal(code, reasons.REJECTIONS[code])
        if own.filter(at__gt=now - timedelta(minutes=1)).count() >= QUOTE_REQUESTS_A_MINUTE:
            message = f"You can ask for {QUOTE_REQUESTS_A_MINUTE} quotes a minute. Wait a little."
            raise Refusal(TOO_MANY, message)
        request = own.create(
            at=now, day=day, user=user, client_request_id=client_request_id, **terms
        )
        after = {"instrument": instrument.name, "side": side, "lots": lots, "price": price}
        audit_log.record(user.stamp(now), "quote requested", request, after=after)
    return request


def quote_requests_for(user: User, watching: Iterable[Instrument]) -> QuerySet[QuoteRequest]:
    """The open day's in what the user watches or in options on that, and the user's own."""
    user.require(Permission.VIEW_MARKET)
    day = current_day() or date.min
    today = QuoteRequest.objects.filter(day=day).select_related("instrument__product")
    ids = [each.pk for each in watching]
    return today.filter(Q(instrument__in=ids) | Q(instrument__underlying__in=ids) | Q(user=user))


def broadcast(*, text: str, stamp: Stamp) -> Broadcast:
    """Tell everyone who sees the market, in the caller's transaction. No right is checked."""
    text = " ".join(text.split())
    if not 0 < len(text) <= LONGEST_BROADCAST:
        message = f"A broadcast has 1 to {LONGEST_BROADCAST:,} characters."
        raise Refusal("bad_broadcast", message, field="text")
    with _in_turn():
        sent = Broadcast.objects.create(at=stamp.at, sent_by=stamp.actor, text=text)
        audit_log.record(stamp, "broadcast sent", sent, after={"text": text})
    return sent


def announce(*, actor: User, text: str, now: datetime) -> Broadcast:
    actor.require(Permission.MANAGE_MARKET)
    return broadcast(text=text, stamp=actor.stamp(now))


def broadcasts_for(user: User, now: datetime) -> QuerySet[Broadcast]:
    user.require(Permission.VIEW_MARKET)
    if user.member_id is None:
        return Broadcast.objects.all()
    since = now - timedelta(days=settings.NOVATE_TRADING_HISTORY_DAYS)
    return Broadcast.objects.filter(at__gte=since)


@contextmanager
def _in_turn() -> Iterator[None]:
    """One writer at a time, so that ids commit in order. Readers are not held up."""
    with transaction.atomic():
        hold_until_commit(Lock.MESSAGES)
        yield


def _check_terms(side: int | None, lots: int | None, price: Decimal | None, own_id: str) -> None:
    if side is not None and side not in Order.Side.values:
        raise Refusal("invalid_side", reasons.REJECTIONS["invalid_side"], field="side")
    if lots is not None and not 1 <= lots <= MAX_LOTS:
        message = f"A quantity is a whole number from 1 to {MAX_LOTS:,}."
        raise Refusal("invalid_quantity", message, field="lots")
    if price is not None and (not price.is_finite() or (price and abs(price.adjusted()) > 30)):
        raise Refusal("invalid_price", f"{price} is not a price.", field="price")
    if len(own_id) > 64 or not own_id.isprintable():
        message = "An ID is at most 64 printable characters."
        raise Refusal("invalid_client_request_id", message, field="client_request_id")
