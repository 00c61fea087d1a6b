"""The columns against the rule worked out by hand, with no database."""

from datetime import date
from decimal import Decimal

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from contracts.models import Product
from margin.initial import initial_margin
from margin.options.arrays import Market, Series, risk_arrays
from margin.parameters import Credit, Parameters, ProductParameters
from margin.parts import parts_of
from tests.margin.options.by_hand import Option, losses_of, margin_of, rounded

FUTURES, MINI, BARE, UNHEARD_OF = {1: "near", 2: "far"}, 3, 98, 99
OPTIONS = dict(
    enumerate(
        (
            Option(month, strike, is_call, future, volatility, days, interest)
            for month, future, days, interest in (("near", 147.3, 1, 0), ("far", 146.71, 45, 6.5))
            for strike, volatility in ((120, 9), (146.52, 2.5), (147.06, 7.25), (155.04, 8))
            for is_call in (True, False)
        ),
        start=10,
    )
)


def parameters_with(rate=700, scan=3, minimum=20, benefit=100, extra=0, credits=()):
    terms = rate, benefit, extra, 5, scan, minimum
    products = [
        ProductParameters(Product(pk=1, symbol="DINR", currency="USD"), *map(Decimal, terms)),
        ProductParameters(Product(pk=2, symbol="DINRM", currency="USD"), Decimal(70)),
    ]
    rows = [
        (pk, 1 + (o.month == "far"), round(o.strike * 100), o.is_call, o.days, 200.0)
        for pk, o in OPTIONS.items()
    ]
    known = [(round(o.future * 100), o.volatility, o.interest) for o in OPTIONS.values()]
    risk = risk_arrays(
        Series(*map(np.array, zip(*rows, (BARE, 1, 14_700, True, 1, 200.0), strict=True))),
        Market(*np.array([*known, (14_730, np.nan, np.nan)]).T),
        np.array([*(int(o.price * 100) for o in OPTIONS.values()), 30]),
        *(np.full(len(rows) + 1, float(each)) for each in (rate * 100, scan)),
    )
    product_of = {1: 1, 2: 1, MINI: 2} | dict.fromkeys([*OPTIONS, BARE, UNHEARD_OF], 3)
    parameters = Parameters(date(2016, 12, 27), products, credits, {}, product_of, {3: 1})
    return parameters.with_options(lambda _: risk)


def margins_of(parameters, books):
    rows = [(account, *each) for account, book in books.items() for each in book.items()]
    return initial_margin(parameters, *np.array(rows, np.int64).reshape(-1, 3).T)


def split(book):
    options = {OPTIONS[pk]: lots for pk, lots in book.items() if pk in OPTIONS and lots}
    return options, {FUTURES[pk]: lots for pk, lots in book.items() if pk in FUTURES}


def usd(parameters, book):
    return Decimal(margins_of(parameters, {1: book}).usd_cents_of(1)) / 100


lots = st.integers(-30, 30) | st.integers(-(10**13), 10**13)
book = st.dictionaries(st.sampled_from([*FUTURES, *FUTURES, *OPTIONS]), lots, max_size=6)


@settings(max_examples=60, deadline=None)
@given(
    st.dictionaries(st.sampled_from([1, 2, 70_000]), book),
    st.fixed_dictionaries(
        {
            "rate": st.sampled_from([700, 601, 20_000]),
            "scan": st.sampled_from([0, 3, 8]),
            "minimum": st.sampled_from([0, 20, 900]),
            "benefit": st.sampled_from([100, Decimal("62.5")]),
            "extra": st.sampled_from([0, Decimal("10.25")]),
        }
    ),
)
def test_each_account_has_the_margin_of_the_rule_and_its_parts_add_up(books, terms):
    margins = margins_of(parameters_with(**terms), books)
    for account, held in books.items():
        expected = margin_of(*split(held), **terms)
        assert Decimal(margins.usd_cents_of(account)) / 100 == expected
        for parts in parts_of(margins, account):
            assert rounded(parts.amount) == expected
            losses = losses_of(*split(held), terms["rate"], terms["scan"])
            assert [each.loss for each in parts.scenarios] == losses


def test_a_bought_option_needs_nothing_and_a_remote_sold_one_the_minimum_and_its_value():
    parameters = parameters_with()
    assert [usd(parameters, {pk: 5}) for pk in OPTIONS] == [0] * len(OPTIONS)
    assert OPTIONS[11][1:3] == (120, False)
    assert usd(parameters, {11: -5}) == 5 * (20 + 2)


def test_a_credit_takes_whole_lots_of_delta():
    call = OPTIONS[22]
    assert -3 < -5 * call.delta < -2
    parameters = parameters_with(credits=[Credit("DINR", "DINRM", Decimal(80), 1, 10)])
    with_options = margin_of({call: -5}, {}, 700, credit=2 * 560)
    assert usd(parameters, {22: -5, MINI: 35}) == with_options + 35 * 70 - 20 * 56
    alone = margin_of({call: -5}, {}, 700) + 35 * 70
    assert usd(parameters.without_credits(), {22: -5, MINI: 35}) == alone


def test_a_series_that_cannot_be_priced_offsets_nothing_and_a_short_lot_is_a_whole_future():
    parameters = parameters_with()
    assert usd(parameters, {BARE: 2, 1: -1}) == 700
    assert usd(parameters, {BARE: -2, 1: 1}) == 700 + 2 * (700 + 60)
    assert usd(parameters, {UNHEARD_OF: -2, 10: 50}) == 2 * 700
    assert usd(parameters_with(rate=0), {BARE: -1}) == 20 + 60
