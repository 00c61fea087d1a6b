"""A base price is judged as a price of the open day would be, and set aside if impossible."""

from collections.abc import Collection, Iterable
from datetime import date

from contracts.days import current_day
from contracts.models import BasePrice, FigureKind
from contracts.witnesses.judgement import Finding, Source, Witness, judge_price
from contracts.witnesses.market import Market, witness
from contracts.witnesses.prices import Claim, PriceChecks
from contracts.witnesses.records import confirmed_rows, rows_set_aside, set_aside


def check_base_prices(product_ids: Iterable[int], asked: Collection[int]) -> dict[int, Finding]:
    """Those of the months that have not expired, by row id. It stores nothing."""
    product_ids, day = set(product_ids), current_day() or date.min
    rows = BasePrice.objects.standing().filter(
        instrument__product__in=product_ids, instrument__last_trading_day__gte=day
    )
    if not (prices := list(rows.order_by("id"))):
        return {}
    market = Market.of_products(product_ids, day, day)
    checks, confirmed = PriceChecks(day, market=market), confirmed_rows(FigureKind.BASE_PRICE)
    newest = {price.instrument_id: price for price in prices}
    findings, earlier = {}, dict[int, int]()
    for price in prices:
        instrument, ticks = market.outrights[price.instrument_id], price.price_ticks
        set_before = (
            witness(Source.NEAREST_MONTH, other, earlier[other.pk], f"the base price of {other}")
            for other in market.other_months(instrument, day)
            if other.pk in earlier
        )
        reference: Witness | None = (
            market.previous(instrument, day)
            or market.nearest_month(instrument, day)
            or next(set_before, None)
        )
        # Once it has settled, its base price is of no more use, and the market may go anywhere.
        is_spent = reference is not None and reference.source is Source.PREVIOUS
        if is_spent and price.pk not in asked:
            continue
        witnesses = checks.of_the_day(Claim(instrument, ticks)) + ([reference] if reference else [])
        finding = findings[price.pk] = Finding(
            FigureKind.BASE_PRICE,
            instrument.name,
            None,
            instrument.product.price(ticks),
            judge_price(
                ticks, witnesses, band=market.band(instrument, day), is_option=instrument.is_option
            ),
            price.pk in confirmed,
            price.pk,
            instrument,
        )
        if price == newest[instrument.pk] and not finding.is_impossible:
            earlier[instrument.pk] = ticks
    return findings


def review_base_prices(
    product_ids: Collection[int], *, asked: Collection[int] = ()
) -> dict[int, Finding]:
    """Set the impossible aside, and put the rest back.

    It returns the findings of the rows `asked` about, and of those that it has set aside.
    """
    if not (findings := check_base_prices(product_ids, asked)):
        return {}
    were_aside = rows_set_aside(FigureKind.BASE_PRICE) & findings.keys()
    aside = {pk for pk, finding in findings.items() if finding.is_impossible}
    set_aside(FigureKind.BASE_PRICE, impossible=aside - were_aside, cleared=were_aside - aside)
    return {pk: findings[pk] for pk in findings.keys() & {*asked, *(aside - were_aside)}}
