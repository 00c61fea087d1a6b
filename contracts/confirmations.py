"""Accepting, with a reason, a figure that its witnesses doubt."""

from collections import defaultdict
from collections.abc import Iterable

from contracts.hooks import AFTER_REFERENCE_PRICES_CHANGE
from contracts.models import Confirmation, FigureKind
from contracts.withdrawals import FIGURES, checked_reason
from contracts.witnesses.judgement import Finding, Verdict
from contracts.witnesses.records import rows_set_aside
from contracts.witnesses.rows import check_rows, review_rows
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal


def confirm(findings: Iterable[Finding], *, reason: str, stamp: Stamp) -> list[Finding]:
    """Confirm these very figures, and return those that had not been. A different one is not."""
    reason = checked_reason(reason)
    stamped = {"reason": reason, "entered_at": stamp.at, "entered_by": stamp.actor}
    confirmed, row_ids = [], defaultdict(list)
    with changing_book():
        for finding in findings:
            if not Confirmation.objects.get_or_create(**_key(finding), defaults=stamped)[1]:
                continue
            confirmed.append(finding)
            row_ids[finding.kind].append(finding.row_id)
            after = {"day": finding.day, "figure": finding.value, "reason": reason}
            audit_log.record(
                stamp,
                f"{finding.kind.label.lower()} confirmed",
                finding.subject,
                before={"check": str(finding)},
                after=after,
            )
        for kind, ids in row_ids.items():
            review_rows(FIGURES[kind].objects.filter(pk__in=ids))
        if FigureKind.PRICE in row_ids:
            for follow in AFTER_REFERENCE_PRICES_CHANGE:
                follow()
    return confirmed


def confirm_row(*, kind: str, row_id: int, reason: str, stamp: Stamp) -> list[Finding]:
    """Confirm an entered price, a quote, a base price or a rate. Harmless if it has been."""
    with changing_book():
        rows = list(FIGURES[kind].objects.standing().filter(pk=row_id))
        if (finding := check_rows(rows).get(row_id)) is None:
            message = "This figure has been withdrawn or replaced, or its contract has expired."
            raise Refusal("figure_gone", message)
        if finding.verdict is Verdict.USUAL and row_id not in rows_set_aside(finding.kind):
            raise Refusal("nothing_to_confirm", f"{finding} It needs no confirming.")
        return confirm([finding], reason=reason, stamp=stamp)


def _key(finding: Finding) -> dict[str, object]:
    if finding.kind is not FigureKind.PRICE:
        return {"kind": finding.kind, "figure_id": finding.row_id}
    assert finding.instrument is not None
    price = {"kind": finding.kind, "day": finding.day, "instrument": finding.instrument}
    if finding.row_id is not None:
        return price | {"figure_id": finding.row_id}
    return price | {"price_ticks": finding.instrument.product.ticks(finding.value, is_final=True)}
