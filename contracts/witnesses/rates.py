"""A rate's witness is the last rate in force before it."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from contracts.days import settled_through
from contracts.models import RbiRate, SpotRate
from contracts.witnesses.judgement import Finding, Source, Verdict, Witness, judge_date, judge_rate
from contracts.witnesses.records import OpenedDays, confirmed_rows, rows_set_aside, set_aside
from core.clock import DUBAI
from core.money import trimmed

Rate = SpotRate | RbiRate
_TIME = {SpotRate: "as_of", RbiRate: "day"}
_PLACES_SHOWN = 4
# Their futures are quoted in units for one USD, which is the inverse of a spot rate here.
_SMALL = ("CNH", "KRW", "RUB", "ZAR")


def check_rates(rates: Sequence[Rate]) -> dict[int, Finding]:
    """What the stored rates make of a few of one kind, by id."""
    confirmed, opened = confirmed_rows(rates[0].KIND), OpenedDays()
    return {r.pk: _finding(r, _last_before(r), r.pk in confirmed, opened) for r in rates}


def review_rates(changed: Iterable[Rate], *, new: Collection[int] = ()) -> dict[int, Finding]:
    """Judge rates of one kind that came, went or were confirmed, and every rate after them.

    The impossible are set aside and the rest put back, so the order of arrival does not matter.
    A rate that a settled day may have used stays in force, unless its id is in `new`.
    """
    findings: dict[int, Finding] = {}
    for _, rates in groupby(sorted(changed, key=attrgetter("currency")), attrgetter("currency")):
        findings |= _review(list(rates), new)
    return findings


def _review(changed: list[Rate], new: Collection[int]) -> dict[int, Finding]:
    time, kind = _TIME[type(changed[0])], changed[0].KIND
    first = min(changed, key=attrgetter(time))
    since = {"currency": first.currency, f"{time}__gte": getattr(first, time)}
    rates: Iterable[Any] = type(first).objects.standing().filter(**since).order_by(time, "id")
    confirmed, were_aside = confirmed_rows(kind), rows_set_aside(kind)
    last_settled, opened = settled_through() or date.min, OpenedDays()
    findings, aside, last = {}, set(), _last_before(first)
    for _, of_one_time in groupby(rates, attrgetter(time)):
        witness = last  # A rate is no witness against its own correction.
        for rate in of_one_time:
            finding = findings[rate.pk] = _finding(rate, witness, rate.pk in confirmed, opened)
            may_go = rate.day > last_settled or rate.pk in new or rate.pk in were_aside
            if finding.is_impossible and may_go:
                aside.add(rate.pk)
            else:
                last = rate
    set_aside(kind, impossible=aside - were_aside, cleared=were_aside & findings.keys() - aside)
    news = {rate.pk for rate in changed} | (aside - were_aside)
    return {pk: finding for pk, finding in findings.items() if pk in news}


def _last_before(rate: Rate) -> Rate | None:
    time = _TIME[type(rate)]
    earlier = {"currency": rate.currency, f"{time}__lt": getattr(rate, time)}
    return type(rate).objects.in_force().filter(**earlier).order_by(time, "id").last()


def _finding(rate: Rate, last: Rate | None, is_confirmed: bool, opened: OpenedDays) -> Finding:
    judgement = judge_rate(rate.rate, _as_witness(last) if last else None)
    if isinstance(rate, SpotRate) and not last and rate.currency in _SMALL and rate.rate >= 1:
        cause = f"one {rate.currency} is worth less than a dollar, so it looks upside down"
        judgement = judgement.at_least(Verdict.IMPOSSIBLE, cause)
    through = opened.through(rate.entered_at, asked=rate.day)
    judgement = judge_date(judgement, rate.day, opened_through=through)
    value = trimmed(rate.rate, least_places=_PLACES_SHOWN)
    return Finding(rate.KIND, rate.currency, rate.day, value, judgement, is_confirmed, rate.pk)


def _as_witness(rate: Rate) -> Witness:
    when = str(rate.day)
    if isinstance(rate, SpotRate):
        when += f" {rate.as_of.astimezone(DUBAI):%H:%M}"
    value = trimmed(rate.rate, least_places=_PLACES_SHOWN)
    return Witness(Source.RATE, rate.rate, f"the last rate before it ({value:,f} of {when})")
