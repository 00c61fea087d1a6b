"""What the witnesses make of the prices that a run proposes."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime

from clearing.witnessing import prices_set_aside
from contracts.models import Instrument, Method
from contracts.witnesses.judgement import Finding, Verdict, is_out_of_reach
from contracts.witnesses.market import Market
from contracts.witnesses.prices import Claim, PriceChecks
from settlement.prices.daily import DailyPrices, Price


def check_prices(
    prices: Mapping[Instrument, Price], market: Market, *, day: date, close: datetime
) -> dict[int, Finding]:
    """By instrument id."""
    claims = [
        Claim(
            instrument,
            price.ticks,
            market.entered[day].get(instrument.pk),
            trade_count=price.trade_count,
            is_from_quote=price.method in (Method.QUOTES, Method.MIDPOINT),
        )
        for instrument, price in prices.items()
        if price.ticks is not None
    ]
    findings = PriceChecks(day, market=market).of_all(claims)
    for instrument, price in prices.items():
        finding = findings.get(instrument.pk)
        # The slip is more likely in what the formula was given, so the warning names that.
        if (
            finding
            and finding.judgement.cause
            and price.method == Method.FINAL
            and not finding.row_id
        ):
            cause = f"{finding.judgement.cause}. It comes from {price.basis.removesuffix('.')}"
            judgement = replace(finding.judgement, cause=cause)
            findings[instrument.pk] = replace(finding, judgement=judgement)
    aside = prices_set_aside(day)
    tainted = [each for each, price in prices.items() if price.trade_count and each.pk in aside]
    clean = DailyPrices(day, close, tainted, without_set_aside=True)
    for instrument in tainted:
        without = clean.of(instrument)
        if without.trade_count and without.ticks not in (None, prices[instrument].ticks):
            finding = findings[instrument.pk]
            verdict = _verdict_of_trades(instrument, aside[instrument.pk], market, day)
            cause = (
                "an impossible trade is among those that made it, and without such trades it "
                f"would be {instrument.product.price(without.ticks or 0):,f}"
            )
            judgement = finding.judgement.at_least(verdict, cause)
            findings[instrument.pk] = replace(finding, judgement=judgement)
    return findings


def _verdict_of_trades(
    instrument: Instrument, prices: tuple[int, int], market: Market, day: date
) -> Verdict:
    """A market that falls through zero passes a fifth of any price, within a few bands of it."""
    previous, band = market.previous(instrument, day), market.band(instrument, day)
    is_far = previous is None or any(is_out_of_reach(p, previous.value, band) for p in prices)
    return Verdict.IMPOSSIBLE if is_far else Verdict.UNUSUAL
