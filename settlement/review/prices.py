"""Each price and rate that a run proposes, beside the one before it and the day's trades."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, Max, Min, OuterRef, Subquery, Sum

from clearing.models import FORMS_A_PRICE, Trade
from contracts.days import close_of
from contracts.models import FigureKind, Instrument, Method, SettlementPrice
from contracts.names import parse_series
from contracts.witnesses.judgement import Finding, Verdict
from contracts.witnesses.market import Market
from core.money import trimmed
from settlement.prices.needs import Fixing, Need

MISSING = "missing"
VERDICTS = (*map(str, Verdict), MISSING)


@dataclass(frozen=True)
class Traded:
    """The day's price-forming trades in one instrument."""

    count: int
    lots: int
    low: Decimal
    high: Decimal
    last: Decimal


@dataclass(frozen=True, kw_only=True)
class Judged:
    value: Decimal | None
    previous: Decimal | None
    verdict: str
    cause: str
    is_confirmed: bool
    holds_run: bool

    @property
    def change_percent(self) -> Decimal | None:
        if self.value is None or not self.previous:
            return None
        return round((self.value - self.previous) * 100 / abs(self.previous), 2)

    @property
    def is_doubted(self) -> bool:
        return self.verdict != str(Verdict.USUAL) and not self.is_confirmed

    @property
    def rank(self) -> tuple[bool, int, Decimal]:
        """A wrong figure comes before a missing one, and then the largest move is first."""
        gravity = [str(Verdict.USUAL), MISSING, str(Verdict.UNUSUAL), str(Verdict.IMPOSSIBLE)]
        move = abs(self.change_percent or Decimal(0))
        return not self.is_doubted, -gravity.index(self.verdict), -move


@dataclass(frozen=True, kw_only=True)
class PriceLine(Judged):
    instrument: str
    method: str
    basis: str
    is_needed: bool
    trades: Traded | None

    @property
    def is_routine_option(self) -> bool:
        is_remarked = self.is_doubted or self.is_confirmed or self.holds_run
        is_entered = self.method == Method.MANUAL
        return bool(parse_series(self.instrument)) and not (is_remarked or is_entered)


@dataclass(frozen=True, kw_only=True)
class RateLine(Judged):
    kind: str
    currency: str
    day: date | None

    @property
    def name(self) -> str:
        return rate_name(self.kind, self.currency)


def rate_name(kind: str, currency: str) -> str:
    """For a volatility, `currency` is its instrument."""
    if kind == Need.VOLATILITY:
        return f"Volatility of {currency}, %"
    return f"{currency} spot" if kind == Need.SPOT else f"RBI {currency}"


def price_lines(day: date, fixing: Fixing) -> list[PriceLine]:
    """Outliers first. An impossible price that nobody needs is shown, though none is stored.

    A series of options is shown if it is held or doubted.
    """
    lacking = {each.subject for each in fixing.missing if each.need is Need.PRICE}
    findings = {each.subject: each for each in fixing.findings if each.kind is FigureKind.PRICE}
    market = Market([row.instrument for row in fixing.prices], day, day)
    traded = _traded(day, fixing.prices)
    options = {row.name for row in fixing.prices if row.instrument.is_option}
    held = (row.instrument for row in fixing.prices if row.instrument_id in fixing.held)
    needed = fixing.held | {each.underlying_id for each in held}
    lines = []
    for row in fixing.prices:
        is_needed = row.instrument_id in needed or row.name in lacking
        previous, finding = market.previous(row.instrument, day), findings.get(row.name)
        is_shown = row.price_ticks is not None and row.name not in options
        if not is_shown and not is_needed and not (finding and finding.is_doubted):
            continue
        lines.append(
            PriceLine(
                instrument=row.name,
                value=finding.value if finding else row.price,
                previous=row.instrument.product.price(previous.value) if previous else None,
                method=row.method,
                basis=row.price_basis,
                is_needed=is_needed,
                trades=traded.get(row.instrument_id),
                verdict=str(finding.verdict) if finding else MISSING,
                cause=finding.judgement.cause if finding else "",
                is_confirmed=bool(finding and finding.is_confirmed),
                holds_run=is_needed and (row.price_ticks is None or row.name in lacking),
            )
        )
    # Options move by far more percent, and would bury the futures that they follow.
    return sorted(lines, key=lambda line: (line.rank[:2], line.instrument in options, line.rank))


def rate_lines(fixing: Fixing) -> list[RateLine]:
    rates = (each for each in fixing.findings if each.kind is not FigureKind.PRICE)
    # Of a volatility for each of a thousand series, only the doubted are worth a line.
    shown = (e for e in rates if e.is_doubted or not (e.instrument and e.instrument.is_option))
    lines = [_rate_line(each, holds_run=each in fixing.holding) for each in shown]
    return sorted(lines, key=lambda line: (line.rank, line.name))


def _rate_line(finding: Finding, *, holds_run: bool) -> RateLine:
    return RateLine(
        kind=finding.kind.value,
        currency=finding.subject,
        day=finding.day,
        value=trimmed(finding.value),
        previous=next((trimmed(each.value) for each in finding.witnesses), None),
        verdict=str(finding.verdict),
        cause=finding.judgement.cause,
        is_confirmed=finding.is_confirmed,
        holds_run=holds_run,
    )


def _traded(day: date, prices: list[SettlementPrice]) -> dict[int, Traded]:
    products = {row.instrument_id: row.instrument.product for row in prices}
    trades = Trade.objects.filter(FORMS_A_PRICE, day=day, executed_at__lte=close_of(day))
    totals = trades.filter(instrument__in=products).order_by().values_list("instrument")
    totals = totals.annotate(Count("id"), Sum("lots"), Min("price_ticks"), Max("price_ticks"))
    sums: dict[int, tuple[Any, ...]] = {row[0]: row for row in totals}
    latest = trades.filter(instrument=OuterRef("pk")).order_by("-executed_at", "-id")
    lasts = Instrument.objects.filter(pk__in=sums).values_list(
        "pk", Subquery(latest.values("price_ticks")[:1])
    )
    traded = {}
    for pk, last in lasts:
        _, count, lots, low, high = sums[pk]
        traded[pk] = Traded(count, lots, *map(products[pk].price, (low, high, last)))
    return traded
