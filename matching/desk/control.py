"""Market operations' controls by name. The market hears of each one that changes something."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Max, Q, QuerySet

from contracts.models import Instrument, Product
from contracts.models.revision import Revision
from core.locks import changing_market
from core.refusals import Refusal
from matching import controls
from matching.desk.listed import listed_instrument
from matching.desk.messages import broadcast
from matching.desk.protection import product_named
from matching.models import BandWidening, Halt, SpreadConvention
from members.models import User


def halts_in_force() -> QuerySet[Halt]:
    halts = Halt.objects.current().filter(is_halted=True)
    return halts.select_related("product", "instrument")


def widenings_on(day: date | None) -> QuerySet[BandWidening]:
    today = BandWidening.objects.current().filter(day=day or date.min)
    is_wider = Q(extra_static_ticks__gt=0) | Q(extra_dynamic_ticks__gt=0)
    return today.filter(is_wider).select_related("instrument__product")


def subject_of(halt: Halt) -> str:
    return str(halt.instrument or halt.product or "")


def in_quote_units(widening: BandWidening) -> dict[str, Any]:
    price = widening.instrument.product.price
    return {
        "instrument": widening.instrument.name,
        "extra_static": price(widening.extra_static_ticks),
        "extra_dynamic": price(widening.extra_dynamic_ticks),
        "reason": widening.reason,
    }


def convention_of(row: SpreadConvention) -> dict[str, Any]:
    flat_band = row.product.price(row.flat_band_ticks)
    return {"product": row.product.symbol, "buys_far": row.buys_far, "flat_band": flat_band}


def halt(*, actor: User, subject: str, reason: str, now: datetime) -> str:
    """An instrument's name, a product's symbol or, for the whole market, nothing."""
    text = f"Trading in {subject or 'the whole market'} is halted."
    with _announced(Halt, f"{text} {reason}", actor, now):
        controls.halt(actor=actor, subject=_subject(subject), reason=reason, now=now)
    return text


def resume(*, actor: User, subject: str, reason: str, now: datetime) -> str:
    what = subject or "the whole market"
    text = f"The halt on {what} is lifted."
    with _announced(Halt, f"{text} {reason}", actor, now):
        halted = {subject_of(each): each.instrument or each.product for each in halts_in_force()}
        if subject not in halted:
            raise Refusal("not_halted", f"There is no halt on {what}.", field="subject")
        controls.resume(actor=actor, subject=halted[subject], reason=reason, now=now)
    return text


def widen_band(
    *,
    actor: User,
    instrument: str,
    extra_static: Decimal,
    extra_dynamic: Decimal,
    reason: str,
    now: datetime,
) -> str:
    found = listed_instrument(instrument)
    text = (
        f"For today, the static band of {found} is {extra_static:f} wider on each side than "
        f"its terms say, and the dynamic band {extra_dynamic:f}."
    )
    with _announced(BandWidening, f"{text} {reason}", actor, now):
        widths = {"extra_static": extra_static, "extra_dynamic": extra_dynamic}
        controls.widen_band(actor=actor, instrument=found, **widths, reason=reason, now=now)
    return text


def set_spread_convention(
    *, actor: User, product: str, buys_far: bool, flat_band: Decimal, now: datetime
) -> str:
    found = product_named(product)
    text = f"The buyer of a {found} spread buys the {'far' if buys_far else 'near'} month."
    with _announced(SpreadConvention, text, actor, now):
        controls.set_spread_convention(
            actor=actor, product=found, buys_far=buys_far, flat_band=flat_band, now=now
        )
    return text


@contextmanager
def _announced(model: type[Revision], text: str, actor: User, now: datetime) -> Iterator[None]:
    with changing_market():
        newest = model._default_manager.aggregate(Max("id"))
        yield
        if model._default_manager.aggregate(Max("id")) != newest:
            broadcast(text=text, stamp=actor.stamp(now))


def _subject(name: str) -> Product | Instrument | None:
    if not name:
        return None
    return Product.objects.filter(symbol=name).first() or listed_instrument(name, field="subject")
