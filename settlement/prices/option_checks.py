"""What is doubted in the prices of options, beside what their own witnesses say. It only reads."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise

from contracts.models import FigureKind, Instrument, Method
from contracts.options.model import DAYS_A_YEAR
from contracts.witnesses.judgement import Finding, Judgement, Verdict, judge_volatility
from contracts.witnesses.market import Market
from contracts.witnesses.volatilities import witnesses_of
from core.money import trimmed
from settlement.prices.checking import check_prices
from settlement.prices.daily import Price
from settlement.prices.holds import Holds
from settlement.prices.smile import Point, days_left, percent

# Each of the two prices is rounded, and neither goes below one step.
PARITY_STEPS = 2

Doubt = tuple[Instrument, Verdict, str]


def check_all(
    futures: Mapping[Instrument, Price],
    options: Mapping[Instrument, Price],
    resting_on: Mapping[Instrument, Finding | list[Point]],
    holds: Holds,
    market: Market,
    *,
    day: date,
    close: datetime,
) -> dict[int, Finding]:
    """By instrument id. It also tells `holds` what each option's price rests on."""
    # The model's price of a series that has not traded has nothing to bear witness to it.
    heard = {
        series: price
        for series, price in options.items()
        if price.method == Method.MANUAL
        or (price.method == Method.MODEL and (series.last_traded_on or date.min) >= day)
    }
    findings = check_prices({**futures, **heard}, market, day=day, close=close)
    points = set[Point]()
    for series in options:
        assert series.underlying
        holds.follows(series, series.underlying)
        source = resting_on.get(series, [])
        if isinstance(source, Finding):
            holds.uses(series, source)
        else:
            holds.uses(series, *(point.series for point in source))
            points.update(source)
    return findings | _check_options(options, points, findings, market, day)


def _check_options(
    prices: Mapping[Instrument, Price],
    points: Iterable[Point],
    findings: Mapping[int, Finding],
    market: Market,
    day: date,
) -> dict[int, Finding]:
    """By series. Some have `findings` already. `points` gave the implied volatilities."""
    found = {}
    for series, price in prices.items():
        assert price.ticks is not None
        found[series.pk] = findings.get(series.pk) or Finding(
            FigureKind.PRICE,
            series.name,
            day,
            series.product.price(price.ticks),
            Judgement(),
            (day, series.pk, price.ticks) in market.confirmed_prices,
            instrument=series,
        )
    daily = {series: price for series, price in prices.items() if price.volatility is not None}
    doubts = (*_far_from_yesterday(points, day), *_off_parity(daily, day), *_out_of_order(daily))
    for series, verdict, cause in doubts:
        if finding := found.get(series.pk):
            found[series.pk] = replace(
                finding, judgement=finding.judgement.at_least(verdict, cause)
            )
    return found


def _far_from_yesterday(points: Iterable[Point], day: date) -> Iterator[Doubt]:
    """One mistyped trade would otherwise set the price and the margin of a whole month."""
    by_series = {point.series: point for point in points}
    before = witnesses_of(day, list(by_series))
    for series, point in by_series.items():
        if last := before.get(series.pk):
            implied = percent(point.volatility)
            judged = judge_volatility(implied, last)
            cause = (
                f"{point.words} implies a volatility of {trimmed(implied):f}%, and {judged.cause}"
            )
            yield series, judged.verdict, cause


def _off_parity(prices: Mapping[Instrument, Price], day: date) -> Iterator[Doubt]:
    """A call less its put is worth the future less the strike, discounted."""
    puts = {(s.product_id, s.underlying_id, s.strike_ticks): s for s in prices if not s.is_call}
    for call in (series for series in prices if series.is_call):
        if not (put := puts.get((call.product_id, call.underlying_id, call.strike_ticks))):
            continue
        price, product = prices[call], call.product
        discount = math.exp(-float(price.rate or 0) / 100 * days_left(call, day) / DAYS_A_YEAR)
        due = round(discount * ((price.underlying_ticks or 0) - (call.strike_ticks or 0)))
        apart = (price.ticks or 0) - (prices[put].ticks or 0)
        if abs(apart - due) > PARITY_STEPS * product.step:
            cause = (
                f"it breaks put-call parity, as the call less the put is {product.price(apart)} "
                f"and should be {product.price(due)}"
            )
            yield from ((series, Verdict.UNUSUAL, cause) for series in (call, put))


def _out_of_order(prices: Mapping[Instrument, Price]) -> Iterator[Doubt]:
    """An option is worth no more than one that is further in the money."""
    ladders = defaultdict(list)
    for series in prices:
        ladders[series.product_id, series.underlying_id, series.is_call].append(series)
    for (*_, is_call), ladder in ladders.items():
        ladder.sort(key=lambda series: series.strike_ticks or 0, reverse=not is_call)
        for better, worse in pairwise(ladder):
            high, low = prices[better].ticks or 0, prices[worse].ticks or 0
            if low > high:
                price = better.product.price
                cause = (
                    f"it is out of order by strike, as {worse} ({price(low)}) should be worth no "
                    f"more than {better} ({price(high)})"
                )
                yield from ((series, Verdict.UNUSUAL, cause) for series in (better, worse))
