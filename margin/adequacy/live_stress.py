"""Stress tests on the positions, prices, collateral and debts of this moment."""

from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal

import numpy as np

from contracts.models import Instrument
from contracts.prices_in_force import priced
from core.integers import numbered, sums_by
from margin.adequacy.stress import Exposure, Stress, fund_on
from margin.collateral.valuation import Pool
from margin.deliveries import awaited_on
from margin.live.follower import Follower
from margin.live.owners import member_and_category
from margin.options.shocked import PoolOptions


class LiveStressTest(Stress):
    """Of the whole house, or of these clearing members. The day's net loss so far is unpaid."""

    def __init__(self, member_ids: Collection[int] | None = None, *, now: datetime) -> None:
        follower = Follower(member_ids, now=now)
        self.as_of, self.day = now, follower.figures.day
        self.default_fund_usd = fund_on(self.day)
        self._parameters, self._covers = follower.parameters, follower.capacities.covers
        pools = [usage for usage in follower.figures.usages if usage.category]
        self._margins = {usage.key: usage.initial_margin for usage in pools}
        owed = {usage.key: usage.unpaid + usage.loss for usage in pools}
        self._unpaid = {pool: usd for pool, usd in owed.items() if usd}
        self._exposures, unpriced = _exposures_of(follower)
        self._options = PoolOptions(_series_of(follower), lambda: follower.parameters.options)
        names = Instrument.objects.filter(pk__in=unpriced).values_list("name", flat=True)
        self.lacking_prices = sorted(names)

    def _usd_rate(self, currency: str) -> Decimal | None:
        return self._parameters.usd_rate(currency)


def _exposures_of(follower: Follower) -> tuple[dict[Pool, list[Exposure]], set[int]]:
    """And the instruments that are held and have no price."""
    book, owners, parameters = follower.book, follower.owners, follower.parameters
    awaited = awaited_on(follower.figures.day).values("instrument")
    finals = priced().filter(is_final=True, instrument__in=awaited)
    prices = {pk: mark.price_ticks for pk, mark in follower.marks.items()}
    prices |= {each.instrument_id: each.ticks_in_force for each in finals}
    lots: Counter[tuple[Pool, int]] = Counter()
    values: Counter[tuple[Pool, int]] = Counter()
    unpriced = set()
    for instrument_id, rows in book.spans.only(~parameters.are_series(book.spans.ids)).each():
        held = book.rows.lots[rows] + book.rows.awaiting[rows]
        if instrument_id not in prices:
            unpriced |= {instrument_id} if held.any() else set()
            continue
        product_row = int(parameters.rows_of(np.array([instrument_id]))[0])
        groups, nets = sums_by(owners.groups_of(book.accounts[rows]), held)
        for group, net in zip(groups.tolist(), nets.tolist(), strict=True):
            if net:
                trader_id, category = member_and_category(group)
                key = (owners.clearer_of[trader_id], category), product_row
                lots[key] += net
                values[key] += net * abs(prices[instrument_id])
    exposures = defaultdict(list)
    for (pool, row), net in sorted(lots.items()):
        exposures[pool].append(Exposure(parameters.products[row].product, net, values[pool, row]))
    return exposures, unpriced


def _series_of(follower: Follower) -> dict[Pool, tuple[np.ndarray, np.ndarray]]:
    """Each pool's series, and its net lots in them."""
    book, owners = follower.book, follower.owners
    rows = book.spans.only(follower.parameters.are_series(book.spans.ids)).rows()
    groups, places = numbered(owners.groups_of(book.accounts[rows]))
    traders = map(member_and_category, groups.tolist())
    pools = [(owners.clearer_of[trader_id], category) for trader_id, category in traders]
    held = {}
    for pool in set(pools):
        own = rows[np.array([each == pool for each in pools])[places]]
        instrument_ids, lots = sums_by(book.instruments[own], book.rows.lots[own])
        held[pool] = instrument_ids, lots
    return held
