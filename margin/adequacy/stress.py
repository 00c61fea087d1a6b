"""What each clearing member would lose beyond its collateral, on a settled day's positions."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.db import connection
from django.db.models import Q

from accounts.categories import accounts_on
from contracts.days import current_day, settled_through
from contracts.models import Product
from contracts.prices_in_force import corrected_spots, priced, ticks_in_force
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.money import from_cents, nearest, places
from core.refusals import Refusal
from margin.adequacy.paid_in import fund_paid_in
from margin.adequacy.pay_ins import PayIns
from margin.adequacy.shocks import Scenario, Shock, scenarios
from margin.collateral.at_close import covers_at_close
from margin.collateral.valuation import ZERO, Cover, Pool
from margin.deliveries import awaited_on
from margin.holdings import AWAITED_DELIVERIES
from margin.models import DefaultFund, MemberMargin, PoolSeries
from margin.options.arrays import SeriesRisk
from margin.options.shocked import Move, OptionsWorth, PoolOptions
from margin.parameters import Parameters
from members.clearers import members_on
from members.models import Member

LARGEST_FUND = 10**15

# Lots that await delivery still gain and lose, from their final price.
_EXPOSURES = f"""
    SELECT clearer_id, category, product_id, sum(lots), sum(lots::numeric * abs(ticks))
    FROM (SELECT clearing_member_id AS clearer_id, category, day, instrument_id, lots
          FROM margin_poolposition WHERE day = %(day)s
          UNION ALL
          SELECT cleared_by_id, category, coalesce(expired_earlier_on, day), instrument_id, lots
          FROM {AWAITED_DELIVERIES}
          JOIN {accounts_on()} a ON a.id = account_id
          JOIN {members_on()} m ON m.id = a.member_id) held
    JOIN unnest(%(days)s::date[], %(instruments)s::int[], %(ticks)s::int[])
        price (day, instrument_id, ticks) USING (day, instrument_id)
    JOIN contracts_instrument i ON i.id = instrument_id
    GROUP BY clearer_id, category, product_id
"""


class Exposure(NamedTuple):
    product: Product
    net_lots: int
    # Each month's lots times the size of its price.
    value_ticks: int


class ProductLoss(NamedTuple):
    product: str
    net_lots: int
    loss_usd: Decimal


@dataclass(frozen=True)
class PoolLoss:
    """A gain is a negative loss. `unpaid_usd` is what the pool owed before any shock.

    No variation margin has paid for options, so their loss is all that closing them would cost.
    """

    category: str
    products: list[ProductLoss]
    margin_usd: Decimal
    collateral_usd: Decimal
    unpaid_usd: Decimal = ZERO

    @property
    def loss_usd(self) -> Decimal:
        return sum((each.loss_usd for each in self.products), ZERO)

    @property
    def uncovered_usd(self) -> Decimal:
        return max(self.loss_usd + self.unpaid_usd - self.collateral_usd, ZERO)

    @property
    def beyond_margin_usd(self) -> Decimal:
        return max(self.loss_usd + self.unpaid_usd - self.margin_usd, ZERO)


@dataclass(frozen=True)
class MemberLoss:
    member: Member
    pools: list[PoolLoss]

    @cached_property
    def uncovered_usd(self) -> Decimal:
        """Neither a gain nor spare collateral in one category helps another."""
        return sum((pool.uncovered_usd for pool in self.pools), ZERO)

    @property
    def beyond_margin_usd(self) -> Decimal:
        """What would be uncovered had it withdrawn all that it may."""
        return sum((pool.beyond_margin_usd for pool in self.pools), ZERO)


@dataclass(frozen=True)
class StressResult:
    """`members` have the largest uncovered loss first."""

    scenario: Scenario
    members: list[MemberLoss]
    default_fund_usd: Decimal | None

    @property
    def two_largest(self) -> list[MemberLoss]:
        return [each for each in self.members[:2] if each.uncovered_usd]

    @property
    def two_largest_usd(self) -> Decimal:
        return sum((each.uncovered_usd for each in self.two_largest), ZERO)

    @property
    def headroom_usd(self) -> Decimal | None:
        fund = self.default_fund_usd
        return None if fund is None else fund - self.two_largest_usd


class Stress:
    """Any book under the scenarios. A subclass reads the book."""

    day: date
    default_fund_usd: Decimal | None
    _exposures: Mapping[Pool, list[Exposure]]
    _options: PoolOptions
    _margins: Mapping[Pool, Decimal]
    _unpaid: Mapping[Pool, Decimal]
    _covers: Mapping[Pool, Cover]

    @property
    def lacking_rates(self) -> list[str]:
        """Their products are left out. Of settled days, only an opening day can lack one."""
        held = {each.product.currency for pool in self._exposures.values() for each in pool}
        held |= {each.currency for each in self._options.products.values()}
        return sorted(each for each in held if self._usd_rate(each) is None)

    @property
    def lacking_volatilities(self) -> list[str]:
        """Series that cannot be priced. Their value moves only by what exercise would pay."""
        return self._options.unpriced

    @cached_property
    def results(self) -> list[StressResult]:
        """The worst scenario first."""
        found = map(self.under, scenarios().values())
        return sorted(found, key=lambda result: -result.two_largest_usd)

    def under(self, scenario: Scenario) -> StressResult:
        pools = defaultdict(list)
        moves = {pk: _moves(each, scenario) for pk, each in self._options.products.items()}
        options = self._options.worth(moves)
        for pool in self._pools:
            pools[pool[0]].append(self._pool_loss(pool, scenario, options.get(pool, [])))
        members = [MemberLoss(self._members[pk], its_pools) for pk, its_pools in pools.items()]
        members.sort(key=lambda each: (-each.uncovered_usd, each.member.code))
        return StressResult(scenario, members, self.default_fund_usd)

    @cached_property
    def _pools(self) -> list[Pool]:
        return sorted({*self._exposures, *self._options.pools, *self._unpaid})

    @cached_property
    def _members(self) -> dict[int, Member]:
        return Member.objects.in_bulk({pk for pk, _ in self._pools})

    def _usd_rate(self, currency: str) -> Decimal | None:
        raise NotImplementedError

    def _pool_loss(self, pool: Pool, scenario: Scenario, options: list[OptionsWorth]) -> PoolLoss:
        gains = [(each.product, each.net_lots, Fraction(each.cents, 100)) for each in options]
        for exposure in self._exposures.get(pool, ()):
            if shock := scenario.prices.get(exposure.product.symbol):
                gains.append((exposure.product, exposure.net_lots, _gain(exposure, shock)))
        losses = []
        for product, net_lots, gain in gains:
            if usd_rate := self._usd_rate(product.currency):
                loss = -gain * Fraction(usd_rate)
                if rate_shock := scenario.rates.get(product.currency):
                    loss *= 1 + Fraction(rate_shock.size) / 100
                usd = from_cents(nearest(loss * 100))
                losses.append(ProductLoss(product.symbol, net_lots, usd))
        margin, unpaid = self._margins.get(pool, ZERO), self._unpaid.get(pool, ZERO)
        collateral = self._covers.get(pool, Cover()).counted(margin)
        return PoolLoss(pool[1], sorted(losses), margin, collateral, unpaid)


class StressTest(Stress):
    """On the day's closing positions, collateral and debts, at its prices and rates in force.

    Whoever tests many days reads `pay_ins` once, through the last of them.
    """

    def __init__(self, day: date, pay_ins: PayIns | None = None) -> None:
        self.day, self.default_fund_usd = day, fund_on(day)
        self._parameters = Parameters.settled(day)
        self._covers = covers_at_close(day)
        self._unpaid = (pay_ins or PayIns(through=day)).unpaid_at_close(day)
        self._corrected_spots = corrected_spots(day)
        totals = MemberMargin.objects.of_clearers().filter(day=day)
        self._margins = {(row.member_id, row.category): row.amount_usd for row in totals}
        products = {each.product.pk: each.product for each in self._parameters.products}
        exposures = self._exposures = defaultdict(list)
        with connection.cursor() as cursor:
            cursor.execute(_EXPOSURES, {"day": day, **_prices(day)})
            for member_id, category, product_id, lots, value in sorted(cursor.fetchall()):
                exposure = Exposure(products[product_id], int(lots), int(value))
                exposures[member_id, category].append(exposure)
        held = PoolSeries.objects.filter(day=day)
        self._options = PoolOptions(
            {(r.clearing_member_id, r.category): (r.instrument_ids, r.lots) for r in held},
            lambda: _as_corrected(self._parameters.options, day),
        )

    def _usd_rate(self, currency: str) -> Decimal | None:
        return self._corrected_spots.get(currency) or self._parameters.usd_rate(currency)


def _as_corrected(risk: SeriesRisk, day: date) -> SeriesRisk:
    """At the prices now in force. Its losses stay those of the run, and are not used."""
    ticks = ticks_in_force(day)

    def now(ids: np.ndarray, posted: np.ndarray) -> np.ndarray:
        return np.array(list(map(ticks.get, ids.tolist(), posted.tolist())), posted.dtype)

    market = risk.market._replace(
        future_ticks=now(risk.series.future_ids, risk.market.future_ticks)
    )
    return replace(risk, market=market, price_ticks=now(risk.series.ids, risk.price_ticks))


def _moves(option: Product, scenario: Scenario) -> tuple[Move, Move]:
    def move(shock: Shock | None, unit: Decimal) -> Move:
        if shock is None:
            return Move()
        size = float(shock.size)
        return Move(share=size / 100) if shock.is_percent else Move(units=size / float(unit))

    future = str(option.underlying)
    price, volatility = scenario.prices.get(future), scenario.volatilities.get(future)
    return move(price, option.tick), move(volatility, Decimal(1))


def _prices(day: date) -> dict[str, list]:
    """As columns: the day's own, and the final prices of what awaits delivery."""
    awaited = Q(is_final=True, instrument__in=awaited_on(day).values("instrument"))
    rows = list(priced().filter(Q(day=day) | awaited, instrument__underlying=None))
    return {
        "days": [each.day for each in rows],
        "instruments": [each.instrument_id for each in rows],
        "ticks": [each.ticks_in_force for each in rows],
    }


def _gain(exposure: Exposure, shock: Shock) -> Fraction:
    if shock.is_percent:
        ticks = exposure.value_ticks * Fraction(shock.size) / 100
    else:
        ticks = exposure.net_lots * Fraction(shock.size) / Fraction(exposure.product.tick)
    return ticks * Fraction(exposure.product.tick_value)


def fund_on(day: date) -> Decimal | None:
    """What has been paid in or, until anything has, the single figure that risk staff set."""
    paid_in = fund_paid_in(day)
    return default_fund_on(day) if paid_in is None else paid_in


def default_fund_on(day: date) -> Decimal | None:
    in_force = DefaultFund.objects.filter(effective_from__lte=day)
    return in_force.values_list("amount_usd", flat=True).last()


def fund_counts_from(day: date) -> date:
    """A settled day that had no size of fund can be given one. One that had keeps it."""
    if day <= (settled_through() or date.min) and default_fund_on(day) is not None:
        return current_day() or day
    return day


def set_default_fund(*, amount_usd: Decimal, effective_from: date, stamp: Stamp) -> bool:
    """Says whether the figure differed. It counts from `fund_counts_from`."""
    if not 0 <= amount_usd < LARGEST_FUND or places(amount_usd) > 2:
        message = "Give an amount of zero or more, with up to 15 digits before the cents."
        raise Refusal("bad_amount", message, field="amount_usd")
    with changing_book():
        effective_from = fund_counts_from(effective_from)
        before = default_fund_on(effective_from)
        if before == amount_usd:
            return False
        after = {"amount_usd": amount_usd, "effective_from": effective_from}
        DefaultFund.objects.create(**after, entered_at=stamp.at, entered_by=stamp.actor)
        was = {"amount_usd": before}
        audit_log.record(stamp, "default fund set", "default fund", before=was, after=after)
        return True
