"""What the witnesses make of corrected figures. A correction has its reason, so they only warn."""

from collections.abc import Collection, Sequence
from datetime import date
from itertools import groupby

from contracts.confirmations import confirm
from contracts.models import EnteredPrice, RbiRate, SpotRate
from contracts.witnesses.judgement import Finding
from contracts.witnesses.prices import PriceChecks
from contracts.witnesses.rows import check_rows
from core.audit_log import Stamp
from settlement.corrections.models import PriceCorrection, Repair
from settlement.corrections.prices import no_price


def about_prices(corrections: Sequence[PriceCorrection]) -> list[str]:
    warnings = []
    in_order = sorted((c for c in corrections if not c.is_incidental), key=lambda c: c.price.day)
    for day, group in groupby(in_order, lambda each: each.price.day):
        its = list(group)
        checks = PriceChecks(day, [each.price.instrument for each in its])
        findings = (checks.of(each.price.instrument, each.new_ticks) for each in its)
        warnings += [_warning(each) for each in findings if each.is_doubted]
    return warnings


def check_fallback(correction: PriceCorrection, repair: Repair) -> None:
    """A withdrawal must not uncover a price that nobody has vouched for and no run would take."""
    price, ticks = correction.price, correction.new_ticks
    is_given_now = EnteredPrice.objects.in_force().filter(
        day=price.day, instrument=price.instrument_id, price_ticks=ticks, entered_at=repair.made_at
    )
    stood_before = price.corrections.filter(new_ticks=ticks, pk__lt=correction.pk)
    if ticks == price.price_ticks or is_given_now.exists() or stood_before.exists():
        return
    finding = PriceChecks(price.day, [price.instrument]).of(price.instrument, ticks)
    if finding.is_impossible:
        cause = f"what is left gives {finding.value:,f}, and {finding.judgement.cause}"
        raise no_price(price, cause)


def accept_rates(
    spots: Collection[tuple[date, str]],
    rbi: Collection[tuple[date, str]],
    repair: Repair,
    settled: Collection[date],
) -> list[str]:
    """Confirm the impossible among the rates that came with the repair, as no run will ask."""
    last_settled = max(settled, default=date.min)
    findings: list[Finding] = []
    for model, keys in ((SpotRate, spots), (RbiRate, rbi)):
        new = model.objects.standing().filter(entered_at=repair.made_at, entered_by=repair.made_by)
        rows = new.order_by("id") if keys else ()
        named = [r for r in rows if r.day <= last_settled and (r.day, r.currency) in keys]
        findings += check_rows(named).values()
    impossible = [each for each in findings if each.is_impossible]
    confirm(impossible, reason=repair.reason[:500], stamp=Stamp(repair.made_by, repair.made_at))
    return [_warning(each) for each in findings if each.is_doubted]


def _warning(finding: Finding) -> str:
    return f"Warning: {finding}"
