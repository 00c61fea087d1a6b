"""How wide each product's ranges are: as shipped, as staff changed them, or by the static band."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path

from contracts.models import Product
from contracts.models.products import MAX_PRICE_TICKS
from contracts.terms import terms_on
from core import audit_log
from core.locks import changing_book
from core.money import places, trimmed
from core.permissions import Permission
from core.refusals import Refusal
from members.models import User
from settlement.busts.models import RangeChange, Unit
from settlement.busts.zones import Limits


@dataclass(frozen=True)
class Range:
    """The upper figures of the first two ranges. The mandatory one is all beyond them."""

    name: str
    symbols: list[str]
    unit: str
    no_cancel: Decimal
    discretionary: Decimal

    def around(self, reference_ticks: int, step: int = 1) -> Limits:
        """`step` is the product's. A range in ticks counts those that trades move by."""
        steps_each = Decimal(abs(reference_ticks)) / 100 / step if self.unit == Unit.PERCENT else 1
        no_cancel, discretionary = self.no_cancel * steps_each, self.discretionary * steps_each
        return Limits(reference_ticks, int(no_cancel) * step, int(discretionary) * step)


def ranges_in_force() -> dict[str, Range]:
    ranges = dict(_shipped())
    for change in RangeChange.objects.all():
        figures = trimmed(change.no_cancel), trimmed(change.discretionary)
        ranges[change.name] = Range(change.name, change.symbols, change.unit, *figures)
    return dict(sorted(ranges.items()))


def range_of(product: Product, day: date) -> Range:
    for each in ranges_in_force().values():
        if product.symbol in each.symbols:
            return each
    if product.underlying:
        return range_of(product.underlying, day)
    terms = terms_on(product, day)
    band_ticks, percent = terms.static_band / product.trading_tick, terms.static_band_percent
    if percent and not band_ticks:
        return Range(
            "", [product.symbol], Unit.PERCENT, *(round(n * percent / 3, 2) for n in (1, 2))
        )
    if not band_ticks:
        message = f"{product} has no bust range and no static band. Staff have to give it a range."
        raise Refusal("no_range", message)
    return Range("", [product.symbol], Unit.TICKS, band_ticks // 3, 2 * band_ticks // 3)


def set_range(
    *,
    name: str,
    symbols: Sequence[str],
    unit: str,
    no_cancel: Decimal,
    discretionary: Decimal,
    user: User,
    now: datetime,
) -> Range:
    """It counts from now. A request that has its reference price keeps the range that it had."""
    user.require(Permission.MANAGE_MARKET)
    _check_figures(unit, no_cancel, discretionary)
    symbols = sorted({symbol.upper() for symbol in symbols})
    new = Range(name, symbols, unit, trimmed(no_cancel), trimmed(discretionary))
    with changing_book():
        others = ranges_in_force()
        old = others.pop(name, None)
        for symbol in symbols:
            if not re.fullmatch(r"[A-Z0-9]{1,12}", symbol):
                raise Refusal("bad_symbol", f"{symbol} is not a symbol.", field="symbols")
            if owner := next((r.name for r in others.values() if symbol in r.symbols), None):
                message = f"{symbol} is in the range {owner}. Take it out of that one first."
                raise Refusal("symbol_taken", message, field="symbols")
        if new != old:
            change = RangeChange.objects.create(**asdict(new), entered_at=now, entered_by=user.code)
            before = asdict(old) if old else None
            stamp = user.stamp(now)
            audit_log.record(stamp, "bust range set", change, before=before, after=asdict(new))
    return new


def _check_figures(unit: str, no_cancel: Decimal, discretionary: Decimal) -> None:
    most, most_places, rule = {
        Unit.TICKS: (MAX_PRICE_TICKS, 0, "Give a whole number of ticks above zero."),
        Unit.PERCENT: (100, 2, "Give a percentage above 0 and up to 100, to two places at most."),
    }[Unit(unit)]
    for field, figure in (("no_cancel", no_cancel), ("discretionary", discretionary)):
        if not 0 < figure <= most or places(figure) > most_places:
            raise Refusal("bad_range", rule, field=field)
    if discretionary < no_cancel:
        message = "The discretionary range cannot end before the no-cancellation range does."
        raise Refusal("bad_range", message, field="discretionary")


@cache
def _shipped() -> dict[str, Range]:
    text = Path(__file__).with_name("ranges.toml").read_text(encoding="utf-8")
    return {
        name: Range(
            name,
            row.get("symbols", [name]),
            row.get("unit", Unit.TICKS.value),
            Decimal(row["no_cancel"]),
            Decimal(row["discretionary"]),
        )
        for name, row in tomllib.loads(text, parse_float=Decimal).items()
    }
