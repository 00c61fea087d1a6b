"""Sends a flow through the services that the pages call, so every check and limit applies."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import chain
from threading import Event

from django.db.models import Count

from accounts.models import Account
from clearing.models import Trade
from contracts.days import settled_through
from contracts.models import Instrument
from contracts.options import volatilities
from core.audit_log import Stamp
from core.refusals import Refusal
from matching import market_data, orders
from matching.desk.listed import listed
from matching.desk.messages import request_quote
from matching.engine import words
from matching.market_time import is_mock_market, market_time
from matching.models import Order, SpreadConvention
from matching.simulator import feed
from matching.simulator.flow import Book, Flow, Step
from matching.simulator.options import FlowWithOptions, Series
from members.models import User

ACTOR, USER_SUFFIX = "simulator", "_SIM"
MONTHS_QUOTED = 2
STRIKES_QUOTED = 13  # In each month of an option, nearest the money.
ORDERS_LAST, DATED_ORDERS_LAST = timedelta(minutes=5), timedelta(days=3)
IDLE_SECONDS = 1


@dataclass(frozen=True)
class Seat:
    user: User
    account: Account


def seats_of(codes: Sequence[str]) -> list[Seat]:
    """Each user's first PKA. With no codes, those of the users who are named as simulated."""
    users = User.objects.select_related("member")
    users = users.filter(code__in=codes) if codes else users.filter(code__endswith=USER_SUFFIX)
    seats = []
    for user in users:
        accounts = orders.tradable_accounts(user).select_related("member")
        if account := accounts.order_by("code").first():
            seats.append(Seat(user, account))
    if unfit := set(codes) - {seat.user.code for seat in seats}:
        raise Refusal("not_a_trader", f"{min(unfit)} is not a user with a PKA to trade in.")
    if len(seats) < 2:
        message = f"It takes two traders with a PKA. Name them, or end their IDs in {USER_SUFFIX}."
        raise Refusal("too_few_traders", message)
    return seats


def clear(seats: Sequence[Seat]) -> None:
    for seat in seats:
        orders.cancel_all(actor=seat.user, trader=seat.user)


class Session:
    """One business day's flow."""

    def __init__(
        self, day: date, seats: Sequence[Seat], *, seed: int, now: Callable[[], datetime]
    ) -> None:
        self.day, self._seats, self._now = day, seats, now
        self._instruments = {each.name: each for each in listed(day).order_by("last_trading_day")}
        self._slots: dict[tuple[str, str], tuple[Step, Order]] = {}
        self.products = self._products()
        self.flow = FlowWithOptions(
            self.products, self._series(), seats=len(seats), seed=f"{seed} {day}"
        )

    def take(self, step: Step) -> None:
        seat, instrument = self._seats[step.seat], self._instruments[step.instrument]
        if step.asks_for_quote:
            request_quote(user=seat.user, instrument=instrument, lots=step.lots, now=self._now())
            return
        key = step.instrument, step.slot
        if key in self._slots and self._amends_or_cancels(step, *self._slots[key]):
            return
        self._slots.pop(key, None)
        if step.lots:
            receipt = orders.place(actor=seat.user, ticket=self._ticket(step, seat, instrument))
            if step.slot:
                self._slots[key] = step, receipt.order

    def _amends_or_cancels(self, step: Step, earlier: Step, order: Order) -> bool:
        """Whether the slot's order was still working, and has been made into the new one."""
        if not Order.objects.working().filter(pk=order.pk).exists():
            return False
        owner = self._seats[earlier.seat].user
        if not step.slot.startswith("quote") or not step.lots:
            orders.cancel(actor=owner, order=order)
            return False
        price = _price(order.instrument, step.price_ticks)
        orders.amend(actor=owner, order=order, lots=step.lots, price=price)
        return True

    def _ticket(self, step: Step, seat: Seat, instrument: Instrument) -> orders.Ticket:
        is_timed, is_dated = (
            step.validity == each for each in (words.GOOD_TILL_TIME, words.GOOD_TILL_DATE)
        )
        return orders.Ticket(
            account=seat.account,
            instrument=instrument,
            side=step.side,
            lots=step.lots,
            price=_price(instrument, step.price_ticks),
            order_type=step.order_type,
            validity=step.validity,
            trigger=_price(instrument, step.trigger_ticks),
            display_lots=step.display_lots,
            expires_on=self.day + DATED_ORDERS_LAST if is_dated else None,
            expires_at=market_time(self._now()) + ORDERS_LAST if is_timed else None,
        )

    def _products(self) -> list[list[Book]]:
        """The nearest months, any other that has ever traded, and the spreads between them."""
        views, by_id = market_data.books(), {i.pk: i for i in self._instruments.values()}
        far_buyers = SpreadConvention.objects.current().filter(buys_far=True)
        reversed_ids = set(far_buyers.values_list("product", flat=True))
        books: dict[int, list[Book]] = defaultdict(list)
        moves: dict[int, int] = {}
        prices: dict[int | None, int] = {}
        for pk, each in by_id.items():
            view, months = views.get(pk), books[each.product_id]
            if each.is_spread or each.is_option or view is None or view.reference_ticks is None:
                continue
            if len(months) < MONTHS_QUOTED or each.last_traded_on:
                # All months have moved as the front one has, so that their spreads stay in line.
                latest = view.reference_ticks if view.last_ticks is None else view.last_ticks
                move = moves.setdefault(each.product_id, latest - view.reference_ticks)
                prices[pk] = view.reference_ticks + move
                months.append(Book(each.name, prices[pk], is_front=not months))
        for each in by_id.values():
            if each.near_id in prices and each.far_id in prices:
                sign = -1 if each.product_id in reversed_ids else 1
                ticks = sign * (prices[each.near_id] - prices[each.far_id])
                books[each.product_id].append(Book(each.name, ticks, is_spread=True))
        yesterday = Trade.objects.standing().filter(day=settled_through() or date.min)
        busy = dict(yesterday.values_list("instrument__product").annotate(Count("pk")))
        ranked = sorted(books, key=lambda pk: (-busy.get(pk, 0), pk))
        return [books[pk] for pk in ranked if books[pk]]

    def _series(self) -> list[Series]:
        """Those near the money that have a volatility, on the futures that are quoted."""
        options = [each for each in self._instruments.values() if each.is_option]
        assumed, found = volatilities.in_force(self.day, options), list[Series]()
        for book in (each for books in self.products for each in books):
            future = self._instruments[book.name]
            days = (future.last_trading_day - self.day).days
            month = [
                Series(
                    s.name,
                    book.name,
                    s.strike_ticks or 0,
                    s.is_call,
                    assumed[s.pk].volatility,
                    days,
                )
                for s in options
                if s.underlying_id == future.pk and s.pk in assumed
            ]
            month.sort(key=lambda each: (abs(each.strike_ticks - book.ticks), each.name))
            found += month[: 2 * STRIKES_QUOTED]
        return found


def simulate(
    seats: Sequence[Seat],
    *,
    seed: int,
    rate: float,
    stop: Event,
    now: Callable[[], datetime],
) -> Counter[str]:
    """Trade whenever the market is open, until told to stop. Counts the steps by how they ended.

    The books are built at full speed, and then it takes `rate` steps a second.
    """
    counts: Counter[str] = Counter()
    day, due = None, time.monotonic()
    plan: Iterator[tuple[Step, float]] = iter(())
    while not stop.wait(max(due - time.monotonic(), 0)):
        status, due = market_data.market_status(), time.monotonic()
        if not status.is_running or status.day is None or status.state != words.OPEN:
            due += IDLE_SECONDS
            continue
        try:
            if status.day != day:
                if is_mock_market():
                    feed.supply(status.day, Stamp(ACTOR, now()))
                session = Session(status.day, seats, seed=seed, now=now)
                if not session.products:
                    due += IDLE_SECONDS
                    continue
                clear(seats)
                day, plan = status.day, _paced(session.flow, rate)
            step, pause = next(plan)
            due += pause
            session.take(step)
            counts["done"] += 1
        except Refusal as refusal:
            counts[refusal.code] += 1
            due += 0 if status.day == day else IDLE_SECONDS
    return counts


def _paced(flow: Flow, rate: float) -> Iterator[tuple[Step, float]]:
    opening = ((step, 0.0) for step in flow.opening())
    return chain(opening, ((step, 1 / rate) for step in flow.steps()))


def _price(instrument: Instrument, ticks: int | None) -> Decimal | None:
    product = instrument.product
    return None if ticks is None else product.price(ticks - ticks % product.step)
