"""The words in which staff are told of a doubted figure."""

from collections.abc import Iterable

from contracts.models import FigureKind
from contracts.witnesses.judgement import Finding

MOST_WARNINGS = 20

_RATE = (
    "It counts for nothing, and a run that needs it will wait. Replace, withdraw or confirm it. "
    "If the rate before it is the wrong one, withdraw that, or correct it if its day is settled."
)
_WHAT_FOLLOWS = {
    FigureKind.PRICE: "A run that needs it will wait until it is replaced, withdrawn or confirmed.",
    FigureKind.QUOTE: "A run that needs a price from it will wait.",
    FigureKind.BASE_PRICE: "It sets no band until it is confirmed.",
    FigureKind.SPOT: _RATE,
    FigureKind.RBI: _RATE,
    FigureKind.VOLATILITY: "It prices nothing, and a run that needs it will wait.",
    FigureKind.TRADE: "It is booked, but sets no mark.",
}


def warnings_of(findings: Iterable[tuple[Finding, int | None]], *, unlisted: int = 0) -> list[str]:
    """Each comes with its line, if it has one. The impossible go first, and a long list is cut."""
    doubted = [(finding, line) for finding, line in findings if finding.is_doubted]
    doubted.sort(key=lambda pair: (-pair[0].verdict, pair[1] or 0))
    warnings = [
        f"Warning{f' on line {line}' if line else ''}: {finding}"
        + (f" {_WHAT_FOLLOWS[finding.kind]}" if finding.is_impossible else "")
        for finding, line in doubted[:MOST_WARNINGS]
    ]
    if more := len(doubted[MOST_WARNINGS:]) + unlisted:
        warnings.append(f"Warning: {more:,} more figure(s) disagree with their witnesses.")
    return warnings
