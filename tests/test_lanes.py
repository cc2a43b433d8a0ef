"""Lanes against NumPy, for any number of subbands."""

import math

import numba
import numpy as np
import pytest

from vlcgui._lanes import LANES, any_lane, conjugate, empty, load, store, where, zero_for


@numba.njit(error_model="numpy")
def formulas(a, b, x, mixed, real):
    zero = zero_for(a)
    is_any_above = False
    for first in range(0, len(a), LANES):
        left, right, level = load(a, first, zero), load(b, first, zero), load(x, first, zero)
        kept = empty((2,), left)
        kept[0] = 1
        kept[1] = left * conjugate(right) - level
        kept[1] /= level + 2
        total = 0.0
        for each in kept:
            total += -each * 3
        store(mixed, first, total)
        store(real[0], first, math.log1p(level))
        store(real[1], first, where(left.real > right.imag, math.sqrt(level), abs(right.real)))
        store(real[2], first, max(min(left.real, 0.5), right.real) + (level <= 1))
        is_any_above |= any_lane(level > 1e200)
    return is_any_above


@pytest.mark.parametrize(("count", "is_complex"), [(1, False), *((n, True) for n in (1, 7, 8, 19))])
def test_lanes_reckon_as_numpy_does_and_stay_inside_their_row(count, is_complex):
    rng = np.random.default_rng(count)
    for exponent in range(-300, 301, 5):
        a, b = rng.normal(size=(2, count, 2)).view(complex)[..., 0]
        if not is_complex:
            a, b = a.real.copy(), b.real.copy()
        x = 10.0**exponent * rng.uniform(0, 9, count)
        mixed, real = np.full(count + 1, 7, a.dtype), np.empty((3, count))
        assert formulas(a, b, x, mixed[:count], real) == (x > 1e200).any()
        assert mixed[count] == 7
        assert mixed[:count] == pytest.approx(-3 * (1 + (a * b.conj() - x) / (x + 2)), abs=1e-13)
        np.testing.assert_allclose(real[0], np.log1p(x), rtol=1e-15)
        assert np.array_equal(real[1], np.where(a.real > b.imag, np.sqrt(x), abs(b.real)))
        assert np.array_equal(real[2], np.maximum(np.minimum(a.real, 0.5), b.real) + (x <= 1))
