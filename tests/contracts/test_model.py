"""Black-76, against QuantLib and against the prices that an exchange published."""

import math
import zipfile

import numpy as np
import pandas as pd
import pytest
import QuantLib

from contracts.options import model
from tests.fixtures import shared_file


def cases(count):
    draw = np.random.default_rng(76)
    future = draw.uniform(1_000, 20_000, count)
    return {
        "future": future,
        "strike": future * draw.uniform(0.7, 1.4, count),
        "is_call": draw.random(count) < 0.5,
        "volatility": draw.uniform(0.02, 0.9, count),
        "days": draw.integers(1, 500, count),
        "rate": draw.uniform(-0.01, 0.08, count),
    }


def quantlib(future, strike, is_call, volatility, days, rate):
    kind, years = QuantLib.Option.Call if is_call else QuantLib.Option.Put, days / 365
    payoff = QuantLib.PlainVanillaPayoff(kind, strike)
    black = QuantLib.BlackCalculator(
        payoff, future, volatility * math.sqrt(years), math.exp(-rate * years)
    )
    # With the future as its own spot, QuantLib's greeks are with respect to the future.
    greeks = black.delta(future), black.gamma(future), black.vega(years) / 100
    return black.value(), *greeks, black.thetaPerDay(future, years)


def test_quantlib_gives_the_same_values_and_greeks():
    given = cases(2_000)
    rows = zip(*(column.tolist() for column in given.values()), strict=True)
    theirs = np.array([quantlib(*row) for row in rows]).T
    ours = [model.value(**given), *model.greeks(**given)]
    np.testing.assert_allclose(ours, theirs, rtol=1e-8, atol=1e-9)


def test_the_implied_volatility_is_the_one_that_made_quantlibs_price():
    given = cases(300)
    rows = zip(*(column.tolist() for column in given.values()), strict=True)
    price, _, _, vega, _ = np.array([quantlib(*row) for row in rows]).T
    volatility = given.pop("volatility")
    found = model.implied_volatility(price, **given)
    assert (vega > 0.01).sum() > 200
    np.testing.assert_allclose(found[vega > 0.01], volatility[vega > 0.01], atol=1e-8)


def test_the_model_gives_the_japan_exchanges_gold_option_prices():
    with zipfile.ZipFile(shared_file("data/jpx_gold_options.zip")) as archive:
        days = [
            pd.read_csv(archive.open(n), encoding="cp932", skiprows=2) for n in archive.namelist()
        ]
    columns = ["right", "strike", "price", "future", "volatility", "rate", "days"]
    rows = pd.concat(day.iloc[:, [2, 4, 5, 7, 8, 9, 10]].set_axis(columns, axis=1) for day in days)
    rows = rows.dropna(subset="right")
    values = model.value(
        rows.future,
        rows.strike,
        rows.right == "CAL",
        rows.volatility / 100,
        rows.days,
        rows.rate / 100,
    )
    assert len(rows) == 57_054
    # That exchange rounds up to a yen, and to at least one.
    assert (np.maximum(np.ceil(values), 1) == rows.price).sum() >= 57_050


@pytest.mark.parametrize(
    ("future", "volatility", "days", "call", "put"),
    [(110, 0.2, 0, 10, 0), (90, 0, 30, 0, 10), (-37, 0.5, 30, 0, 137), (100, 0.2, -1, 0, 0)],
)
def test_with_no_time_or_no_positive_future_an_option_is_worth_its_payoff(
    future, volatility, days, call, put
):
    terms = future, 100, [True, False], volatility, days
    assert model.value(*terms).tolist() == [call, put]
    assert model.greeks(*terms).delta.tolist() == [int(call > 0), -int(put > 0)]
    assert np.isfinite(model.greeks(*terms)).all()


def test_no_volatility_gives_a_price_at_or_below_the_payoff_or_above_the_future():
    assert np.isnan(model.implied_volatility([10, 9, 111], 110, 100, True, 30)).all()


def test_a_price_is_the_nearest_step_and_at_least_one():
    assert model.model_ticks([0, 0.4, 1.5, 2.49]).tolist() == [1, 1, 2, 2]
    assert model.model_ticks([0, 37.4, 37.5], 25).tolist() == [25, 25, 50]
