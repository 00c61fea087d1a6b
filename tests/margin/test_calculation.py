"""The columns against the rule's formula, worked out one account at a time in fractions."""

from collections import Counter
from datetime import UTC, datetime
from decimal import Decimal
from fractions import Fraction
from math import floor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.models import Product
from core.refusals import Refusal
from margin.initial import initial_margin
from margin.parameters import Credit, Parameters, ProductParameters, Spot
from margin.parts import parts_of

CURRENCIES = {"DBRC": "USD", "DINREUR": "EUR", "DWTI": "USD"}
PRODUCTS = [Product(pk=n, symbol=s, currency=c) for n, (s, c) in enumerate(CURRENCIES.items(), 1)]
# Three months of each product.
SYMBOL_OF = {10 * p.pk + month: p.symbol for p in PRODUCTS for month in range(3)}
NOW = datetime(2016, 7, 11, tzinfo=UTC)

percents = st.decimals(0, 100, places=2)
lots = st.integers(-50, 50) | st.integers(-(10**9), 10**9)
rates = st.decimals(0, 10**4, places=0) | st.decimals(0, 10**8, places=6)
spots = st.decimals("0.0001", 3, places=4) | st.decimals("0.0001", 999, places=10)
terms = st.tuples(rates, percents, st.decimals(0, 5000, places=2), st.decimals(0, 9, places=2))
positions = st.dictionaries(st.sampled_from(list(SYMBOL_OF)), lots)
books = st.dictionaries(
    st.tuples(st.sampled_from([1, 2, 3, 70_000]), st.sampled_from(list(SYMBOL_OF))),
    st.tuples(lots, st.just(0) | lots),
    max_size=30,
)


def parameters_with(each_product, credits=(), spot=Decimal("1.1")):
    return Parameters(
        NOW.date(),
        [ProductParameters(p, *own) for p, own in zip(PRODUCTS, each_product, strict=True)],
        credits,
        {"EUR": Spot(spot, NOW)} if spot else {},
        {instrument: instrument // 10 for instrument in SYMBOL_OF},
    )


def standard(**options):
    each_product = [(Decimal(rate),) for rate in (7200, 60, 7500)]
    return parameters_with(each_product, [Credit("DBRC", "DWTI", Decimal(80))], **options)


def margins_of(parameters, book, **options):
    rows = [(*key, *figures) for key, figures in book.items()]
    return initial_margin(parameters, *np.array(rows, np.int64).reshape(-1, 4).T, **options)


def by_the_formula(book, account, each_product, credits):
    long, short, due = Counter(), Counter(), Counter()
    for (holder, instrument), (held, awaiting) in book.items():
        if holder == account:
            (long if held > 0 else short)[SYMBOL_OF[instrument]] += abs(held)
            due[SYMBOL_OF[instrument]] += abs(awaiting)
    net = {symbol: long[symbol] - short[symbol] for symbol in CURRENCIES}
    lots_off = Counter()
    for first, second, percent in sorted(credits, key=lambda c: (-c.percent, c.first, c.second)):
        if net[first] * net[second] < 0:
            offset = min(abs(net[first]), abs(net[second]))
            for symbol in (first, second):
                net[symbol] -= offset if net[symbol] > 0 else -offset
                lots_off[symbol] += offset * Fraction(percent) / 100
    amounts = {}
    for symbol, own in zip(CURRENCIES, each_product, strict=True):
        rate, benefit, extra, multiple = map(Fraction, own)
        bought, sold = long[symbol], short[symbol]
        if bought or sold or due[symbol]:
            amounts[symbol] = (
                rate * (abs(bought - sold) + 2 * min(bought, sold) * (1 - benefit / 100))
                + extra * (bought + sold)
                + rate * (multiple * due[symbol] - lots_off[symbol])
            )
    return amounts


@settings(max_examples=150, deadline=None)
@given(books, st.tuples(terms, terms, terms), percents, percents, spots)
def test_the_columns_equal_the_formula(book, each_product, crude, odd, spot):
    credits = [Credit("DBRC", "DWTI", crude), Credit("DINREUR", "DWTI", odd)]
    margins = margins_of(parameters_with(each_product, credits, spot), book)
    usd_rates = {"USD": 1, "EUR": Fraction(spot)}
    for account in (1, 2, 3, 70_000):
        amounts = by_the_formula(book, account, each_product, credits)
        cents = {
            symbol: floor(amount * usd_rates[CURRENCIES[symbol]] * 100 + Fraction(1, 2))
            for symbol, amount in amounts.items()
        }
        assert margins.usd_cents_of(account) == sum(cents.values())
        parts = {each.product.symbol: each for each in parts_of(margins, account)}
        assert {symbol: each.amount_usd * 100 for symbol, each in parts.items()} == cents
        assert {symbol: each.amount for symbol, each in parts.items()} == amounts


@settings(max_examples=50, deadline=None)
@given(positions)
def test_two_accounts_with_opposite_positions_are_each_charged_as_if_alone(held):
    alone = {(1, instrument): (count, 0) for instrument, count in held.items()}
    opposite = {(2, instrument): (-count, 0) for instrument, count in held.items()}
    together = margins_of(standard(), alone | opposite)
    charged = margins_of(standard(), alone).usd_cents_of(1)
    assert together.usd_cents_of(1) == together.usd_cents_of(2) == charged
    is_exposed = any(sum(n for i, n in held.items() if SYMBOL_OF[i] == s) for s in CURRENCIES)
    assert (charged > 0) == is_exposed


@settings(max_examples=50, deadline=None)
@given(st.sampled_from([10, 20, 30]), lots, lots)
def test_a_pure_calendar_spread_is_charged_nothing(front, near, middle):
    legs = enumerate([near, middle, -near - middle])
    book = {(1, front + month): (count, 0) for month, count in legs}
    assert margins_of(standard(), book).usd_cents_of(1) == 0


def test_the_scan_risk_is_the_worst_of_sixteen_scenarios():
    (crude,) = parts_of(margins_of(standard(), {(1, 30): (-2, 0)}), 1)
    thirds = [0, 5000, -5000, 10000, -10000, 15000, -15000]
    expected = [loss for loss in thirds for _volatility in range(2)] + [10500, -10500]
    assert [each.loss for each in crude.scenarios] == expected
    assert [each.number for each in crude.scenarios if each.is_worst] == [11]
    assert crude.scan_risk == 15000


def test_a_currency_with_no_rate_is_refused_or_named():
    book = {(1, 20): (1, 0), (1, 30): (1, 0)}
    with pytest.raises(Refusal, match="no EUR spot rate"):
        margins_of(standard(spot=None), book)
    margins = margins_of(standard(spot=None), book, needs_rates=False)
    assert (margins.lacking_rates, margins.usd_cents_of(1)) == (["EUR"], 750_000)
