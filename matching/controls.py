"""What market operations decide. Each binds the next order, and works with the worker down."""

from datetime import datetime
from decimal import Decimal

from contracts.days import current_day
from contracts.models import Instrument, Product
from core.locks import changing_market
from core.permissions import Permission
from core.refusals import Refusal
from matching.models import BandWidening, Halt, SpreadConvention
from matching.revising import revise
from members.models import User

LONGEST_REASON = 500


def halt(*, actor: User, subject: Product | Instrument | None, reason: str, now: datetime) -> None:
    """Stop an instrument and its spreads, a product or, with no subject, the whole market."""
    _set_halt(actor, subject, True, reason, now)


def resume(
    *, actor: User, subject: Product | Instrument | None, reason: str, now: datetime
) -> None:
    """Lift the halt on this very subject. One on its product or the market stays."""
    _set_halt(actor, subject, False, reason, now)


def widen_band(
    *,
    actor: User,
    instrument: Instrument,
    extra_static: Decimal = Decimal(0),
    extra_dynamic: Decimal = Decimal(0),
    reason: str,
    now: datetime,
) -> None:
    """By so much on each side, in quote units, for the open day. Replaces an earlier widening."""
    actor.require(Permission.MANAGE_MARKET)
    product = instrument.product
    values = {
        "extra_static_ticks": _width_ticks(product, extra_static, "extra_static"),
        "extra_dynamic_ticks": _width_ticks(product, extra_dynamic, "extra_dynamic"),
        "reason": _reason(reason),
    }
    with changing_market():
        day = current_day()
        if day is None or not instrument.trades_on(day):
            raise Refusal("unknown_instrument", f"{instrument} is not listed.", field="instrument")
        has_own_band = SpreadConvention.objects.current().filter(product=product, buys_far=True)
        if instrument.is_spread and not has_own_band.exists():
            message = "This spread's band comes from its legs, so widen theirs."
            raise Refusal("spread", message, field="instrument")
        key = {"day": day, "instrument_id": instrument.pk}
        revise(BandWidening, key, values, actor.stamp(now), "band widened", instrument)


def set_spread_convention(
    *, actor: User, product: Product, buys_far: bool, flat_band: Decimal = Decimal(0), now: datetime
) -> None:
    """Changing which month a buyer buys cancels the product's working spread orders."""
    actor.require(Permission.MANAGE_MARKET)
    values = {
        "buys_far": buys_far,
        "flat_band_ticks": _width_ticks(product, flat_band, "flat_band"),
    }
    key, stamp = {"product_id": product.pk}, actor.stamp(now)
    revise(SpreadConvention, key, values, stamp, "spread convention set", product)


def _set_halt(
    actor: User, subject: Product | Instrument | None, is_halted: bool, reason: str, now: datetime
) -> None:
    actor.require(Permission.MANAGE_MARKET)
    key = {
        "product_id": subject.pk if isinstance(subject, Product) else None,
        "instrument_id": subject.pk if isinstance(subject, Instrument) else None,
    }
    values = {"is_halted": is_halted, "reason": _reason(reason)}
    action = "trading halted" if is_halted else "trading resumed"
    revise(Halt, key, values, actor.stamp(now), action, subject or "the market")


def _reason(reason: str) -> str:
    if not 0 < len(reason.strip()) <= LONGEST_REASON:
        message = f"This needs a reason, of at most {LONGEST_REASON} characters."
        raise Refusal("reason_needed", message, field="reason")
    return reason.strip()


def _width_ticks(product: Product, width: Decimal, field: str) -> int:
    if not width.is_finite() or width < 0:
        raise Refusal("bad_width", "A width is zero or more.", field=field)
    return product.ticks(width, field=field)
