"""Initial margin for any number of accounts at once, exact to the cent.

    parameters = Parameters.current(now)        # a few queries: keep it while nothing changes
    held = current_holdings([account.pk])       # margin.holdings, or columns of your own
    margins = initial_margin(parameters, *held)
    margins.accounts, margins.total_usd_cents   # two columns, in the order of account ids
    margins.usd_cents_of(account.pk)
    parts_of(margins, account.pk)               # margin.parts: what each product's figure is

What the nightly run stored is in `AccountMargin`, `ProductMargin` and `MemberMargin`. To act on it
inside the run, see `margin.hooks.AFTER_MARGIN`.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from core.integers import nearest_ratio, weighted_sum
from core.refusals import Refusal
from margin.parameters import Credit, Parameters


@dataclass(frozen=True)
class Margins:
    """Each grid has a row for each of `parameters.products`, and a column for each account."""

    parameters: Parameters
    accounts: np.ndarray
    net_lots: np.ndarray
    gross_lots: np.ndarray
    awaiting_lots: np.ndarray
    # By credit, the whole offsets that earn it. Each takes `Credit.lots_of` either product.
    offset_lots: dict[Credit, np.ndarray]
    # By row, for the products that somebody holds: in `1 / Charges.denominator` of a cent.
    exact: dict[int, np.ndarray]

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
        factor = rate / self.parameters.charges[row].denominator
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
    ids, columns = _numbered(accounts)
    shape = len(parameters.products), len(ids)
    cells = parameters.rows_of(instruments)
    cells *= len(ids)
    cells += columns
    net, gross = _summed(shape, cells, lots), _summed(shape, cells, abs(lots))
    due = np.zeros(shape, np.int64)
    if awaiting is not None and len(rows := np.flatnonzero(awaiting != 0)):
        due = _summed(shape, cells[rows], abs(awaiting[rows]))
    offsets = _offset_lots(parameters, net)

    exact = {}
    is_due = due.max(axis=1, initial=0) > 0
    for row in np.flatnonzero(gross.any(axis=1) | is_due).tolist():
        charge = parameters.charges[row]
        # The lots in calendar spreads are the gross less the net.
        terms = [
            (charge.net - charge.spread, abs(net[row])),
            (charge.spread + charge.extra, gross[row]),
            (charge.delivery if is_due[row] else 0, due[row]),
            *((-off, offsets[credit]) for credit, off in charge.credits.items()),
        ]
        exact[row] = weighted_sum(len(ids), terms)
    margins = Margins(parameters, ids, net, gross, due, offsets, exact)
    if needs_rates and (lacking := margins.lacking_rates):
        message = f"There is no {' or '.join(lacking)} spot rate to convert margin to USD."
        raise Refusal("spot_missing", message)
    return margins


def _numbered(accounts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct ids in order, and each row's place among them."""
    size = int(accounts.max(initial=0)) + 1
    if size > 16 * len(accounts):
        return np.unique(accounts, return_inverse=True)
    # Marking a table is many times as fast as sorting.
    is_present = np.zeros(size, bool)
    is_present[accounts] = True
    return np.flatnonzero(is_present), (is_present.cumsum() - 1).take(accounts)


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
