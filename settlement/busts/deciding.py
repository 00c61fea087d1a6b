"""What staff and the benefiting member do with a request. Each step holds the book's lock."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal

from clearing.busting import mark_as_error
from clearing.models import Trade
from contracts.models.products import MAX_PRICE_TICKS
from core.clock import DUBAI
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from members.models import User
from settlement.busts import fees, trail
from settlement.busts.asking import in_use, objection_to, take_reference
from settlement.busts.execution import go_ahead, leave_standing
from settlement.busts.legs import other_leg_of
from settlement.busts.models import CONSENT_WINDOW, OPEN, Bust, Line, Method, Status
from settlement.busts.reference import Reference, theoretical


def set_reference(
    *,
    bust: Bust,
    instrument: str,
    reason: str,
    user: User,
    now: datetime,
    price: Decimal | None = None,
    spot: Decimal | None = None,
    carry_percent: Decimal | None = None,
) -> None:
    """For the request's trades in one instrument: a price, or else spot and carry."""
    user.require(Permission.MANAGE_MARKET)
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    with lines_of(bust, Status.REQUESTED) as waiting:
        lines = [line for line in waiting if line.trade.instrument.name == instrument]
        if not lines:
            message = f"{bust} has no trade in {instrument}."
            raise Refusal("unknown_instrument", message, field="instrument")
        reference = _given(lines[0].trade, price, spot, carry_percent)
        reference = reference._replace(basis=f"{reference.basis} {reason}")
        for line in lines:
            take_reference(line, reference)
            line.save()
        text = f"The reference price in {instrument} is {lines[0].reference_price}."
        trail.note(bust, f"{text} {reference.basis}", [bust.member], user=user, now=now)


def include_other_leg(
    *, bust: Bust, trade_id: str, price: Decimal | None, user: User, now: datetime
) -> None:
    """Bust the trade's other leg to this price, if and when the trade is. With none, do not."""
    user.require(Permission.MANAGE_MARKET)
    with lines_of(bust, Status.REQUESTED) as lines:
        line = _line_of(lines, trade_id, "trade_id")
        leg = other_leg_of(line.trade)
        if leg is None:
            raise Refusal("not_a_leg", f"Trade {trade_id} is no leg of a spread.", field="trade_id")
        if line.other_leg != leg and (fault := in_use(leg)):
            raise fault
        ticks = None if price is None else _leg_ticks(line, leg, price)
        line.other_leg, line.other_leg_ticks = None if ticks is None else leg, ticks
        line.save()
        fate = "stands" if ticks is None else f"goes to {line.other_leg_price} with it"
        trail.note(bust, f"{leg}, the other leg of {trade_id}, {fate}.", [], user=user, now=now)


def verify(*, bust: Bust, user: User, now: datetime) -> None:
    """Find the trades to be errors. They leave the day's prices, unless they come to stand."""
    user.require(Permission.MANAGE_MARKET)
    if bust.asked_by_id == user.pk:
        raise Refusal("own_request", "Somebody else has to verify what you lodged.")
    with lines_of(bust, Status.REQUESTED) as lines:
        if lacking := sorted({line.trade.instrument.name for line in lines if not line.limits}):
            message = f"Give a reference price in {', '.join(lacking)} first."
            raise Refusal("reference_needed", message)
        errors = []
        for line in lines:
            if fault := objection_to(line):
                text = f"rejected. {fault.message}"
                trail.move_on(bust, [line], Status.REJECTED, text, user=user, now=now)
            else:
                errors.append(line)
        if errors and bust.fee_usd is None:
            _admit(bust, errors, user, now)
        for line in errors:
            line.is_told, line.new_ticks = True, line.ticks_by_rule
            for trade in filter(None, (line.trade, line.other_leg)):
                mark_as_error(trade, now=now)
            if line.new_ticks is None:
                line.answer_by = now + CONSENT_WINDOW
        text = (
            "verified as an error in the discretionary range. The side that gained has until "
            f"{(now + CONSENT_WINDOW).astimezone(DUBAI):%H:%M:%S} to agree and name its price."
        )
        asked = [line for line in errors if line.answer_by]
        trail.move_on(bust, asked, Status.AWAITING_CONSENT, text, user=user, now=now)
        by_rule = [line for line in errors if not line.answer_by]
        go_ahead(bust, by_rule, "verified as an error in the mandatory range", user=user, now=now)


def reject(*, bust: Bust, user: User, now: datetime, reason: str = "") -> None:
    """End all that is not carried out yet. The exchange owes no reason."""
    user.require(Permission.MANAGE_MARKET)
    with lines_of(bust, *OPEN) as lines:
        for line in lines:
            line.new_ticks = None
        leave_standing(bust, lines, Status.REJECTED, "rejected.", user=user, now=now)
        if reason.strip():
            trail.note(bust, f"Why it was rejected: {reason}", [bust.member], user=user, now=now)


def agree(*, bust: Bust, prices: Mapping[str, Decimal], user: User, now: datetime) -> None:
    """The benefiting member's price for each trade that it agrees to. The rest go on waiting."""
    with _answering(bust, user, now) as waiting:
        if not prices:
            raise Refusal("price_needed", "Name a price for a trade.", field="prices")
        lines = [_line_of(waiting, trade_id, "prices") for trade_id in prices]
        for line in lines:
            line.new_ticks = _agreed_ticks(line, prices[line.trade.reference])
        go_ahead(bust, lines, "agreed by the side that gained", user=user, now=now)


def decline(*, bust: Bust, user: User, now: datetime) -> None:
    with _answering(bust, user, now) as lines:
        text = "the side that gained does not agree, so the price stands."
        leave_standing(bust, lines, Status.DECLINED, text, user=user, now=now)


@contextmanager
def lines_of(bust: Bust, *statuses: Status) -> Iterator[list[Line]]:
    with changing_book():
        bust.refresh_from_db()
        lines = list(Line.objects.filter(bust=bust, status__in=statuses).with_trades())
        if not lines:
            raise _moved_on(bust)
        yield lines


@contextmanager
def _answering(bust: Bust, user: User, now: datetime) -> Iterator[list[Line]]:
    user.require(Permission.REQUEST_BUSTS)
    if not bust.lines.filter(other_member=user.member_id or 0, is_told=True).exists():
        raise Forbidden("Only the member that executed the other side can answer.")
    with lines_of(bust, Status.AWAITING_CONSENT) as waiting:
        lines = [line for line in waiting if line.other_member_id == user.member_id]
        if not lines:
            raise _moved_on(bust)
        if any(line.answer_by and now > line.answer_by for line in lines):
            raise Refusal("consent_too_late", "The 30 minutes for an answer are over.")
        yield lines


def _moved_on(bust: Bust) -> Refusal:
    return Refusal("wrong_status", f"{bust} is not at a step where that can be done.")


def _line_of(lines: list[Line], trade_id: str, field: str) -> Line:
    for line in lines:
        if line.trade.reference == trade_id:
            return line
    raise Refusal("unknown_trade", f"No trade {trade_id} is waiting for this.", field=field)


def _admit(bust: Bust, lines: list[Line], user: User, now: datetime) -> None:
    value = fees.value_of((line.trade for line in lines), now)
    if value is None:
        message = "The fee needs a spot rate for the trades' currency. Enter one first."
        raise Refusal("rate_needed", message)
    fees.charge(bust, value, user=user, now=now)


def _given(
    trade: Trade, price: Decimal | None, spot: Decimal | None, carry_percent: Decimal | None
) -> Reference:
    if price is not None and spot is None and carry_percent is None:
        return Reference(trade.instrument.product.ticks(price), Method.ENTERED, "Entered by staff.")
    if price is not None or spot is None or carry_percent is None:
        message = "Give either a price, or both spot and carry."
        raise Refusal("price_or_spot", message, field="price")
    reference = theoretical(trade, spot=spot, carry_percent=carry_percent)
    if abs(reference.ticks or 0) > MAX_PRICE_TICKS:
        raise Refusal("price_too_large", "That gives too large a price.", field="spot")
    return reference


def _agreed_ticks(line: Line, price: Decimal) -> int:
    assert line.reference_ticks is not None
    trade, field = line.trade, f"prices.{line.trade}"
    ticks = line.product.ticks(price, field=field)
    low, high = sorted((line.reference_ticks, trade.price_ticks))
    if ticks == trade.price_ticks or not low <= ticks <= high:
        message = (
            f"For {trade}, name a price from the reference, {line.reference_price}, to just short "
            f"of the trade's own, {trade.price}."
        )
        raise Refusal("bad_price", message, field=field)
    return ticks


def _leg_ticks(line: Line, leg: Trade, price: Decimal) -> int:
    if line.limits is None:
        raise Refusal("reference_needed", "Give a reference price first.")
    ticks, most = line.product.ticks(price), line.limits.distance_of(line.trade.price_ticks)
    if not 0 < abs(ticks - leg.price_ticks) <= most:
        message = (
            f"The other leg moves from {leg.price} by 1 to {most:,} ticks, which is how far "
            f"{line.trade} is from its reference price."
        )
        raise Refusal("bad_price", message, field="price")
    return ticks
