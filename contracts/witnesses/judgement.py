"""Whether a figure agrees with its witnesses. Nothing here reads the database or the clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple, Self

from django.conf import settings

from contracts.models import FigureKind, Instrument
from core.money import trimmed


class Verdict(IntEnum):
    USUAL = 0
    UNUSUAL = 1
    IMPOSSIBLE = 2

    def __str__(self) -> str:
        return self.name.lower()


class Source(StrEnum):
    TRADE = "trade"
    QUOTE = "quote"
    PREVIOUS = "previous settlement"
    BASE = "base price"
    OTHER_MONTH = "other month's move"
    NEAREST_MONTH = "nearest month"
    RATE = "rate"


class Witness(NamedTuple):
    """`value` is what it says that the figure should be near: a price in ticks, or a rate."""

    source: Source
    value: Any
    words: str


@dataclass(frozen=True)
class Judgement:
    """`cause` is empty for a usual figure. The witnesses come nearest first."""

    verdict: Verdict = Verdict.USUAL
    witnesses: tuple[Witness, ...] = ()
    cause: str = ""

    def at_least(self, verdict: Verdict, cause: str) -> Self:
        return replace(self, verdict=verdict, cause=cause) if verdict > self.verdict else self


@dataclass(frozen=True)
class Finding:
    """One figure, and what its witnesses make of it.

    `subject` is an instrument's name or a currency. `row_id` is None for a computed price.
    """

    kind: FigureKind
    subject: str
    day: date | None
    value: Decimal
    judgement: Judgement
    is_confirmed: bool = False
    row_id: int | None = None
    instrument: Instrument | None = None

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict

    @property
    def witnesses(self) -> tuple[Witness, ...]:
        return self.judgement.witnesses

    @property
    def is_doubted(self) -> bool:
        return self.verdict is not Verdict.USUAL and not self.is_confirmed

    @property
    def is_impossible(self) -> bool:
        return self.verdict is Verdict.IMPOSSIBLE and not self.is_confirmed

    def __str__(self) -> str:
        figure = _NAMES[self.kind].format(self.subject)
        when = f" for {self.day}" if self.day else ""
        cause = f": {self.judgement.cause}" if self.judgement.cause else ""
        return f"The {figure}{when}, {self.value:,f}, is {self.verdict}{cause}."


_NAMES = {
    FigureKind.PRICE: "price of {}",
    FigureKind.QUOTE: "closing quote of {}",
    FigureKind.BASE_PRICE: "base price of {}",
    FigureKind.SPOT: "{} spot rate",
    FigureKind.RBI: "RBI {} rate",
    FigureKind.TRADE: "trade in {}",
}


# These three take whole numbers or NumPy columns of them alike. A band of zero is no band.
def is_beyond_band(ticks: Any, witness: Any, band: Any) -> Any:
    return (band > 0) & (abs(ticks - witness) > band * settings.NOVATE_UNUSUAL_PRICE_BANDS)


def is_out_of_reach(ticks: Any, witness: Any, band: Any) -> Any:
    gap = abs(ticks - witness)
    return (gap * 100 > abs(witness) * settings.NOVATE_IMPOSSIBLE_PRICE_PERCENT) & (
        gap > band * settings.NOVATE_IMPOSSIBLE_PRICE_BANDS
    )


def is_in_another_unit(ticks: Any, previous: Any) -> Any:
    ratio = settings.NOVATE_IMPOSSIBLE_PRICE_RATIO
    is_far = (ticks >= previous * ratio) | (ticks * ratio <= previous)
    return (ticks > 0) & (previous > 0) & is_far


def verdict_beside(ticks: int, witness: int, band: int) -> Verdict:
    if is_out_of_reach(ticks, witness, band):
        return Verdict.IMPOSSIBLE
    return Verdict.UNUSUAL if is_beyond_band(ticks, witness, band) else Verdict.USUAL


def judge_price(ticks: int, witnesses: Sequence[Witness], *, band: int) -> Judgement:
    """The kindest witness decides, except that none can excuse a price in another unit."""

    def verdict_of(witness: Witness) -> Verdict:
        return verdict_beside(ticks, witness.value, band)

    ranked = tuple(sorted(witnesses, key=lambda w: (verdict_of(w), abs(ticks - w.value))))
    for witness in ranked:
        if witness.source is Source.PREVIOUS and is_in_another_unit(ticks, witness.value):
            ratio = settings.NOVATE_IMPOSSIBLE_PRICE_RATIO
            size = f"at least {ratio} times" if ticks > witness.value else f"at most 1/{ratio} of"
            return Judgement(Verdict.IMPOSSIBLE, ranked, f"it is {size} {witness.words}")
    # Months differ by their carry, so another month's level cannot make a price merely unusual.
    heard = [w for w in ranked if w.source is not Source.NEAREST_MONTH] or [
        w for w in ranked if verdict_of(w) is Verdict.IMPOSSIBLE
    ]
    if not heard or (verdict := verdict_of(heard[0])) is Verdict.USUAL:
        return Judgement(Verdict.USUAL, ranked)
    nearest = heard[0]
    if verdict is Verdict.UNUSUAL:
        return Judgement(verdict, ranked, f"it is beyond the static band of {nearest.words}")
    return Judgement(verdict, ranked, f"it is {_away(ticks, nearest)}")


def judge_rate(rate: Decimal, witness: Witness | None) -> Judgement:
    if witness is None:
        return Judgement()
    gap = abs(rate - witness.value) * 100
    for verdict, percent in (
        (Verdict.IMPOSSIBLE, settings.NOVATE_IMPOSSIBLE_RATE_PERCENT),
        (Verdict.UNUSUAL, settings.NOVATE_UNUSUAL_RATE_PERCENT),
    ):
        if gap > witness.value * percent:
            return Judgement(verdict, (witness,), f"it is {_away(rate, witness)}")
    return Judgement(Verdict.USUAL, (witness,))


def judge_date(judgement: Judgement, day: date, *, opened_through: date) -> Judgement:
    if day <= opened_through:
        return judgement
    return judgement.at_least(Verdict.UNUSUAL, "that day had not opened when it was given")


def _away(value: int | Decimal, witness: Witness) -> str:
    side = "above" if value > witness.value else "below"
    if witness.value <= 0:
        return f"far {side} {witness.words}"
    percent = round(Decimal(abs(value - witness.value)) * 100 / witness.value, 1)
    return f"{trimmed(percent):,f}% {side} {witness.words}"
