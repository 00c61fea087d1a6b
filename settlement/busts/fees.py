"""The fee for a request: a share of its trades' value in USD, between a floor and a cap."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from clearing.models import Trade
from core import audit_log
from core.locks import changing_book
from core.money import USD, from_cents, nearest
from core.permissions import Permission
from core.refusals import Refusal
from margin.parameters import latest_spots
from matching.market_time import market_time
from members.models import User
from settlement.busts import trail
from settlement.busts.models import Bust
from settlement.corrections.adjustments import Cause, charge_bust_fee

SHARE, LEAST_USD, MOST_USD = Fraction(5, 10_000), Decimal("500.00"), Decimal("2000.00")


def value_of(trades: Iterable[Trade], now: datetime) -> Decimal | None:
    """In USD at the latest spot rates, or None while one of them is missing."""
    rates = {name: spot.usd_rate for name, spot in latest_spots(market_time(now)).items()}
    rates[USD], total = Decimal(1), Fraction(0)
    for trade in trades:
        product = trade.instrument.product
        if product.currency not in rates:
            return None
        amount = abs(trade.price_ticks) * trade.lots * Fraction(product.tick_value)
        total += amount * Fraction(rates[product.currency])
    return from_cents(nearest(total * 100))


def fee_on(value_usd: Decimal) -> Decimal:
    return min(max(from_cents(nearest(Fraction(value_usd) * SHARE * 100)), LEAST_USD), MOST_USD)


def charge(bust: Bust, value_usd: Decimal, *, user: User, now: datetime) -> None:
    """Once, when the request is admitted."""
    fee = fee_on(value_usd)
    audit_log.update(user.stamp(now), bust, value_usd=value_usd, fee_usd=fee)
    if not bust.is_fee_waived:
        _book(bust, fee, "fee", f"Fee for trades worth {value_usd:,} USD", user, now)


def waive_fee(*, bust: Bust, reason: str, user: User, now: datetime) -> None:
    """A fee that was charged is paid back. One that was not yet never will be."""
    user.require(Permission.MANAGE_MARKET)
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    with changing_book():
        bust.refresh_from_db()
        if audit_log.update(user.stamp(now), bust, is_fee_waived=True):
            if bust.fee_usd is not None:
                _book(bust, -bust.fee_usd, "fee waived", "The fee is waived", user, now)
            trail.note(bust, f"The fee is waived: {reason}", [bust.member], user=user, now=now)


def key_of(bust: Bust, what: str) -> str:
    return f"bust {bust} {what}"


def _book(bust: Bust, amount: Decimal, what: str, text: str, user: User, now: datetime) -> None:
    cause = Cause(key_of(bust, what), str(bust), text, bust.path)
    charge_bust_fee(
        cause=cause, member=bust.member, amount_usd=amount, day=bust.day, stamp=user.stamp(now)
    )
