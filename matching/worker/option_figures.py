"""What the margin check needs for options: risk arrays, and the premium that was just paid."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import ceil, lcm

import numpy as np
from django.db import connection

from clearing.ids import LAST_MOVEMENT
from margin.parameters import Parameters, ProductParameters
from margin.scenarios import SCENARIOS
from matching.engine import Engine
from matching.engine.commands import SetScanRates
from matching.engine.words import WHOLE_DELTA

# Arrays are worked out again once a future has moved by this share of its price scan range.
STALE_AFTER_MOVE = Fraction(1, 20)


class OptionFigures:
    """As of one reading of the book, when the engine's futures stood as they do now."""

    def __init__(self, parameters: Parameters, engine: Engine) -> None:
        self._parameters, self._risk = parameters, parameters.options
        self._rows = parameters.rows_of(self._risk.series.ids).tolist()
        # Every month counts, as the mark of one that has not traded moves with the others.
        ids = np.array([pk for pk in map(int, engine.instruments()) if parameters.knows(pk)], int)
        self._ranges: dict[str, tuple[int | None, Fraction]] = {}
        for row in set(self._rows):
            its = parameters.products[row]
            most = STALE_AFTER_MOVE * Fraction(its.rate) / Fraction(its.product.tick_value)
            for name in map(str, ids[parameters.rows_apart(ids) == row].tolist()):
                self._ranges[name] = engine.summary(name).last_ticks, most

    def is_stale(self, engine: Engine) -> bool:
        for name, (then, most) in self._ranges.items():
            now = engine.summary(name).last_ticks
            if now != then and (now is None or then is None or abs(now - then) > most):
                return True
        return False

    def scan_rates(self, time_us: int) -> Iterator[SetScanRates]:
        for row in sorted(set(self._rows)):
            its = self._parameters.products[row]
            yield _scan_rates(
                its, Fraction(self._parameters.usd_rate(its.product.currency) or 1), time_us
            )

    def arrays_lacking(self, engine: Engine, names: Iterable[str]) -> dict[str, list[int]]:
        """Of those among these instruments that are series, where the engine has another."""
        known = {name: engine.risk_array(name) for name in sorted(names)}
        return {
            name: array
            for name, told in known.items()
            if told is not None and (array := self._array(int(name))) not in ([], told)
        }

    def _array(self, series_id: int) -> list[int]:
        risk = self._risk
        if (place := risk.place_of(series_id)) is None:
            return []
        its, value = self._parameters.products[self._rows[place]], int(risk.values[place])
        if not risk.is_priced[place]:
            return [0, ceil(its.unpriced_per_lot * 100) + value, 0]
        minimum = ceil(its.minimum_per_lot * 100)
        return [value, minimum, int(risk.deltas[place]), *risk.losses[:, place].tolist()]


class UnseenPremium:
    """The engine charges premium as it is paid, and live risk counts it a moment later."""

    def __init__(self) -> None:
        # What had been paid by each allowance, with the last movement at the time. Oldest first.
        self._paid: deque[tuple[int, Mapping[str, int]]] = deque([(0, {})])

    def after(self, movement_id: int, engine: Engine) -> dict[str, int]:
        """By allowance. Ask before the batch trades, while all that was paid is stored."""
        paid = {n: each.paid_cents for n, each in engine.allowances().items() if each.paid_cents}
        if paid != self._paid[-1][1]:
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT {LAST_MOVEMENT}")
                self._paid.append((cursor.fetchone()[0], paid))
        while len(self._paid) > 1 and self._paid[1][0] <= movement_id:
            self._paid.popleft()
        return {name: cents - self._paid[0][1].get(name, 0) for name, cents in paid.items()}


def _scan_rates(its: ProductParameters, usd_rate: Fraction, time_us: int) -> SetScanRates:
    losses = [Fraction(its.rate) * scenario.loss for scenario in SCENARIOS]
    others = [
        Fraction(1, 100),
        Fraction(its.product.tick_value),
        its.charge_per_spread / WHOLE_DELTA,
        Fraction(its.extra_margin) / WHOLE_DELTA,
    ]
    cents = [each * 100 * usd_rate for each in (*others, *losses)]
    unit = lcm(*(each.denominator for each in cents))
    per_cent, per_tick, spread, extra, *whole = (int(each * unit) for each in cents)
    return SetScanRates(time_us, its.product.symbol, whole, per_cent, per_tick, spread, extra, unit)
