"""What fixing a day's prices comes to, and what it can lack."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum

from contracts.models import Instrument, SettlementPrice
from contracts.witnesses.judgement import Finding
from margin.parameters import Spot


class Need(StrEnum):
    PRICE = "price"
    SPOT = "spot"
    RBI = "rbi"
    VOLATILITY = "volatility"


@dataclass(frozen=True, order=True)
class Missing:
    """`subject` is an instrument's name for a price or a volatility, and a currency for a rate.

    With a `finding` the figure is there, but holds the run until it is replaced or confirmed.
    """

    need: Need
    subject: str
    day: date
    message: str = field(compare=False)
    finding: Finding | None = field(default=None, compare=False)

    @classmethod
    def held_by(cls, finding: Finding) -> "Missing":
        assert finding.day is not None
        message = f"{finding} Replace it, or confirm it with a reason."
        return cls(Need(finding.kind), finding.subject, finding.day, message, finding)


@dataclass
class Fixing:
    """The prices are not saved yet. `held` are the instruments with positions or movements.

    `spots` convert initial margin, by currency. `findings` say what the witnesses make of each
    price and rate. `suspects` are the RBI rates that went into each doubted price, by its name.
    """

    prices: list[SettlementPrice]
    held: set[int]
    missing: list[Missing]
    spots: dict[str, Spot]
    findings: list[Finding] = field(default_factory=list)
    suspects: dict[str, list[Finding]] = field(default_factory=dict)

    @property
    def holding(self) -> list[Finding]:
        return [each.finding for each in self.missing if each.finding]


class LackingError(Exception):
    def __init__(self, missing: Iterable[Missing]) -> None:
        self.missing = list(missing)


def lacks_price(instrument: Instrument, day: date, what: str, cause: str) -> LackingError:
    message = f"{instrument} has no {what} for {day}: {cause}."
    return LackingError([Missing(Need.PRICE, instrument.name, day, message)])
