"""Initial margin for any number of accounts at once, exact to the cent.

    parameters = Parameters.current(now)        # a few queries: keep it while nothing changes
    held = current_holdings([account.pk])       # margin.holdings, or columns of your own
    margins = initial_margin(parameters, *held)
    margins.accounts, margins.total_usd_cents   # two columns, in the order of account ids
    margins.usd_cents_of(account.pk)
    parts_of(margins, account.pk)               # margin.parts: what each product's figure is

Options are margined with their future, as one product, from `parameters.options`.

What the nightly run stored is in `AccountMargin`, `ProductMargin` and `MemberMargin`. To act on it
inside the run, see `margin.hooks.AFTER_MARGIN`.
"""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np

from core.integers import nearest_ratio, numbered, weighted_sum
from core.refusals import Refusal
from margin.options.arrays import DELTA_PARTS
from margin.options.sums import Held, OptionSums, option_sums
from margin.parameters import Charges, Credit, Parameters


@dataclass(frozen=True)
class Margins:
    """Each grid has a row for each of `parameters.products`, and a column for each account.

    The grids count futures only.
    """

    parameters: Parameters
    accounts: np.ndarray
    net_lots: np.ndarray
    gross_lots: np.ndarray
    awaiting_lots: np.ndarray
    # By credit, the whole offsets that earn it. Each takes `Credit.lots_of` either product.
    offset_lots: dict[Credit, np.ndarray]
    # By row, for the products that somebody holds: in `1 / denominator(row)` of a cent.
    exact: dict[int, np.ndarray]
    # By row, for the products on which somebody holds options.
    options: dict[int, OptionSums] = field(default_factory=dict)

    @cached_property
    def is_held(self) -> np.ndarray:
        """A grid. Options count, and so do lots that await delivery."""
        is_held = (self.gross_lots + self.awaiting_lots) > 0
        for row, sums in self.options.items():
            is_held[row, sums.columns] = True
        return is_held

    @cached_property
    def usd_cents(self) -> dict[int, np.ndarray]:
        """By row. Each account's figure in a product is rounded once, a tie away from zero."""
        rates = {row: self._usd_rate(row) for row in self.exact}
        return {row: self._cents(row, rate) for row, rate in rates.items() if rate is not None}

    @cached_property
    def total_usd_cents(self) -> np.ndarray:
        return weighted_sum(len(self.accounts), [(1, each) for each in self.usd_cents.values()])

    @property
    def lacking_rates(self) -> list[str]:
        """Currencies that are held and have no spot rate. The USD figures leave them out."""
        rows = [row for row in self.exact if self._usd_rate(row) is None]
        return sorted({self.parameters.products[row].product.currency for row in rows})

    def cents(self, row: int) -> np.ndarray:
        """In the trading currency."""
        return self._cents(row, Fraction(1))

    def denominator(self, row: int) -> int:
        finer = DELTA_PARTS if row in self.options else 1
        return self.parameters.charges[row].denominator * finer

    def column_of(self, account_id: int) -> int | None:
        column = int(np.searchsorted(self.accounts, account_id))
        is_here = column < len(self.accounts) and self.accounts[column] == account_id
        return column if is_here else None

    def usd_cents_of(self, account_id: int) -> int:
        column = self.column_of(account_id)
        return 0 if column is None else int(self.total_usd_cents[column])

    def _usd_rate(self, row: int) -> Fraction | None:
        rate = self.parameters.usd_rate(self.parameters.products[row].product.currency)
        return None if rate is None else Fraction(rate)

    def _cents(self, row: int, rate: Fraction) -> np.ndarray:
        factor = rate / self.denominator(row)
        if factor == 1:
            return self.exact[row]
        scaled = weighted_sum(len(self.accounts), [(factor.numerator, self.exact[row])])
        return nearest_ratio(scaled, factor.denominator, ties_to_even=False)


def initial_margin(
    parameters: Parameters,
    accounts: np.ndarray,
    instruments: np.ndarray,
    lots: np.ndarray,
    awaiting: np.ndarray | None = None,
    *,
    needs_rates: bool = True,
) -> Margins:
    """The margin of each account in these int64 columns. Nothing nets between accounts.

    `lots` are open and `awaiting` await delivery, both signed. Rows come in any order and may be
    zero, but an account's lots in one instrument must all be on one row.

    A currency with no spot rate is refused, unless `needs_rates` is off: see `lacking_rates`.
    """
    ids, columns = numbered(accounts)
    # Options fall in an extra last row, so a book without any pays nothing to find that out.
    shape = len(parameters.products) + 1, len(ids)
    cells = parameters.rows_apart(instruments)
    cells *= len(ids)
    cells += columns
    net, gross = _summed(shape, cells, lots), _summed(shape, cells, abs(lots))
    due = np.zeros(shape, np.int64)
    if awaiting is not None and len(rows := np.flatnonzero(awaiting != 0)):
        due = _summed(shape, cells[rows], abs(awaiting[rows]))
    options = {}
    if gross[-1].any():
        options = _option_sums(parameters, cells, Held(columns, instruments, lots), len(ids))
    net, gross, due = net[:-1], gross[:-1], due[:-1]
    offsets = _offset_lots(parameters, _at_delta(net, options))

    exact = {}
    is_due = due.max(axis=1, initial=0) > 0
    for row in sorted({*np.flatnonzero(gross.any(axis=1) | is_due).tolist(), *options}):
        charge = parameters.charges[row]
        # The lots in calendar spreads are the gross less the net.
        terms = [
            (charge.net - charge.spread, abs(net[row])),
            (charge.spread + charge.extra, gross[row]),
            (charge.delivery if is_due[row] else 0, due[row]),
            *((-off, offsets[credit]) for credit, off in charge.credits.items()),
        ]
        exact[row] = weighted_sum(len(ids), terms)
        if sums := options.get(row):
            others = weighted_sum(len(ids), [(DELTA_PARTS, exact[row])])
            own = _with_options(charge, sums, due[row], offsets)
            exact[row] = others.astype(np.result_type(others, own), copy=False)
            exact[row][sums.columns] = own
    margins = Margins(parameters, ids, net, gross, due, offsets, exact, options)
    if needs_rates and (lacking := margins.lacking_rates):
        message = f"There is no {' or '.join(lacking)} spot rate to convert margin to USD."
        raise Refusal("spot_missing", message)
    return margins


def _option_sums(
    parameters: Parameters, cells: np.ndarray, held: Held, width: int
) -> dict[int, OptionSums]:
    def rows_in(row: int, among: np.ndarray) -> Held:
        chosen = np.flatnonzero(among & (cells < (row + 1) * width) & (cells >= row * width))
        return Held(*(column.take(chosen) for column in held))

    is_open = held.lots != 0
    options = rows_in(len(parameters.products), is_open)
    rows, sums = parameters.rows_of(options.instruments), {}
    for row in numbered(rows)[0].tolist():
        its = Held(*(column[rows == row] for column in options))
        rate = parameters.products[row].scan_per_lot * 100
        sums[row] = option_sums(parameters.options, rate, its, rows_in(row, is_open))
    return sums


def _at_delta(net: np.ndarray, options: dict[int, OptionSums]) -> np.ndarray:
    if options:
        net = net.copy()
    for row, sums in options.items():
        net[row, sums.columns] = sums.whole_delta
    return net


def _with_options(
    charge: Charges, sums: OptionSums, due: np.ndarray, offsets: dict[Credit, np.ndarray]
) -> np.ndarray:
    """For the holders, in `1 / (Charges.denominator * DELTA_PARTS)` of a cent."""
    size, cent = len(sums.columns), charge.denominator * DELTA_PARTS
    risk = [
        (cent, sums.scan_risk),
        (2 * charge.spread, np.minimum(sums.long_delta, sums.short_delta)),
        (charge.extra, sums.long_delta + sums.short_delta),
        *((-off * DELTA_PARTS, offsets[c][sums.columns]) for c, off in charge.credits.items()),
    ]
    minimum = [(charge.short_option * DELTA_PARTS, sums.short_lots)]
    larger = np.maximum(weighted_sum(size, risk), weighted_sum(size, minimum))
    less_value = weighted_sum(size, [(1, larger), (-cent, sums.value)])
    apart = [
        (max(charge.net, charge.short_option) * DELTA_PARTS, sums.unpriced_lots),
        (cent, sums.unpriced_value),
        (charge.delivery * DELTA_PARTS, due[sums.columns]),
    ]
    return weighted_sum(size, [(1, np.maximum(less_value, 0)), *apart])


def _summed(shape: tuple[int, int], cells: np.ndarray, lots: np.ndarray) -> np.ndarray:
    sums = np.zeros(shape[0] * shape[1], np.int64)
    np.add.at(sums, cells, lots)
    return sums.reshape(shape)


def _offset_lots(parameters: Parameters, net: np.ndarray) -> dict[Credit, np.ndarray]:
    left: dict[str, np.ndarray] = {}
    offsets = {}
    for credit in parameters.credits:
        pair = credit.first, credit.second
        first, second = (left.get(each, net[parameters.row_of_symbol[each]]) for each in pair)
        offset = np.minimum(abs(first) // credit.first_lots, abs(second) // credit.second_lots)
        offset *= (first < 0) != (second < 0)
        for symbol, lots in zip(pair, (first, second), strict=True):
            left[symbol] = lots - np.sign(lots) * offset * credit.lots_of(symbol)
        offsets[credit] = offset
    return offsets
