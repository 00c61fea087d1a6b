"""Turning a batch of codes and prices into ids and ticks, with Python only for distinct values."""

from collections.abc import Callable
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from accounts.models import Account
from clearing.capture import as_date
from contracts.days import check_business_day, is_book_untouched
from contracts.listings import Listings
from contracts.models.products import MAX_PRICE_TICKS, Product
from core.files.reader import Batch, Table
from core.loading import check_sign
from core.money import places
from core.refusals import Refusal
from members.models import Member

_PRICE_PLACES = 8
_SEPARATOR = "\x1f"  # which no code can hold


class Resolver:
    """Works through one file. A row that it cannot resolve is reported and left out of `good`."""

    def __init__(self, table: Table) -> None:
        self.listings = Listings()
        self._problems = table.problems
        self._member_types = dict(Member.objects.values_list("code", "type"))
        accounts = list(Account.objects.values_list("member__code", "code", "pk"))
        self._account_keys = pa.array([f"{m}{_SEPARATOR}{c}" for m, c, _ in accounts], pa.string())
        self._account_ids = np.array([*(pk for _, _, pk in accounts), 0], np.int32)
        closed = Account.objects.exclude(closed_at=None).select_related("member")
        self._closed = {account.pk: str(account) for account in closed}
        self._is_book_untouched = is_book_untouched()

    def start(self, batch: Batch) -> None:
        self._batch = batch
        self.good = np.ones(len(batch), bool)

    def reject(self, rows: np.ndarray, column: str, cause: Callable[[int], str]) -> None:
        """Report the rows that a mask picks out."""
        for row in np.flatnonzero(rows).tolist():
            self._problems.add(int(self._batch.lines[row]), column, cause(row))
        self.good &= ~rows

    def accounts(self, member_column: str, account_column: str) -> np.ndarray:
        members, codes = self._batch[member_column], self._batch[account_column]
        keys = pc.binary_join_element_wise(members, codes, _SEPARATOR)
        found = pc.index_in(keys, value_set=self._account_keys).fill_null(-1).to_numpy()
        if (unknown := found < 0).any():
            trading = [c for c, kind in self._member_types.items() if kind == Member.Type.TRADING]
            is_trading = pc.is_in(members, value_set=pa.array(trading, pa.string()))
            is_trading = is_trading.to_numpy(zero_copy_only=False)
            self.reject(~is_trading, member_column, lambda row: self._no_member(str(members[row])))
            self.reject(
                unknown & is_trading,
                account_column,
                lambda row: f"unknown account: member {members[row]} has no account {codes[row]}",
            )
        ids = self._account_ids[found]
        # In any other book the row may repeat a stored one, which only its loader can tell.
        if self._is_book_untouched:
            self.reject(self.are_closed(ids), account_column, lambda row: self.why_closed(ids[row]))
        return ids

    def are_closed(self, account_ids: np.ndarray) -> np.ndarray:
        return np.isin(account_ids, np.fromiter(self._closed, np.int32))

    def why_closed(self, account_id: int) -> str:
        return f"closed account: {self._closed[account_id]} is closed, and its member can reopen it"

    def instruments(self, days: np.ndarray, day_column: str) -> np.ndarray:
        """The id of each row's instrument, or zero."""
        names = self._batch["instrument"].dictionary_encode()
        width = len(names.dictionary)
        pair_of_row, pairs = pd.factorize(days.astype(np.int64) * width + names.indices.to_numpy())
        ids = np.zeros(len(pairs), np.int32)
        for index, pair in enumerate(pairs.tolist()):
            day, name = as_date(pair // width), names.dictionary[pair % width].as_py()
            try:
                check_business_day(day, self.listings.calendars, field=day_column)
                ids[index] = self.listings.outright(name, day).pk
            except Refusal as refusal:
                self.reject_with(pair_of_row == index, refusal)
        return ids[pair_of_row]

    def ticks(self, instrument_ids: np.ndarray) -> np.ndarray:
        price_of_row, prices = self._batch.numbers("price")
        products = {i.pk: i.product for i in self.listings.by_name.values()}
        tick_sizes = np.ones(max(products, default=0) + 1, np.int64)
        tick_sizes[list(products)] = [int(p.tick.scaleb(_PRICE_PLACES)) for p in products.values()]
        steps = np.ones_like(tick_sizes)
        steps[list(products)] = [product.step for product in products.values()]
        is_premium = np.zeros(len(tick_sizes), bool)
        is_premium[list(products)] = [product.is_option for product in products.values()]
        scaled = [_scaled(price) for price in prices]
        fits = np.array([value is not None for value in scaled], bool)[price_of_row]
        values = np.array([value or 0 for value in scaled], np.int64)[price_of_row]
        ticks, left_over = np.divmod(values, tick_sizes[instrument_ids])
        doubtful = ~fits | (left_over != 0) | (np.abs(ticks) > MAX_PRICE_TICKS)
        doubtful |= ticks % steps[instrument_ids] != 0
        doubtful |= (ticks < 0) & is_premium[instrument_ids]
        for row in np.flatnonzero(doubtful & (instrument_ids > 0)).tolist():
            try:
                price = prices[price_of_row[row]] or Decimal(0)
                ticks[row] = products[instrument_ids[row]].ticks(price)
            except Refusal as refusal:
                self._problems.add(int(self._batch.lines[row]), "price", refusal.message)
                self.good[row] = False
        self._check_signs(instrument_ids, products)
        return ticks

    def _check_signs(self, instrument_ids: np.ndarray, products: dict[int, Product]) -> None:
        if (signs := self._batch.currencies("price")) is None:
            return
        for named in signs.drop_null().unique().to_pylist():
            has_it = pc.equal(signs, named).fill_null(False).to_numpy(zero_copy_only=False)
            for pk in np.unique(instrument_ids[has_it & (instrument_ids > 0)]).tolist():
                product = products[pk]
                try:
                    check_sign(named, product.price_currency, of=product, field="price")
                except Refusal as refusal:
                    self.reject_with(has_it & (instrument_ids == pk), refusal)

    def reject_with(self, rows: np.ndarray, refusal: Refusal) -> None:
        self.reject(rows, refusal.field, lambda _: refusal.message)

    def _no_member(self, code: str) -> str:
        if code in self._member_types:
            return f"{code} is a clearing member, and accounts belong to trading members"
        return f"unknown member: there is no member {code}"


def _scaled(price: Decimal | None) -> int | None:
    """The price as a whole number that fits eight bytes, if it can be written so."""
    if price is None or places(price) > _PRICE_PLACES or abs(price) > 10**10:
        return None
    return int(price.scaleb(_PRICE_PLACES))
