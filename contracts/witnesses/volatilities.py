"""A volatility's witness is the one that its series, its month or the nearest last settled with."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db.models import F
from django.db.models.functions import Abs

from contracts.models import FigureKind, Instrument, Volatility
from contracts.options.volatilities import last_settled, last_settled_day
from contracts.prices_in_force import priced
from contracts.witnesses.judgement import Finding, Source, Witness, judge_date, judge_volatility
from contracts.witnesses.records import OpenedDays, confirmed_rows, set_aside
from core.money import trimmed


def check_volatilities(rows: Sequence[Volatility]) -> dict[int, Finding]:
    """By row id. It stores nothing."""
    if not rows:
        return {}
    instruments = Instrument.objects.prefetch_related("product").in_bulk(
        {row.instrument_id for row in rows}
    )
    confirmed, opened, findings = confirmed_rows(FigureKind.VOLATILITY), OpenedDays(), {}
    for day in {row.day for row in rows}:
        of_the_day = [row for row in rows if row.day == day]
        before = witnesses_of(day, [instruments[row.instrument_id] for row in of_the_day])
        for row in of_the_day:
            instrument = instruments[row.instrument_id]
            judgement = judge_date(
                judge_volatility(row.volatility, before.get(instrument.pk)),
                day,
                opened_through=opened.through(row.entered_at, asked=day),
            )
            findings[row.pk] = Finding(
                FigureKind.VOLATILITY,
                instrument.name,
                day,
                trimmed(row.volatility),
                judgement,
                row.pk in confirmed,
                row.pk,
                instrument,
            )
    return findings


def review_volatilities(rows: Sequence[Volatility]) -> dict[int, Finding]:
    """Set the impossible aside, and put the rest back."""
    findings = check_volatilities(rows)
    aside = {pk for pk, finding in findings.items() if finding.is_impossible}
    set_aside(FigureKind.VOLATILITY, impossible=aside, cleared=findings.keys() - aside)
    return findings


def review_later_volatilities(settled_day: date) -> None:
    """Those that were entered ahead have a new witness once the day before has settled."""
    review_volatilities(list(Volatility.objects.standing().filter(day__gt=settled_day)))


def witnesses_of(day: date, instruments: list[Instrument]) -> dict[int, Witness]:
    """By id. A month that had no volatility, as when it is new, takes the nearest month's."""
    found = {
        pk: Witness(Source.PREVIOUS, last, f"the last settlement's ({trimmed(last):f})")
        for pk, last in last_volatilities(day, instruments).items()
    }
    if not (lacking := [each for each in instruments if each.pk not in found]):
        return found
    months = list(
        Instrument.objects.filter(series__isnull=False, last_trading_day__gte=day).distinct()
    )
    settled = last_volatilities(day, months)
    for each in lacking:
        product_id = each.product.underlying_id or each.product_id
        others = [m for m in months if m.product_id == product_id and m.pk in settled]
        if others:
            other = min(others, key=lambda m: abs(m.last_trading_day - each.last_trading_day))
            words = f"that of {other} at the last settlement ({trimmed(settled[other.pk]):f})"
            found[each.pk] = Witness(Source.NEAREST_MONTH, settled[other.pk], words)
    return found


def last_volatilities(day: date, instruments: list[Instrument]) -> dict[int, Decimal]:
    """A month's is that of its strike nearest to the money."""
    series = last_settled(day, [each for each in instruments if each.is_option])
    months = (
        priced()
        .filter(day=last_settled_day(day) or date.min, volatility__isnull=False)
        .filter(instrument__underlying__in=[each for each in instruments if not each.is_option])
        .order_by(
            "instrument__underlying_id", Abs(F("instrument__strike_ticks") - F("underlying_ticks"))
        )
        .distinct("instrument__underlying_id")
    )
    own = {pk: each.volatility for pk, each in series.items()}
    return own | dict(months.values_list("instrument__underlying_id", "volatility"))
