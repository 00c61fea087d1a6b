"""A trade's witnesses are the trades around it and the previous settlement. All in columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from contracts.witnesses.judgement import (
    Verdict,
    Witness,
    has_passed_zero,
    is_beyond_band,
    is_in_another_unit,
    is_only_a_rough_guide,
    is_out_of_reach,
)

_UNHEARD = np.int8(Verdict.IMPOSSIBLE + 1)


@dataclass(frozen=True)
class Tape:
    """Each trade's verdict, and the places of the trades that it was compared with, or -1."""

    verdicts: np.ndarray
    before: np.ndarray
    after: np.ndarray


def all_agree(ticks: np.ndarray, reference: Witness | None, *, band: int) -> bool:
    """Whether the reference bears out every trade, so that their order does not matter."""
    if reference is None or is_only_a_rough_guide(reference):
        return False
    ends = np.array([ticks.min(), ticks.max()], np.int64)
    # Between two ends that are positive, nothing can be in another unit if they are not.
    is_plain = ends[0] > 0 and not is_in_another_unit(ends, reference.value).any()
    return bool(is_plain and not _verdicts(ends, reference.value, band).any())


def judge_tape(
    ticks: np.ndarray,
    reference: Witness | None,
    *,
    band: int,
    confirmed: Sequence[int] = (),
    is_option: bool = False,
) -> Tape:
    """`ticks` are one instrument's prices, in order of time. `confirmed` are prices that staff
    have accepted, which clear the trades near them.

    A trade bears witness only once the reference or a trade next to it has borne it out.
    An option's reference may have a value for each trade.
    """
    ticks, count = ticks.astype(np.int64), len(ticks)
    by_reference, wrong_unit = np.full(count, _UNHEARD), np.zeros(count, bool)
    if reference is not None:
        by_reference = _verdicts(ticks, reference.value, band)
        wrong_unit = is_in_another_unit(ticks, reference.value)
        if is_option:
            wrong_unit &= is_out_of_reach(ticks, reference.value, band)
    is_sound = by_reference < Verdict.IMPOSSIBLE
    if reference is not None and is_only_a_rough_guide(reference):
        by_reference[is_sound] = _UNHEARD
    for price in confirmed:
        is_near = _verdicts(ticks, price, band) == Verdict.USUAL
        is_near &= ~is_in_another_unit(ticks, price)
        by_reference[is_near], is_sound[is_near], wrong_unit[is_near] = Verdict.USUAL, True, False

    places = np.flatnonzero(~wrong_unit)
    earlier, later = places[:-1], places[1:]
    is_sound[earlier] |= ~_is_impossible(ticks[earlier], ticks[later], band)
    is_sound[later] |= ~_is_impossible(ticks[later], ticks[earlier], band)
    is_sound &= ~wrong_unit
    if reference is None and not is_sound.any():
        # Nothing tells the right from the wrong, so the first of the middling ones is believed.
        is_sound[np.abs(ticks - np.median(ticks)).argmin()] = True

    before, after = _nearest(is_sound)
    if is_option:
        before[wrong_unit] = after[wrong_unit] = -1
    verdicts = by_reference
    for neighbour in (before, after):
        heard = np.where(neighbour < 0, _UNHEARD, _verdicts(ticks, ticks[neighbour], band))
        verdicts = np.minimum(verdicts, heard)
    verdicts[verdicts == _UNHEARD] = Verdict.USUAL
    verdicts[wrong_unit] = Verdict.IMPOSSIBLE
    return Tape(verdicts, before, after)


def _verdicts(ticks: np.ndarray, witness: np.ndarray | int, band: int) -> np.ndarray:
    verdicts = is_beyond_band(ticks, witness, band).astype(np.int8)
    verdicts[_is_impossible(ticks, witness, band)] = Verdict.IMPOSSIBLE
    return verdicts


def _is_impossible(ticks: np.ndarray, witness: np.ndarray | int, band: int) -> np.ndarray:
    return is_out_of_reach(ticks, witness, band) & ~has_passed_zero(ticks, witness, band)


def _nearest(is_sound: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each place, the last sound one before it and the first after it."""
    sound = np.concatenate([[-1], np.flatnonzero(is_sound), [-1]])
    so_far = np.cumsum(is_sound)
    return sound[so_far - is_sound], sound[so_far + 1]
