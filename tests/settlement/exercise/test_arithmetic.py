from fractions import Fraction
from random import Random

import pytest

from settlement.exercise.arithmetic import outcomes


def lots(held, declined):
    return {account: each.lots for account, each in outcomes(held, declined).items()}


def test_with_no_decline_every_short_lot_is_assigned():
    assert lots({1: 7, 2: -4, 3: -3, 4: 0}, {}) == {1: 7, 2: -4, 3: -3}


def test_odd_lots_go_to_the_largest_remainders():
    # 7 of 10 are exercised, so the shares are 3.5, 2.1 and 1.4.
    assert lots({1: 10, 2: -2, 3: -3, 4: -5}, {1: 3}) == {1: 7, 2: -1, 3: -2, 4: -4}


def test_between_equal_remainders_the_older_account_is_assigned():
    assert lots({9: -1, 4: -1, 5: 2}, {5: 1}) == {5: 1, 4: -1, 9: 0}


@pytest.mark.parametrize("asked", [None, 2, 99])
def test_a_decline_reaches_only_the_long_lots_that_are_held(asked):
    assert lots({1: 2, 2: 1, 3: -3}, {1: asked, 3: asked, 4: asked}) == {1: 0, 2: 1, 3: -1}


def test_each_short_is_within_a_lot_of_its_share_however_large():
    random = Random(17)
    for _ in range(200):
        short = {n: random.randint(1, 10 ** random.randint(0, 12)) for n in range(1, 9)}
        whole = sum(short.values())
        declined = random.randint(0, whole)
        found = lots({0: whole} | {n: -each for n, each in short.items()}, {0: declined})
        assert sum(found.values()) == 0
        for n, each in short.items():
            assert abs(found[n] + Fraction(each * (whole - declined), whole)) < 1
