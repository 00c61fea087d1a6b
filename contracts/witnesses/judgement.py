"""Whether a figure agrees with its witnesses. Nothing here reads the database or the clock."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import IntEnum, StrEnum
from math import ceil
from typing import Any, NamedTuple, Self

from django.conf import settings

from contracts.models import FigureKind, Instrument
from core.money import trimmed

_HIGHEST_USUAL_VOLATILITY = 100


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
    MODEL = "model"
    BOUND = "bound"


# The previous settlement, and what stands in for it.
_REFERENCES = (Source.PREVIOUS, Source.BASE, Source.NEAREST_MONTH)


class Witness(NamedTuple):
    """`value` is what it says that the figure should be near: a price in ticks, or a rate."""

    source: Source
    value: Any
    words: str


@dataclass(frozen=True)
class Judgement:
    """`cause` is empty for a usual figure. The witness that decided comes first."""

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
    def key(self) -> str:
        """Names this very figure."""
        return f"{self.kind} {self.subject} {self.day} {self.value:f}"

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
    FigureKind.TRADE: "trade {}",
    FigureKind.VOLATILITY: "volatility of {}",
}


# These take whole numbers or NumPy columns of them alike. A band of zero is no band.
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


def has_passed_zero(ticks: Any, witness: Any, band: Any) -> Any:
    """As crude did in April 2020. A sign that was only mistyped, or a blank as zero, has not."""
    was_near_zero = abs(witness) < band * settings.NOVATE_NEAR_ZERO_BANDS
    is_across = (ticks != 0) & (ticks * witness <= 0)
    return was_near_zero & is_across & (abs(ticks + witness) > band)


def is_only_a_rough_guide(witness: Witness) -> bool:
    """Neither another month's level nor the bounds of an option can make a price unusual."""
    return witness.source in (Source.NEAREST_MONTH, Source.BOUND)


def verdict_beside(ticks: int, witness: int, band: int, *, was_traded: bool = False) -> Verdict:
    """Through zero a percentage means nothing, so there a price that was traded is possible."""
    is_excused = was_traded and has_passed_zero(ticks, witness, band)
    if is_out_of_reach(ticks, witness, band) and not is_excused:
        return Verdict.IMPOSSIBLE
    return Verdict.UNUSUAL if is_beyond_band(ticks, witness, band) else Verdict.USUAL


def judge_price(
    ticks: int,
    witnesses: Sequence[Witness],
    *,
    band: int,
    was_traded: bool = False,
    is_option: bool = False,
) -> Judgement:
    """The kindest witness decides, except that none can excuse a future's price in another unit.

    An option's price can honestly grow or shrink many times over.
    """

    def verdict_of(witness: Witness) -> Verdict:
        verdict = verdict_beside(ticks, witness.value, band, was_traded=was_traded)
        is_excused = verdict is Verdict.UNUSUAL and is_only_a_rough_guide(witness)
        return Verdict.USUAL if is_excused else verdict

    # A rough guide excuses nothing that a better witness disputes.
    heard = [each for each in witnesses if not is_only_a_rough_guide(each)] or witnesses
    ranked = tuple(sorted(heard, key=lambda w: (verdict_of(w), abs(ticks - w.value))))
    for witness in () if is_option else witnesses:
        if witness.source in _REFERENCES and is_in_another_unit(ticks, witness.value):
            ranked = (witness, *(each for each in ranked if each != witness))
            return Judgement(Verdict.IMPOSSIBLE, ranked, f"it is {_many_times(ticks, witness)}")
    if not ranked or (verdict := verdict_of(ranked[0])) is Verdict.USUAL:
        return Judgement(Verdict.USUAL, ranked)
    nearest = ranked[0]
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


def judge_volatility(percent: Decimal, witness: Witness | None) -> Judgement:
    if witness is None:
        if not 1 <= percent <= _HIGHEST_USUAL_VOLATILITY:
            return Judgement(Verdict.UNUSUAL, (), "it is read as a percentage, so 6.5% is 6.5")
        return Judgement()
    if is_in_another_unit(percent, witness.value):
        return Judgement(Verdict.IMPOSSIBLE, (witness,), f"it is {_many_times(percent, witness)}")
    low, high = sorted((percent, witness.value))
    if (high - low) * 100 > low * settings.NOVATE_UNUSUAL_VOLATILITY_PERCENT:
        return Judgement(Verdict.UNUSUAL, (witness,), f"it is {_away(percent, witness)}")
    return Judgement(Verdict.USUAL, (witness,))


def judge_date(judgement: Judgement, day: date, *, opened_through: date) -> Judgement:
    if day <= opened_through:
        return judgement
    return judgement.at_least(Verdict.UNUSUAL, "that day had not opened when it was given")


def _many_times(value: int | Decimal, witness: Witness) -> str:
    ratio = settings.NOVATE_IMPOSSIBLE_PRICE_RATIO
    size = f"at least {ratio} times" if value > witness.value else f"at most 1/{ratio} of"
    return f"{size} {witness.words}"


def _away(value: int | Decimal, witness: Witness) -> str:
    side = "above" if value > witness.value else "below"
    if witness.value <= 0:
        return f"far {side} {witness.words}"
    percent = Decimal(ceil(abs(value - witness.value) * Decimal(1000) / witness.value)) / 10
    return f"{trimmed(percent):,f}% {side} {witness.words}"
