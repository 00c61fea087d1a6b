"""What a series of options should be worth on a day, for judging the price of a trade in it."""

from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from contracts.models import Instrument
from contracts.options import model
from contracts.options.volatilities import Assumption


def by_the_model(
    series: Instrument, future_ticks: ArrayLike, day: date, assumed: Assumption
) -> np.ndarray:
    """In ticks, for each of those prices of its future."""
    assert series.strike_ticks is not None
    days = (series.last_trading_day - day).days
    volatility, rate = float(assumed.volatility) / 100, float(assumed.rate) / 100
    worth = model.value(future_ticks, series.strike_ticks, series.is_call, volatility, days, rate)
    return model.model_ticks(worth, series.product.step)
