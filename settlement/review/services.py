"""What staff do about the figures that a run waits for."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from contracts.days import check_unsettled, settled_through
from contracts.market_data import RBI_CURRENCIES, MarketDataEntry, entering_market_data
from contracts.witnesses.judgement import Finding
from core.audit_log import Stamp
from core.loading import Effect, Outcome
from core.refusals import BadLines, Refusal
from settlement.prices.confirming import confirm_day
from settlement.prices.needs import Need
from settlement.review.keeping import kept_review


@dataclass(frozen=True)
class Figure:
    """`subject` is an instrument for a price or a volatility, and a currency for a rate."""

    need: str
    subject: str
    day: date
    value: Decimal


@dataclass(frozen=True)
class Accepted:
    """`notes` are for the second person."""

    findings: list[Finding]
    notes: list[str]


def enter_figures(*, day: date, figures: Sequence[Figure], reason: str, stamp: Stamp) -> Outcome:
    """All of them or none, for the run of `day`. The witnesses' warnings are the notes."""
    if not figures:
        raise Refusal("no_figures", "Fill in at least one price or rate.")
    if not reason.strip() and any(each.need == Need.PRICE for each in figures):
        raise Refusal("reason_needed", "An entered price needs a reason.", field="reason")
    outcome, faults = Outcome(), {}
    first_lines: dict[tuple[str, str, date], int] = {}
    with entering_market_data(stamp) as entry:
        check_unsettled(day, settled_through(), field="day")
        for index, figure in enumerate(figures):
            try:
                first = first_lines.setdefault((figure.need, figure.subject, figure.day), index)
                if first != index:
                    raise Refusal("figure_repeated", f"line {first + 1} gives the same figure")
                outcome.counts[_enter(entry, figure, reason, day)] += 1
            except Refusal as refusal:
                faults[index] = refusal
        if faults:
            raise BadLines(faults)
    outcome.notes += entry.warnings
    return outcome


def confirm_figures(*, day: date, figures: Sequence[str], reason: str, stamp: Stamp) -> Accepted:
    """`figures` are the keys of those that were shown. Any other that holds the run stops it."""
    findings = confirm_day(day=day, reason=reason, stamp=stamp, seen=figures)
    if not findings:
        raise Refusal("nothing_to_confirm", f"No figure holds the run of {day}.")
    notes = [str(each) for each in findings]
    review = kept_review(day)
    if review and review.summary and set(review.held_figures) == {each.key for each in findings}:
        notes.append(
            f"With these figures, the latest review has pay-ins of USD "
            f"{review.summary.pay_in_usd:,} and calls of USD {review.summary.calls_usd:,}."
        )
    return Accepted(findings, notes)


def _enter(entry: MarketDataEntry, figure: Figure, reason: str, run_day: date) -> Effect:
    day, subject, value = figure.day, figure.subject, figure.value
    if day > run_day:
        raise Refusal("later_day", f"the run of {run_day} needs no figure of {day}")
    if figure.need == Need.PRICE:
        return entry.price(day=day, name=subject, price=value, reason=reason)
    if figure.need == Need.VOLATILITY:
        return entry.volatility(day=day, name=subject, volatility=value)
    if figure.need == Need.SPOT:
        return entry.closing_spot(day=day, currency=subject, usd_rate=value)
    if subject not in RBI_CURRENCIES:
        raise Refusal("bad_currency", f"the RBI publishes only {', '.join(RBI_CURRENCIES)}")
    return entry.rbi_rate(day=day, currency=subject, inr_rate=value)
