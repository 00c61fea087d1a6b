"""The sizes, at their very edges. Prices are in ticks."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from contracts.witnesses.judgement import Source, Verdict, Witness, judge_price, judge_rate
from contracts.witnesses.trades import all_agree, judge_tape

USUAL, UNUSUAL, IMPOSSIBLE = Verdict


def previous(ticks):
    return Witness(Source.PREVIOUS, ticks, "the previous settlement")


def trade(ticks):
    return Witness(Source.TRADE, ticks, "a trade")


@pytest.mark.parametrize(
    ("ticks", "witnesses", "band", "verdict"),
    [
        (5, [], 50, USUAL),
        (1050, [previous(1000)], 50, USUAL),
        (1051, [previous(1000)], 50, UNUSUAL),
        (1300, [previous(1000)], 50, UNUSUAL),
        (1301, [previous(1000)], 50, IMPOSSIBLE),
        (699, [previous(1000)], 50, IMPOSSIBLE),
        (1600, [previous(1000)], 200, UNUSUAL),  # 60% away, but only three bands
        (1601, [previous(1000)], 200, IMPOSSIBLE),
        (1300, [previous(1000)], 0, USUAL),
        (1301, [previous(1000)], 0, IMPOSSIBLE),
        (0, [previous(1000)], 50, IMPOSSIBLE),
        (4999, [previous(1000), trade(4999)], 50, USUAL),
        (5000, [previous(1000), trade(5000)], 50, IMPOSSIBLE),
        (201, [previous(1000), trade(201)], 50, USUAL),
        (200, [previous(1000), trade(200)], 50, IMPOSSIBLE),
        (-3763, [previous(1827), trade(-3700)], 600, USUAL),
        (1001, [previous(-3763), trade(1000)], 600, USUAL),
        (1100, [Witness(Source.NEAREST_MONTH, 1000, "")], 50, USUAL),
        (1400, [Witness(Source.NEAREST_MONTH, 1000, "")], 50, IMPOSSIBLE),
    ],
)
def test_a_price(ticks, witnesses, band, verdict):
    assert judge_price(ticks, witnesses, band=band).verdict is verdict


@pytest.mark.parametrize(
    ("rate", "verdict"),
    [("2.06", USUAL), ("2.0601", UNUSUAL), ("1.6", UNUSUAL), ("1.5999", IMPOSSIBLE)],
)
def test_a_rate(rate, verdict):
    assert judge_rate(Decimal(rate), Witness(Source.RATE, Decimal(2), "")).verdict is verdict


def test_the_sizes_are_settings(settings):
    settings.NOVATE_UNUSUAL_PRICE_BANDS, settings.NOVATE_IMPOSSIBLE_PRICE_BANDS = 2, 10
    settings.NOVATE_IMPOSSIBLE_PRICE_RATIO, settings.NOVATE_IMPOSSIBLE_PRICE_PERCENT = 2, 60
    settings.NOVATE_UNUSUAL_RATE_PERCENT, settings.NOVATE_IMPOSSIBLE_RATE_PERCENT = 10, 50

    def price(ticks, band, *others):
        return judge_price(ticks, [previous(1000), *others], band=band).verdict

    assert [price(1100, 50), price(1600, 50), price(1700, 70)] == [USUAL, UNUSUAL, UNUSUAL]
    assert price(2000, 50, trade(2000)) is IMPOSSIBLE
    last = Witness(Source.RATE, Decimal(10), "")
    assert [judge_rate(Decimal(r), last).verdict for r in (11, 15, 16)] == list(Verdict)


@pytest.mark.parametrize(
    ("ticks", "reference", "verdicts"),
    [
        ([1000], None, [0]),
        ([1000, 10], None, [0, 2]),
        ([10, 1000, 1001], None, [2, 0, 0]),
        ([1000, 10, 1001], None, [0, 2, 0]),
        ([1000, 10, 1001, 100000, 1002], 1000, [0, 2, 0, 2, 0]),
        ([10, 10, 10], 1000, [2, 2, 2]),
        ([600], 1000, [2]),
        ([600, 610], 1000, [0, 0]),
        ([1000, 1100, 1000], 1000, [0, 1, 0]),
        ([600, 1000, 600], 1000, [2, 0, 2]),
        ([-300], 200, [1]),  # A market within ten bands of zero can trade through it,
        ([80], -300, [1]),
        ([-300], 500, [2]),  # but no other can.
        ([-200], 200, [2]),
        ([0], 200, [2]),
    ],
)
def test_a_column_of_trades(ticks, reference, verdicts):
    tape = judge_tape(np.array(ticks), reference and previous(reference), band=50)
    assert tape.verdicts.tolist() == verdicts


@given(
    st.lists(st.integers(-300, 1200), min_size=1, max_size=8),
    st.none()
    | st.builds(
        Witness,
        st.sampled_from([Source.PREVIOUS, Source.NEAREST_MONTH]),
        st.integers(-100, 200),
        st.just(""),
    ),
    st.sampled_from([0, 5, 30, 300]),
)
def test_a_trade_in_a_column_gets_the_verdict_that_it_would_alone(ticks, reference, band):
    tape = judge_tape(np.array(ticks), reference, band=band)
    for place, price in enumerate(ticks):
        around = [trade(ticks[at]) for at in (tape.before[place], tape.after[place]) if at >= 0]
        witnesses = around + ([reference] if reference else [])
        assert (
            tape.verdicts[place]
            == judge_price(price, witnesses, band=band, was_traded=True).verdict
        )
    if all_agree(np.array(ticks), reference, band=band):
        assert not tape.verdicts.any()
