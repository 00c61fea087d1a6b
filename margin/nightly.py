"""Storing a day's initial margin, inside the nightly run's transaction."""

from collections.abc import Mapping
from datetime import date

import numpy as np
from django.db import connection

from core.bulk import EPOCH_DAYS, array_text, copy_columns, copy_rows
from core.integers import as_stored
from margin import hooks
from margin.holdings import awaiting_delivery
from margin.initial import Margins, initial_margin
from margin.models import AccountMargin, MarginRate, PoolPosition, PoolSeries, ProductMargin
from margin.options.sources import store_arrays
from margin.parameters import Parameters, Spot
from margin.pools import Pools

# The hook's released names.
AfterMargin = hooks.AfterMargin
AFTER_MARGIN = hooks.AFTER_MARGIN

_MEMBER_TOTALS = """
    WITH trader AS (
        SELECT member_id, category, sum(usd_cents) / 100 AS usd
        FROM margin_accountmargin JOIN accounts_account a ON a.id = account_id
        WHERE day = %(day)s GROUP BY member_id, category)
    INSERT INTO margin_membermargin (day, member_id, category, amount_usd)
    SELECT %(day)s, member_id, category, usd FROM trader
    UNION ALL
    SELECT %(day)s, cleared_by_id, category, sum(usd)
    FROM trader JOIN members_member m ON m.id = member_id GROUP BY cleared_by_id, category
"""


class DayMargin:
    """Give it the day's closing positions, whole accounts in rising order, and then `finish`."""

    def __init__(
        self, day: date, spots: Mapping[str, Spot], pools: Pools, *, needs_rates: bool
    ) -> None:
        self._day, self._pools, self._needs_rates = day, pools, needs_rates
        parameters = Parameters.on(day, spots)
        risk = store_arrays(parameters)
        self._parameters = parameters.with_options(lambda _: risk)
        self._product_ids = np.array([p.product.pk for p in self._parameters.products], np.int32)
        self._awaiting = list(awaiting_delivery(day))

    def add(self, accounts: np.ndarray, instruments: np.ndarray, lots: np.ndarray) -> None:
        self._pools.hold(accounts, instruments, lots)
        columns = [accounts, instruments, lots]
        if count := int(np.searchsorted(self._awaiting[0], accounts.max(), side="right")):
            pairs = zip([*columns, np.zeros_like(lots)], self._awaiting, strict=True)
            columns = [np.concatenate([held, due[:count]]) for held, due in pairs]
            self._awaiting = [column[count:] for column in self._awaiting]
        self._store(columns)

    def finish(self) -> None:
        self._store(self._awaiting)
        futures, options = self._pools.positions_apart(self._parameters.are_series)
        copy_rows(
            PoolPosition._meta.db_table,
            "day, clearing_member_id, category, instrument_id, lots",
            [(self._day, *row) for row in futures],
        )
        copy_rows(
            PoolSeries._meta.db_table,
            "day, clearing_member_id, category, instrument_ids, lots",
            [(self._day, *row[:2], *map(array_text, row[2:])) for row in options],
        )
        MarginRate.objects.bulk_create(
            MarginRate(day=self._day, currency=currency, **spot._asdict())
            for currency, spot in self._parameters.spots.items()
        )
        with connection.cursor() as cursor:
            cursor.execute(_MEMBER_TOTALS, {"day": self._day})
            cursor.execute("SELECT novate_summarise_margins()")

    def _store(self, columns: list[np.ndarray]) -> None:
        margins = initial_margin(self._parameters, *columns, needs_rates=self._needs_rates)
        if not margins.exact:
            return
        is_held = margins.is_held
        places, rows = np.nonzero(is_held.T)
        cents = {row: margins.cents(row) for row in margins.exact}
        self._copy(
            ProductMargin._meta.db_table,
            margins.accounts[places],
            product_id=self._product_ids[rows],
            cents=self._grid(margins, cents)[rows, places],
            usd_cents=self._grid(margins, margins.usd_cents)[rows, places],
        )
        holds = is_held.any(axis=0)
        totals = as_stored(margins.total_usd_cents[holds], self._day)
        self._copy(AccountMargin._meta.db_table, margins.accounts[holds], usd_cents=totals)

    def _grid(self, margins: Margins, by_row: Mapping[int, np.ndarray]) -> np.ndarray:
        grid = np.zeros_like(margins.gross_lots)
        for row, cents in by_row.items():
            grid[row] = as_stored(cents, self._day)
        return grid

    def _copy(self, table: str, accounts: np.ndarray, **figures: np.ndarray) -> None:
        days = np.full(len(accounts), (self._day - date(1970, 1, 1)).days - EPOCH_DAYS, np.int32)
        copy_columns(table, {"day": days, "account_id": accounts.astype(np.int32), **figures})
