"""Closing an account's positions through the market, after a look at what that would do."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from hashlib import sha256

from django.db.models import Q

from accounts.models.accounts import Account, AccountQuerySet
from clearing.moves.holdings import sign
from contracts.models import Instrument
from core import audit_log
from core.money import from_cents
from core.permissions import Permission
from core.refusals import BadLines, Forbidden, Refusal
from margin.holdings import current_holdings
from margin.initial import initial_margin
from margin.parameters import Parameters
from matching.market_data import books, market_status
from matching.models import Order
from matching.orders import cancel_all, square_off
from members.models import User


@dataclass(frozen=True)
class Line:
    """All of the position unless `lots` are given, at the market unless a worst `price` is."""

    instrument: Instrument
    lots: int | None = None
    price: Decimal | None = None


@dataclass(frozen=True)
class Closing:
    """`lots_on_offer` are those that the other side of the book shows, no worse than `price`."""

    instrument: Instrument
    held_lots: int
    lots: int
    price: Decimal | None
    best_price: Decimal | None
    lots_on_offer: int

    @property
    def side(self) -> str:
        return "sell" if self.held_lots > 0 else "buy"

    @property
    def left_lots(self) -> int:
        return self.held_lots - sign(self.held_lots) * self.lots


@dataclass(frozen=True)
class Preview:
    """The account's initial margin, now and if every order fills."""

    orders: list[Closing]
    margin_before_usd: Decimal
    margin_after_usd: Decimal


@dataclass(frozen=True)
class Outcome:
    instrument: Instrument
    order: Order | None = None
    refusal: Refusal | None = None
    cancelled: int = 0  # Working orders that stood in its way.
    account: Account | None = None  # Given where several accounts are closed at once.

    @property
    def filled_lots(self) -> int:
        return self.order.filled_lots if self.order else 0


def closable_accounts(user: User) -> AccountQuerySet:
    """Risk staff's are everybody's, which they close through `house`."""
    right = Permission.MANAGE_RISK if user.member_id is None else Permission.SQUARE_OFF
    return Account.objects.visible_to(user, right).select_related("member")


def open_positions(account: Account) -> dict[Instrument, int]:
    held = current_holdings([account.pk])
    lots = {int(pk): int(n) for pk, n in zip(held.instruments, held.lots, strict=True) if n}
    instruments = Instrument.objects.filter(pk__in=lots).select_related("product")
    return {instrument: lots[instrument.pk] for instrument in instruments}


def closings_of(account: Account, lines: Sequence[Line]) -> list[Closing]:
    _check_once_each(lines)
    positions, orders, faults = open_positions(account), [], {}
    for index, line in enumerate(lines):
        try:
            orders.append(_closing(line, positions.get(line.instrument, 0)))
        except Refusal as refusal:
            faults[index] = refusal
    if faults:
        raise BadLines(faults)
    return orders


def preview(*, account: Account, lines: Sequence[Line], user: User, now: datetime) -> Preview:
    if not closable_accounts(user).contains(account):
        raise Forbidden
    orders = closings_of(account, lines)
    before = current_holdings([account.pk])
    after = before.plus((account.pk, o.instrument.pk, o.left_lots - o.held_lots) for o in orders)
    parameters = Parameters.current(now)
    margins = (initial_margin(parameters, *held, needs_rates=False) for held in (before, after))
    return Preview(orders, *(from_cents(each.usd_cents_of(account.pk)) for each in margins))


def send(
    *, account: Account, lines: Sequence[Line], key: str, user: User, now: datetime
) -> list[Outcome]:
    """An order for each line, each on its own. Sending the same `key` again trades nothing more."""
    if not closable_accounts(user).contains(account):
        raise Forbidden
    user.require(Permission.SQUARE_OFF)
    _check_once_each(lines)
    outcomes, held = {}, open_positions(account)
    for line in sorted(
        lines, key=lambda it: turn_to_close(it.instrument, held.get(it.instrument, 0))
    ):
        name = sha256(f"{key} {account.pk} {line.instrument.pk}".encode()).hexdigest()[:24]
        outcome = _close(account, line, f"SQ-{name}", user, now)
        if outcome.refusal and outcome.refusal.code == "reduce_only":
            outcome = _close(account, line, f"SQ-{name}-2", user, now, makes_room=True)
        outcomes[line] = outcome
    return [outcomes[line] for line in lines]


def turn_to_close(instrument: Instrument, held_lots: int) -> int:
    """Short options go first and long ones last, so that nothing loses its cover meanwhile."""
    return sign(held_lots) if instrument.is_option else 0


def _close(
    account: Account, line: Line, name: str, user: User, now: datetime, *, makes_room: bool = False
) -> Outcome:
    """A reduce-only account's own orders can claim all of a position, at prices that never trade.

    They must neither keep it from being closed nor outlast it, so making room cancels them.
    """
    cancelled = 0
    try:
        for each in _books_of(line.instrument, account) if makes_room else ():
            cancelled += cancel_all(
                actor=user, account=account, instrument=each, client_order_id=f"{name}-{each.pk}"
            ).cancelled
        receipt = square_off(actor=user, account=account, client_order_id=name, **vars(line))
    except Refusal as refusal:
        return Outcome(line.instrument, refusal=refusal, cancelled=cancelled)
    order = receipt.order
    if not receipt.is_repeat:
        after = {"instrument": line.instrument.name, "order": order.pk, "lots": order.filled_lots}
        audit_log.record(user.stamp(now), "squared off", account, after=after)
    return Outcome(line.instrument, order, cancelled=cancelled)


def _books_of(outright: Instrument, account: Account) -> list[Instrument]:
    """It, and those of its spreads in which the account has a working order."""
    working = Order.objects.filter(account=account, open_lots__gt=0).values("instrument")
    return [
        outright,
        *Instrument.objects.filter(Q(near=outright) | Q(far=outright), pk__in=working),
    ]


def _check_once_each(lines: Sequence[Line]) -> None:
    if not lines:
        raise Refusal("no_lines", "Give the lots of at least one position to close.")
    if len({line.instrument for line in lines}) < len(lines):
        raise Refusal("repeated_instrument", "Name each instrument once.", field="lines")


def _closing(line: Line, held: int) -> Closing:
    instrument, product = line.instrument, line.instrument.product
    if not held:
        raise Refusal("no_position", f"There is no position in {instrument}.", field="instrument")
    lots = abs(held) if line.lots is None else line.lots
    if not 0 < lots <= abs(held):
        message = f"Give 1 to {abs(held):,} lot(s), which is the whole position."
        raise Refusal("not_reducing", message, field="lots")
    worst = None if line.price is None else product.ticks(line.price)
    book = books([instrument.pk]).get(instrument.pk) if market_status().is_running else None
    levels = [] if book is None else book.bids if held > 0 else book.asks
    within = [at for at in levels if worst is None or (at.price_ticks - worst) * held >= 0]
    best = product.price(levels[0].price_ticks) if levels else None
    return Closing(instrument, held, lots, line.price, best, sum(at.lots for at in within))
