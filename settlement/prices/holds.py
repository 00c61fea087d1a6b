"""Which doubted figures hold a run, and which prices they keep out of the record."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from approvals.controls import Control, is_on
from contracts.models import Instrument, Method, RbiRate, SettlementPrice, SpotRate
from contracts.witnesses.judgement import Finding
from contracts.witnesses.rates import check_rates

Input = Instrument | SpotRate | RbiRate | Finding


class Holds:
    """Told what each price was made from, it says what the witnesses make of all that."""

    def __init__(self) -> None:
        self.prices: Mapping[int, Finding] = {}
        self._inputs: dict[int, list[Input]] = defaultdict(list)
        self._rates: dict[SpotRate | RbiRate, Finding] = {}

    def uses(self, instrument: Instrument, *inputs: Input) -> None:
        self._inputs[instrument.pk] += inputs

    def follows(self, option: Instrument, future: Instrument) -> None:
        self.uses(option, future, *self._inputs[future.pk])

    def of_rate(self, rate: SpotRate | RbiRate) -> Finding:
        if rate not in self._rates:
            self._rates[rate] = check_rates([rate])[rate.pk]
        return self._rates[rate]

    def behind(self, instrument_id: int) -> list[Finding]:
        """Of its price, and of every figure that goes into that or converts it."""
        findings = [self.prices[instrument_id]] if instrument_id in self.prices else []
        for each in self._inputs[instrument_id]:
            if isinstance(each, Instrument):
                findings += [self.prices[each.pk]] if each.pk in self.prices else []
            else:
                findings.append(each if isinstance(each, Finding) else self.of_rate(each))
        return findings

    def rbi_rates_behind(self) -> dict[str, list[Finding]]:
        """For each doubted price that a formula made, by name, the RBI rates that it took."""
        return {
            price.subject: [self.of_rate(r) for r in self._inputs[pk] if isinstance(r, RbiRate)]
            for pk, price in self.prices.items()
            if price.is_doubted and price.row_id is None
        }

    def blank_if_impossible(self, row: SettlementPrice) -> None:
        """For a price that nobody needs tonight. Stored, it would set tomorrow's band."""
        impossible = [str(each) for each in self.behind(row.instrument_id) if each.is_impossible]
        if impossible and row.price_ticks is not None:
            row.price_ticks, row.method, row.trade_count = None, Method.NONE, 0
            row.underlying_ticks = row.volatility = row.rate = None
            row.price_basis = " ".join(impossible)

    def findings(self) -> list[Finding]:
        """Of every price and rate, the worst first."""
        found = [each for pk in list(self._inputs) for each in self.behind(pk)]
        found = _distinct([*self.prices.values(), *self._rates.values(), *found])
        return sorted(found, key=lambda each: (-each.verdict, each.kind, each.subject))


def holding(needed: Iterable[Finding]) -> list[Finding]:
    doubted = _distinct(each for each in needed if each.is_doubted)
    if all(each.is_impossible for each in doubted) or is_on(Control.HOLD_UNUSUAL):
        return doubted
    return [each for each in doubted if each.is_impossible]


def _distinct(findings: Iterable[Finding]) -> list[Finding]:
    # Thousands of series can rest on one figure.
    once = {id(each): each for each in findings}.values()
    return list({each.key: each for each in once}.values())
