"""What the witnesses make of stored rows, whichever way those came in."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef

from contracts.calendars import ONE_DAY
from contracts.days import settled_through
from contracts.hooks import AFTER_REFERENCE_PRICES_CHANGE
from contracts.models import Confirmation, EnteredPrice, FigureKind, Instrument, SettlementPrice
from contracts.witnesses.base_prices import check_base_prices, review_base_prices
from contracts.witnesses.judgement import Finding
from contracts.witnesses.market import Market
from contracts.witnesses.prices import PriceChecks
from contracts.witnesses.rates import check_rates, review_rates
from contracts.witnesses.records import set_aside
from contracts.witnesses.volatilities import check_volatilities, review_volatilities

RATES = (FigureKind.SPOT, FigureKind.RBI)


def check_rows(rows: Sequence[Any]) -> dict[int, Finding]:
    """For rows of one table, by id. One that no longer stands may be left out."""
    if not rows:
        return {}
    kind = rows[0].KIND
    if kind in RATES:
        return check_rates(rows)
    if kind is FigureKind.VOLATILITY:
        return check_volatilities(rows)
    if kind is FigureKind.BASE_PRICE:
        return check_base_prices(_products(rows), {row.pk for row in rows})
    return _check_prices_and_quotes(rows)


def review_rows(rows: Iterable[Any], *, new: Collection[int] = ()) -> dict[int, Finding]:
    """After rows of one table came, went or were confirmed, set aside what is now impossible.

    It returns the findings of these rows, and of any others that it has set aside.
    """
    if not (rows := list(rows)):
        return {}
    if rows[0].KIND in RATES:
        return review_rates(rows, new=new)
    if rows[0].KIND is FigureKind.VOLATILITY:
        return review_volatilities(rows)
    if rows[0].KIND is not FigureKind.BASE_PRICE:
        if rows[0].KIND is FigureKind.PRICE:
            days = {row.day for row in rows}
            review_unposted_prices(days)
            # A confirmed price bears trades out only while it stands.
            if Confirmation.objects.filter(kind=FigureKind.PRICE, day__in=days).exists():
                for follow in AFTER_REFERENCE_PRICES_CHANGE:
                    follow()
        return check_rows(rows)
    findings = review_base_prices(_products(rows), asked={row.pk for row in rows})
    for follow in AFTER_REFERENCE_PRICES_CHANGE:
        follow()
    return findings


def review_unposted_prices(days: Collection[date]) -> None:
    """An entered price stands in where a settled day posted none, unless it is impossible."""
    unposted = SettlementPrice.objects.filter(
        day=OuterRef("day"), instrument=OuterRef("instrument"), price_ticks__isnull=True
    )
    rows = list(EnteredPrice.objects.standing().filter(Exists(unposted), day__in=days))
    if not rows:
        return
    market, aside = Market.of_products(_products(rows), min(days), max(days)), set()
    for row in rows:
        instrument = market.outrights[row.instrument_id]
        if PriceChecks(row.day, market=market).of(instrument, row.price_ticks).is_impossible:
            aside.add(row.pk)
    set_aside(FigureKind.PRICE, impossible=aside, cleared={row.pk for row in rows} - aside)


def _check_prices_and_quotes(rows: Sequence[Any]) -> dict[int, Finding]:
    """Day after day, so that in a file of many each is compared with the one before."""
    by_day = defaultdict(list)
    for row in rows:
        by_day[row.day].append(row)
    first = min(min(by_day), (settled_through() or date.min) + ONE_DAY)
    market = Market.of_products(_products(rows), first, max(by_day))
    findings = {}
    for day in sorted(by_day.keys() | market.entered.keys()):
        checks = PriceChecks(day, market=market)
        prices = checks.of_entered()
        for row in by_day[day]:
            is_quote = row.KIND is FigureKind.QUOTE
            found = checks.of_quote(row) if is_quote else prices.get(row.instrument_id)
            if found and found.row_id == row.pk:
                findings[row.pk] = found
        for pk, found in prices.items():
            if not found.is_impossible:
                market.expect(market.outrights[pk], day, market.entered[day][pk].price_ticks)
    return findings


def _products(rows: Iterable[Any]) -> set[int]:
    instruments = Instrument.objects.filter(pk__in={row.instrument_id for row in rows})
    return set(instruments.values_list("product", flat=True))
