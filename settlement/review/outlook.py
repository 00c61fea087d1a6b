"""What the open day's run would wait for now, and what it would take though it looks wrong."""

from dataclasses import dataclass
from datetime import date

from contracts.witnesses.judgement import Finding
from settlement.prices.fixing import Fixing, fixing_now
from settlement.review.pending import Note, confirmations_asked, impossible_trades, requests_holding


@dataclass(frozen=True)
class Outlook:
    fixing: Fixing
    requests: list[Note]
    confirmations: list[Note]
    trades: list[Note]

    @property
    def is_held(self) -> bool:
        return bool(self.fixing.missing or self.requests)

    @property
    def doubts(self) -> list[Finding]:
        """Figures that disagree with their witnesses, and yet do not hold the run."""
        holding = self.fixing.holding
        doubted = (each for each in self.fixing.findings if each.is_doubted and each not in holding)
        return sorted(doubted, key=lambda each: -each.verdict)


def outlook_on(day: date) -> Outlook:
    return Outlook(
        fixing_now(day), requests_holding(day), confirmations_asked(day), impossible_trades(day)
    )
