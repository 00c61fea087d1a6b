from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core.integers import column_of, nearest_ratio, sums_by, times

ANY_SIZE = st.integers(-(2**63) + 1, 2**63 - 1) | st.integers(-1000, 1000)


@given(st.lists(st.tuples(ANY_SIZE, ANY_SIZE)))
def test_products_never_wrap(pairs):
    left, right = (np.array([pair[side] for pair in pairs], np.int64) for side in (0, 1))
    assert times(left, right).tolist() == [a * b for a, b in pairs]


@given(st.lists(st.tuples(st.sampled_from([0, 1, 7, 2**16, 2**40]), ANY_SIZE)))
def test_sums_never_wrap(rows):
    keys, values = (np.array([row[side] for row in rows], np.int64) for side in (0, 1))
    distinct = sorted({key for key, _ in rows})
    expected = [sum(value for key, value in rows if key == wanted) for wanted in distinct]
    assert [column.tolist() for column in sums_by(keys, values)] == [distinct, expected]


@given(st.integers(-(10**30), 10**30) | ANY_SIZE, st.sampled_from([1, 2, 4, 10, 7, 10**20]))
def test_a_ratio_rounds_like_pythons_own(numerator, denominator):
    found = nearest_ratio(column_of([numerator]), column_of([denominator]), ties_to_even=True)
    assert found.tolist() == [round(Fraction(numerator, denominator))]


def test_each_row_chooses_where_its_tie_goes():
    halves = np.array([1, 1, 3, 3, -1, -1, -5, -5])
    to_even = np.array([True, False] * 4)
    assert nearest_ratio(halves, 2, ties_to_even=to_even).tolist() == [0, 1, 2, 2, 0, -1, -2, -3]
